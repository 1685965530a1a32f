import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from './disk.js'

/** Whether all of the paths exist. A symlink counts if its target does. */
export function* allExist(
  disk: Disk,
  paths: ReadonlyArray<string>
): Task<boolean> {
  for (const path of paths) {
    if (!(yield* wait(disk.call('stat', path)))) return false
  }

  return true
}
