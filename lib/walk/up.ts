import type {Disk} from '../fs/disk.js'
import {resolveName, parent, samePath} from '../fs/paths.js'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import {isFull} from './collect.js'
import {awaitCallback} from './callback.js'
import type {Ending, Search} from './plan.js'

/** Visit the start, and then each directory above it. */
export function* walkUp(search: Search): Task<Ending> {
  const {disk, plan} = search
  const {boundary, stopAt, visit} = plan
  let directory: string | undefined = plan.start

  while (directory !== undefined) {
    const task = visit(search, directory)
    const exit = task && (yield* task)
    if (isFull(search)) return 'limit'
    if (exit) return 'exit'

    if (
      typeof stopAt === 'function'
        ? yield* awaitCallback(search.disk, 'stopAt', stopAt(directory))
        : stopAt !== undefined && samePath(stopAt, directory)
    ) {
      return 'stopAt'
    }

    if (boundary?.length && (yield* holdsAny(disk, directory, boundary))) {
      return 'boundary'
    }

    search.below = directory
    directory = parent(directory)
  }

  return 'root'
}

function* holdsAny(
  disk: Disk,
  directory: string,
  names: ReadonlyArray<string>
): Task<boolean> {
  for (const name of names) {
    if (yield* wait(disk.call('lstat', resolveName(directory, name)))) {
      return true
    }
  }

  return false
}
