// A user's loader may run a config itself, with jiti or `require`. Those keep it in
// `require.cache`, and would give the old value after an edit.

import {sep} from 'node:path'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {evict} from './node-internals.js'
import {isOlderThanProcess} from './runtime.js'
import {toText} from './source.js'
import {sharedState} from './state.js'

const scriptExtension = /\.[cm]?[jt]sx?$/i

/** Delete a script from `require.cache`, unless that has run these same bytes. */
export function* evictIfChanged(
  disk: Disk,
  path: string,
  bytes: Uint8Array
): Task<void> {
  if (!scriptExtension.test(path)) return
  const {loaderInputs} = sharedState()
  const text = toText(bytes)
  if (loaderInputs.get(path) === text) return

  const realPath = (yield* wait(disk.call('realpath', path))) as string
  const stats = yield* wait(disk.call('version', path))
  // Another look-up may have done the rest in the meantime.
  if (loaderInputs.get(path) === text) return

  if (loaderInputs.has(path) || !isOlderThanProcess(stats)) {
    // jiti keeps the symlinks in a path, and uses forward slashes on Windows too.
    for (const each of [path, realPath]) {
      evict(each)
      evict(each.replaceAll(sep, '/'))
    }
  }

  loaderInputs.set(path, text)
}
