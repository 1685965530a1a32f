import type {Answer, Disk} from '../disk/disk.js'
import {join} from '../disk/paths.js'
import {wait} from '../disk/task.js'
import type {Awaitable, Task} from '../disk/task.js'
import {isFull} from './collect.js'
import type {Ending, Scope, Search} from './plan.js'

/** A directory that waits for its visit. */
interface Stop {
  readonly path: string
  readonly level: number
  /** The rules of the directory above it. */
  readonly scope: Scope | undefined
  /** Present once it was asked for. */
  listing?: Awaitable<Answer<'list'>>
}

/**
 * The most directories that an async search lists side by side. More would be
 * little faster, and all other disk calls of the process would queue behind them.
 */
const width = 32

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
  const listing = yield* wait(disk.ask('list', start))

  if (!listing && plan.visitFile) {
    const kind = yield* wait(disk.ask('lstat', start))
    if (!kind) return false
    const target = kind === 'link' ? yield* wait(disk.ask('stat', start)) : kind

    if (target !== 'directory') {
      const hit = {path: start, directory: start, kind, value: undefined}
      return yield* plan.visitFile(search, hit)
    }
  }

  const scope = plan.ignore && (yield* plan.ignore(search, start))
  return yield* walkTree(search, {path: start, level: 0, scope, listing})
}

function* walkTree(search: Search, top: Stop): Task<boolean> {
  const {disk, plan} = search
  const {depth = Infinity, strategy, visit} = plan
  const deep = strategy === 'depth'
  // Taken from the end. Breadth first, it holds one level at a time.
  let stack = [top]
  let nextLevel: Array<Stop> = []

  // The listings that may be asked for. Each visit pays for its own and earns
  // one more, so a search that ends early has wasted no more than it used.
  let credit = 0

  while (stack.length > 0) {
    credit = listAhead(disk, stack, credit) + 2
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
        const child = {path: join(path, entry.name), level: level + 1, scope}
        if (mayEnter(search, child.path, entry.name)) waiting.push(child)
      }
    }

    if (stack.length === 0) {
      stack = nextLevel.reverse()
      nextLevel = []
    }
  }

  return false
}

/** Ask for the next listings, and give the credit that is left. */
function listAhead(
  disk: Disk,
  stack: ReadonlyArray<Stop>,
  credit: number
): number {
  const last = Math.max(stack.length - (disk.sync ? 1 : width), 0)
  let left = credit

  for (let index = stack.length - 1; index >= last && left > 0; index--) {
    const stop = stack[index] as Stop
    if ('listing' in stop) continue
    stop.listing = disk.ask('list', stop.path)
    left--
  }

  return left
}

function mayEnter(search: Search, path: string, name: string): boolean {
  const {plan, scope, skipped} = search

  if (plan.prune && (name.startsWith('.') || name === 'node_modules')) {
    plan.onLeftOut?.(path)
    return false
  }

  return !skipped?.has(path) && !scope?.ignores(path, 'directory')
}
