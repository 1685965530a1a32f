import type {Disk} from './disk.js'
import {wait} from './task.js'
import type {Task} from './task.js'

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
