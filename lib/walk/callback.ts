import {assertSync, wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'

/**
 * Wait for what the user's function `name` returned. Throws if that is a
 * promise in a sync search, or if the function aborted the search.
 */
export function* awaitCallback(
  disk: Disk,
  name: string,
  returned: unknown
): Task<unknown> {
  if (disk.sync) assertSync(name, returned)
  const value = yield* wait(returned)
  disk.signal?.throwIfAborted()
  return value
}
