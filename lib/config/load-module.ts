// Loading a config that is a module: reading it, checking its owner, running it.

import {getBOMEncoding} from '@exodus/bytes/encoding-lite.js'
import {VFile} from 'vfile'
import type {Disk, Stats} from '../fs/disk.js'
import {timestampStepMs} from '../fs/stats.js'
import {run, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {FileChangedError} from '../modules/errors.js'
import type {Imports} from '../modules/imports/snapshots.js'
import {runModule} from '../modules/run.js'
import {explainFailure} from './module-error.js'
import {checkOwner} from './module-owner.js'
import type {Location} from './names.js'
import {loadConfig} from './result.js'
import type {LoadResult} from './result.js'

interface ModuleOptions extends Location {
  readonly cwd: string
  readonly maxSize: number
  /** See `runModule`. */
  readonly retryBefore: number
}

const maxAttempts = 3

/** Load a module, and again if it is saved meanwhile. `disk` must not cache. */
export function* loadModule(
  disk: Disk,
  options: ModuleOptions
): Task<LoadResult> {
  for (let attempt = 1; attempt < maxAttempts; attempt++) {
    const result = yield* loadOnce(disk, options)
    if (result.status !== 'broken') return result
    if (!(result.message.cause instanceof FileChangedError)) return result
  }

  return yield* loadOnce(disk, options)
}

function* loadOnce(disk: Disk, options: ModuleOptions): Task<LoadResult> {
  const {cwd, directory, maxSize, path, retryBefore} = options
  const file = new VFile({cwd, path})
  let stats: Stats | undefined
  let imports: Imports | undefined
  let source: {bytes: Uint8Array; path: string}

  const result = yield* loadConfig(disk, file, {
    maxSize,
    *beforeRead() {
      stats = yield* wait(disk.call('version', path))
      if (stats) waitForNextTimestamp(stats)
    },
    *afterRead(bytes) {
      if (getBOMEncoding(bytes)?.startsWith('utf-16')) {
        throw new Error('a module has to be UTF-8, not UTF-16; save it so')
      }

      source = {bytes, path: yield* checkOwner(disk, directory, path)}
    },
    parse: () => run(parse())
  })

  return {...result, imports}

  function* parse(): Task<unknown> {
    const text = String(file)
    const outcome = yield* runModule(
      disk,
      {...source, stats, text},
      retryBefore
    )
    imports = outcome.imports
    if ('error' in outcome) throw explainFailure(outcome)
    return outcome.config
  }
}

/**
 * A second save right after the first could get the same timestamp, and go
 * unnoticed. This blocks, as a timer would never fire under a test's fake timers.
 */
function waitForNextTimestamp({ctimeMs}: Stats): void {
  const remainingMs = timestampStepMs - Math.abs(Date.now() - ctimeMs)
  if (remainingMs <= 0) return
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, remainingMs)
}
