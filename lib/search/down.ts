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

/** How many directories an async search lists side by side. */
const width = 512

/** Visit the start, and then the directories below it. */
export function* walkDown(search: Search): Task<Ending> {
  const {disk, plan} = search
  const {depth = Infinity, prune, strategy, visit} = plan
  const deep = strategy === 'depth'
  // Taken from the end. Breadth first, it holds one level at a time.
  let stack: Array<Stop> = [{path: plan.start, level: 0}]
  let nextLevel: Array<Stop> = []

  while (stack.length > 0) {
    listAhead(disk, stack)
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

/** Ask for the next listings, anew when half are used, so the disk stays busy. */
function listAhead(disk: Disk, stack: ReadonlyArray<Stop>): void {
  const next = stack.at(-1) as Stop
  const halfway = stack.at(-width / 2) ?? (stack[0] as Stop)
  if ('listing' in next && 'listing' in halfway) return

  for (const stop of stack.slice(disk.sync ? -1 : -width).reverse()) {
    if (!('listing' in stop)) stop.listing = disk.ask('list', stop.path)
  }
}

function isPruned(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules'
}
