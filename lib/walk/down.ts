import {join} from '../fs/paths.js'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import {isFull} from './collect.js'
import {Hit} from './hit.js'
import {createListAhead} from './prefetch.js'
import type {Directory} from './prefetch.js'
import type {Ending, Scope, Search} from './plan.js'

/** A directory that waits for its visit. */
interface Stop extends Directory {
  readonly level: number
  /** The rules of the directory above it. */
  readonly scope: Scope | undefined
}

/** For each start: visit it, and then the directories below it. */
export function* walkDown(search: Search): Task<Ending> {
  const {start, starts = [start]} = search.plan
  if (starts.length > 1) search.shown = new Set()

  for (const each of new Set(starts)) {
    const exit = yield* walkFrom(search, each)
    if (isFull(search)) return 'limit'
    if (exit) return 'exit'
  }

  return 'exhausted'
}

/** `true` ends the search. */
function* walkFrom(search: Search, start: string): Task<boolean> {
  const {disk, plan} = search
  const listing = yield* wait(disk.call('list', start))

  if (!listing && plan.visitFile) {
    const kind = yield* wait(disk.call('lstat', start))
    if (!kind) return false
    const target =
      kind === 'link' ? yield* wait(disk.call('stat', start)) : kind

    if (target !== 'directory') {
      return yield* plan.visitFile(search, new Hit(start, start, kind))
    }
  }

  const scope = plan.ignore && (yield* plan.ignore(search, start))
  return yield* walkTree(search, {
    path: start,
    asked: true,
    listing,
    level: 0,
    scope
  })
}

function* walkTree(search: Search, top: Stop): Task<boolean> {
  const {disk, plan} = search
  const {depth = Infinity, strategy, visit} = plan
  const deep = strategy === 'depth'
  // Taken from the end. Breadth first, it holds one level at a time.
  let stack = [top]
  let nextLevel: Array<Stop> = []

  const listAhead = createListAhead(disk)

  while (stack.length > 0) {
    listAhead(stack)
    const stop = stack.pop() as Stop
    const {path, level} = stop
    const listing = yield* wait(stop.listing)
    const scope = stop.scope && (yield* stop.scope.enter(path, listing))
    search.scope = scope

    const task = visit(search, path, listing)
    if ((task && (yield* task)) || isFull(search)) return true

    if (listing && level < depth) {
      const waiting = deep ? stack : nextLevel

      for (const entry of deep ? listing.toReversed() : listing) {
        if (!entry.isDirectory()) continue
        const child = join(path, entry.name)
        if (!mayEnter(search, child, entry.name)) continue
        waiting.push({
          path: child,
          asked: false,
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

  return false
}

function mayEnter(search: Search, path: string, name: string): boolean {
  const {plan, scope, skipped} = search

  if (plan.prune && (name.startsWith('.') || name === 'node_modules')) {
    plan.onLeftOut?.(path)
    return false
  }

  return !skipped?.has(path) && !scope?.ignores(path, 'directory')
}
