import type {Disk} from './disk.js'
import {asyncDisk, syncDisk} from './system.js'
import {attempt, run, wait} from '../async/task.js'
import type {Task} from '../async/task.js'

export function allExistSync(paths: ReadonlyArray<string>): boolean {
  return run(allExist(syncDisk, paths)) as boolean
}

export function allExistAsync(paths: ReadonlyArray<string>): Promise<boolean> {
  return attempt(() => run(allExist(asyncDisk, paths)))
}

/** Whether each of the paths, as spelled, leads somewhere. */
function* allExist(disk: Disk, paths: ReadonlyArray<string>): Task<boolean> {
  for (const path of paths) {
    if (!(yield* wait(disk.ask('stat', path)))) return false
  }

  return true
}
