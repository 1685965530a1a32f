import {locate, parent, same} from '../disk/paths.js'
import {returned} from '../disk/task.js'
import type {Task} from '../disk/task.js'
import {isFull} from './collect.js'
import type {Ending, Search} from './plan.js'

/** Visit the start, and then each directory above it. */
export function* walkUp(search: Search): Task<Ending> {
  const {disk, plan} = search
  const {boundary = [], stopAt, visit} = plan
  let directory: string | undefined = plan.start

  while (directory !== undefined) {
    const exit = yield* visit(search, directory)
    if (isFull(search)) return 'limit'
    if (exit) return 'exit'

    if (
      typeof stopAt === 'function'
        ? yield returned('stopAt', stopAt(directory), disk.sync)
        : stopAt !== undefined && same(stopAt, directory)
    ) {
      return 'stopAt'
    }

    for (const name of boundary) {
      if (yield disk.ask('lstat', locate(directory, name))) return 'boundary'
    }

    search.below = directory
    directory = parent(directory)
  }

  return 'root'
}
