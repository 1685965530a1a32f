// The downward walk.

import {run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {join} from '../fs/paths.js'
import {isFull} from './collect.js'
import {diskFor} from './disk-for.js'
import {Hit} from './hit.js'
import type {
  Answer,
  DownwardPlan,
  Ending,
  IgnoreScope,
  Next,
  Search
} from './plan.js'
import {createPrefetcher} from './prefetch.js'
import type {Prefetchable} from './prefetch.js'

type DownwardSearch = Search<DownwardPlan>

/** A directory that is waiting to be visited. */
interface PendingDirectory extends Prefetchable {
  /** How many levels it is below its start. */
  readonly level: number
  /** The ignore rules of its parent. */
  readonly scope: IgnoreScope | undefined
}

/** Search each of `plan.starts`, and the directories below it. */
export function searchDown(plan: DownwardPlan, base: Disk): Awaitable<Answer> {
  return run(findHits(plan, diskFor(plan, base)), plan.signal)
}

function* findHits(plan: DownwardPlan, disk: Disk): Task<Answer> {
  const search: DownwardSearch = {plan, disk, hits: []}
  if (plan.starts.length > 1) search.tested = new Set()

  const next = isFull(search) ? 'stop' : yield* walkStarts(search)
  let ending: Ending = next === 'stop' ? 'exit' : 'exhausted'
  if (isFull(search)) ending = 'limit'

  const {hits} = search
  return {hits: plan.loadAll ? yield* plan.loadAll(hits, disk) : hits, ending}
}

function* walkStarts(search: DownwardSearch): Task<Next> {
  for (const start of new Set(search.plan.starts)) {
    if ((yield* walkStart(search, start)) === 'stop') return 'stop'
  }

  return 'continue'
}

function* walkStart(search: DownwardSearch, start: string): Task<Next> {
  const {disk, plan} = search
  const listing = yield* wait(disk.call('list', start))

  if (!listing && plan.visitFile) {
    const type = yield* wait(disk.call('lstat', start))
    if (!type) return 'continue'
    const target =
      type === 'link' ? yield* wait(disk.call('stat', start)) : type

    if (target !== 'directory') {
      return yield* plan.visitFile(search, new Hit(start, start, type))
    }
  }

  const scope = plan.ignoreScope && (yield* plan.ignoreScope(disk, start))
  const top = {path: start, requested: true, listing, level: 0, scope}
  return yield* walkTree(search, top)
}

function* walkTree(search: DownwardSearch, top: PendingDirectory): Task<Next> {
  const {disk, plan} = search
  const {depth = Infinity, strategy, visit} = plan
  const depthFirst = strategy === 'depth'
  const prefetch = createPrefetcher(disk)
  // The next directory is the last. Breadth-first, this is one level in reverse.
  let stack = [top]
  let nextLevel: Array<PendingDirectory> = []

  while (stack.length > 0) {
    prefetch(stack)
    const directory = stack.pop() as PendingDirectory
    const {path, level} = directory
    const listing = yield* wait(directory.listing)
    const scope =
      directory.scope && (yield* directory.scope.enter(path, listing))
    search.scope = scope

    const task = visit(search, path, listing)
    if ((task && (yield* task)) === 'stop' || isFull(search)) return 'stop'

    if (listing && level < depth) {
      const pending = depthFirst ? stack : nextLevel

      for (const entry of depthFirst ? listing.toReversed() : listing) {
        if (!entry.isDirectory()) continue
        const child = join(path, entry.name)
        if (!mayEnter(search, child, entry.name)) continue
        pending.push({
          path: child,
          requested: false,
          listing: undefined,
          level: level + 1,
          scope
        })
      }
    }

    if (stack.length === 0) {
      stack = nextLevel.reverse()
      nextLevel = []
    }
  }

  return 'continue'
}

function mayEnter(search: DownwardSearch, path: string, name: string): boolean {
  const {plan, scope, skipped} = search

  if (plan.prune && (name.startsWith('.') || name === 'node_modules')) {
    plan.onExcluded?.(path, 'pruned')
    return false
  }

  return !skipped?.has(path) && !scope?.ignores(path, 'directory')
}
