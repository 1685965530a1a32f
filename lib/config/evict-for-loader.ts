// A user's loader may run a config itself, with jiti or `require`. Those keep it in
// `require.cache`, and would give the old value after an edit.

import nodePath from 'node:path'
import type {Disk} from '../fs/disk.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {requireCache} from '../modules/runtime.js'
import {toText} from '../modules/source.js'
import {shared} from '../modules/state.js'

const scriptExtension = /\.[cm]?[jt]sx?$/i

/** Delete a script from `require.cache` if it had another text when a loader last got it. */
export function* evictIfChanged(
  disk: Disk,
  path: string,
  bytes: Uint8Array
): Task<void> {
  if (!scriptExtension.test(path)) return
  const loaderInputs = shared('loader inputs', () => new Map<string, string>())
  const text = toText(bytes)
  const hasChanged = () => (loaderInputs.get(path) ?? text) !== text
  const realPath = hasChanged() && (yield* wait(disk.call('realpath', path)))

  // Another look-up may have evicted and run it in the meantime.
  if (realPath && hasChanged()) {
    // jiti keeps the symlinks in a path, and uses forward slashes on Windows too.
    const keys = [path, realPath].flatMap((each) => [
      each,
      each.replaceAll(nodePath.sep, '/')
    ])

    for (const key of keys) {
      // An entry that has not run yet belongs to an `import`, which would crash without it.
      if (requireCache()[key]?.loaded) delete requireCache()[key]
    }
  }

  loaderInputs.set(path, text)
}
