// The upward walk.

import {diskFor} from '../cache/cached-disk.js'
import type {CacheKey} from '../cache/path-cache.js'
import type {Disk, Listing} from '../fs/disk.js'
import {mayContain} from '../fs/listing.js'
import {contains, foldName, parent, resolveName, samePath} from '../fs/paths.js'
import {isSameFile} from '../fs/stats.js'
import {awaitCallback, run, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {isFull} from './collect.js'
import type {Answer, Ending, OnName, Search, UpwardPlan} from './plan.js'

/**
 * Getting a parent's answer is a recursive call. After this many levels the
 * walk goes on in a loop, so that a very deep start cannot overflow the stack.
 */
const maxRecursion = 100

/**
 * Search from `plan.start` upward.
 *
 * The answer from a directory is its own match, or else the answer from its
 * parent. With a cache, each directory's answer is stored, so searches from
 * different starts share the part of the walk that they have in common.
 */
export function searchUp(plan: UpwardPlan, base: Disk): Awaitable<Answer> {
  const {cache, cacheKey, signal, start, stopAt} = plan
  const disk = diskFor(plan, base)

  // A signal or a `stopAt` function belongs to one caller, so it cannot be shared.
  if (!cache || !cacheKey || signal || typeof stopAt === 'function') {
    return run(walkUp(plan, disk, start), signal)
  }

  const key: CacheKey<Answer> = {name: cacheKey + (stopAt ?? '')}
  const answerFrom = (directory: string, depth: number): Awaitable<Answer> =>
    cache.getOrCompute(key, directory, disk, () => {
      const fromParent = (path: string) => answerFrom(path, depth + 1)
      const recurse = depth < maxRecursion
      return run(
        walkUp(plan, disk, directory, recurse ? fromParent : undefined)
      )
    })

  return answerFrom(start, 0)
}

/**
 * Visit `start`, and then each directory above it. If `start` has no hits and
 * `fromParent` is given, that provides the answer instead.
 */
function* walkUp(
  plan: UpwardPlan,
  disk: Disk,
  start: string,
  fromParent?: (directory: string) => Awaitable<Answer>
): Task<Answer> {
  const {boundary, list, stopAt, visit} = plan
  const search: Search = {plan, disk, hits: []}
  const end = (ending: Ending): Answer => ({hits: search.hits, ending})
  const isElsewhere = typeof stopAt === 'string' && !contains(stopAt, start)
  const leadsToStopAt = isElsewhere && createStopAtTest(plan, disk, stopAt)
  let directory = start

  while (!isFull(search)) {
    const listing = list && (yield* list(disk, directory))
    const task = visit(search, directory, listing)
    const next = task && (yield* task)
    if (isFull(search)) break
    if (next === 'stop') return end('exit')

    if (
      typeof stopAt === 'function'
        ? yield* awaitCallback(disk, 'stopAt', stopAt(directory))
        : stopAt !== undefined && samePath(stopAt, directory)
    ) {
      return end('stopAt')
    }

    if (leadsToStopAt && (yield* leadsToStopAt(directory))) return end('stopAt')

    if (
      boundary?.length &&
      (yield* containsAny(
        disk,
        directory,
        boundary,
        listing,
        plan.onBoundaryName
      ))
    ) {
      return end('boundary')
    }

    const above = parent(directory)
    if (above === undefined) return end('root')

    if (fromParent && search.hits.length === 0) {
      return yield* wait(fromParent(above))
    }

    search.previous = directory
    directory = above
  }

  return end('limit')
}

/**
 * `stopAt` may name an ancestor of the start through a symlink, or in another letter case.
 * Call the returned function with each directory, going up.
 */
function createStopAtTest(
  {onStopAt}: UpwardPlan,
  disk: Disk,
  stopAt: string
): (directory: string) => Task<boolean> {
  /** It is empty if `stopAt` does not exist. */
  let realStopAt: string | undefined
  let hasNoSymlinks = false

  return function* (directory) {
    if (realStopAt === undefined && onStopAt) yield* onStopAt(disk, stopAt)
    realStopAt ??= (yield* wait(disk.call('nativeRealpath', stopAt))) ?? ''
    if (!realStopAt) return false

    const real = hasNoSymlinks
      ? directory
      : yield* wait(disk.call('nativeRealpath', directory))
    hasNoSymlinks = real === directory
    if (!real || foldName(real) !== foldName(realStopAt)) return false
    // On Linux, `realpath` keeps the case that it was given, even where case is ignored.
    return real === realStopAt || (yield* isSameFile(disk, real, realStopAt))
  }
}

/** Whether a directory contains one of the names. A listing saves calls. */
export function* containsAny(
  disk: Disk,
  directory: string,
  names: ReadonlyArray<string>,
  listing: Listing | undefined,
  onName?: OnName
): Task<boolean> {
  for (const name of names) {
    const path = resolveName(directory, name)
    const type =
      listing && !mayContain(listing, name)
        ? undefined
        : yield* wait(disk.call('lstat', path))
    if (onName) yield* onName(disk, path, type)
    if (type) return true
  }

  return false
}
