// Running a config that is a module. Each text of a file is run once in the
// process, because Node.js never frees an ES module.

import {isPromise, noop, run, wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {isSameVersion} from '../fs/stats.js'
import {FileChangedError, needsAsyncError} from './errors.js'
import {recordFailure, shouldRetry} from './module-failure.js'
import type {Failure} from './module-failure.js'
import {importModule, isNamespace, requireModule} from './module-loader.js'
import type {LoaderState, ModuleSource} from './module-loader.js'
import {recordErrorPoint} from './module-position.js'

/** A successful run of a module. */
interface Run {
  readonly text: string
  readonly exports: unknown
}

/** What the process knows about one module. */
interface History extends LoaderState {
  last?: Run
  /** The async run in progress. */
  pending?: {text: string; run: Promise<Run>} | undefined
  /** The last failure of each kind of method. A module may fail for one kind only. */
  readonly failures: {async?: Failure | undefined; sync?: Failure | undefined}
}

/** Like the module caches of Node.js, the histories are shared by all bundles. */
const key: unique symbol = Symbol.for('vfile-seek.modules.2')
const shared = globalThis as {[key]?: Map<string, History>}

/**
 * Return the config that a module exports. If it keeps failing, an error from
 * after the time `reuseErrorsSince` may be thrown again in place of another run.
 */
export function* runModule(
  disk: Disk,
  source: ModuleSource,
  reuseErrorsSince: number
): Task<unknown> {
  const {path, text} = source
  const histories = (shared[key] ??= new Map<string, History>())
  const history = histories.get(path) ?? {failures: {}, loads: 0}
  histories.set(path, history)

  const failure = history.failures[disk.sync ? 'sync' : 'async']

  if (
    history.last?.text !== text &&
    failure?.text === text &&
    !(yield* shouldRetry(disk, failure, reuseErrorsSince))
  ) {
    throw failure.error
  }

  const config = toConfig((yield* runOnce(disk, source, history)).exports)
  if (!disk.sync || !isPromise(config)) return yield* wait(config)
  config.then(noop, noop)
  throw needsAsyncError('it exports a promise')
}

/** Use the last run or the pending one if it is of the same text, or else start one. */
function* runOnce(
  disk: Disk,
  source: ModuleSource,
  history: History
): Task<Run> {
  const {text} = source
  const {last, pending} = history
  if (last?.text === text) return last
  if (pending?.text === text && !disk.sync) return yield* wait(pending.run)

  const result = run(runAndRecord(disk, source, history))
  if (!isPromise(result)) return result
  history.pending = {text, run: result}

  try {
    return yield* wait(result)
  } finally {
    if (history.pending?.run === result) history.pending = undefined
  }
}

function* runAndRecord(
  disk: Disk,
  source: ModuleSource,
  history: History
): Task<Run> {
  const {path, stats, text} = source
  const {failures} = history
  const kind = disk.sync ? 'sync' : 'async'
  let exports: unknown

  try {
    exports =
      disk.sync || /\.cjs$/i.test(path)
        ? requireModule(source, history)
        : (yield* wait(importModule(source, history))).exports
  } catch (error) {
    yield* assertUnchanged()
    recordErrorPoint(error, path, text)
    failures[kind] = yield* recordFailure(disk, source, error, failures[kind])
    throw error
  }

  yield* assertUnchanged()
  failures[kind] = undefined
  history.hasRun = true
  return (history.last = {text, exports})

  /** Node.js reads the file by itself, so it may have run a half-written text. */
  function* assertUnchanged(): Task<void> {
    const now = yield* wait(disk.call('stats', path))
    if (!isSameVersion(stats, now)) throw new FileChangedError()
  }
}

function toConfig(exports: unknown): unknown {
  if (!isNamespace(exports)) return unwrapDefault(exports)
  if ('default' in exports) return unwrapDefault(exports.default)
  if (Object.keys(exports).length === 0) return {}
  throw new Error('it has named exports, but no default export')
}

/** A compiler to CommonJS puts the default export in a field. */
function unwrapDefault(exports: unknown): unknown {
  const fields = Object(exports)
  return fields.__esModule && 'default' in fields ? fields.default : exports
}
