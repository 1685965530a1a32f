import type {Answer, Disk} from '../disk/disk.js'
import {join} from '../disk/paths.js'
import {wait} from '../disk/task.js'
import type {Awaitable, Task} from '../disk/task.js'
import {isFull} from './collect.js'
import type {Ending, Search} from './plan.js'

/** A directory that waits for its visit. */
interface Stop {
  readonly path: string
  readonly level: number
  /** Present once it was asked for. */
  listing?: Awaitable<Answer<'list'>>
}

/**
 * The most directories that an async search lists side by side. More would be
 * little faster, and all other disk calls of the process would queue behind them.
 */
const width = 32

/** Visit the start, and then the directories below it. */
export function* walkDown(search: Search): Task<Ending> {
  const {disk, plan} = search
  const {depth = Infinity, prune, strategy, visit} = plan
  const deep = strategy === 'depth'
  // Taken from the end. Breadth first, it holds one level at a time.
  let stack: Array<Stop> = [{path: plan.start, level: 0}]
  let nextLevel: Array<Stop> = []

  // The listings that may be asked for. Each visit pays for its own and earns
  // one more, so a search that ends early has wasted no more than it used.
  let credit = 1

  while (stack.length > 0) {
    credit = listAhead(disk, stack, credit) + 2
    const {path, level, listing: asked} = stack.pop() as Stop
    const listing = yield* wait(asked)

    const task = visit(search, path, listing)
    const exit = task && (yield* task)
    if (isFull(search)) return 'limit'
    if (exit) return 'exit'

    if (listing && level < depth) {
      const waiting = deep ? stack : nextLevel

      for (const entry of deep ? listing.toReversed() : listing) {
        if (!entry.isDirectory() || (prune && isPruned(entry.name))) continue
        const child = {path: join(path, entry.name), level: level + 1}
        if (!search.skipped?.has(child.path)) waiting.push(child)
      }
    }

    if (stack.length === 0) {
      stack = nextLevel.reverse()
      nextLevel = []
    }
  }

  return 'exhausted'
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

function isPruned(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules'
}
