import type {Disk, Listing} from '../fs/disk.js'
import {mayContain} from '../fs/listing.js'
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
    const listing: Listing | undefined =
      plan.list && (yield* plan.list(disk, directory))
    const task = visit(search, directory, listing)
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

    if (
      boundary?.length &&
      (yield* holdsAny(disk, directory, boundary, listing))
    ) {
      return 'boundary'
    }

    search.below = directory
    directory = parent(directory)

    if (directory && search.outcomeFrom && search.hits.length === 0) {
      const {hits, ending} = yield* wait(search.outcomeFrom(directory))
      search.hits.push(...hits)
      return ending
    }
  }

  return 'root'
}

function* holdsAny(
  disk: Disk,
  directory: string,
  names: ReadonlyArray<string>,
  listing: Listing | undefined
): Task<boolean> {
  for (const name of names) {
    if (listing && !mayContain(listing, name)) continue
    if (yield* wait(disk.call('lstat', resolveName(directory, name)))) {
      return true
    }
  }

  return false
}
