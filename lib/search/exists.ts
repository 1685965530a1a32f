import type {Disk} from '../disk/disk.js'
import {asyncDisk, syncDisk} from '../disk/system.js'
import {run} from '../disk/task.js'
import type {Task} from '../disk/task.js'

export function allExistSync(paths: ReadonlyArray<string>): boolean {
  return run(allExist(syncDisk, paths), true) as boolean
}

export function allExistAsync(paths: ReadonlyArray<string>): Promise<boolean> {
  return run(allExist(asyncDisk, paths), false) as Promise<boolean>
}

/** Whether each of the paths, as spelled, leads somewhere. */
function* allExist(disk: Disk, paths: ReadonlyArray<string>): Task<boolean> {
  for (const path of paths) {
    if (!(yield disk.ask('stat', path))) return false
  }

  return true
}
