import {askAhead} from '../disk/disk.js'
import type {Answer, Disk} from '../disk/disk.js'
import {join} from '../disk/paths.js'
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
const width = 128

/** Visit the start, and then the directories below it. */
export function* walkDown(search: Search): Task<Ending> {
  const {disk, plan} = search
  const {depth = Infinity, prune, strategy, visit} = plan
  // Taken from the end. Breadth first, it holds one level at a time.
  let stack: Array<Stop> = [{path: plan.start, level: 0}]
  let nextLevel: Array<Stop> = []

  while (stack.length > 0) {
    listAhead(disk, stack)
    const {path, level, listing: asked} = stack.pop() as Stop
    const listing = (yield asked) as Answer<'list'>

    const exit = yield* visit(search, path, listing)
    if (isFull(search)) return 'limit'
    if (exit) return 'exit'

    const children: Array<Stop> = []

    for (const {name, kind} of listing && level < depth ? listing : []) {
      if (kind !== 'directory' || (prune && isPruned(name))) continue
      const child = join(path, name)
      if (search.skipped?.has(child)) continue
      children.push({path: child, level: level + 1})
    }

    if (strategy === 'depth') {
      for (const child of children.reverse()) stack.push(child)
    } else {
      for (const child of children) nextLevel.push(child)
    }

    if (stack.length === 0) {
      stack = nextLevel.reverse()
      nextLevel = []
    }
  }

  return 'exhausted'
}

/** Unless the next directory was asked for, ask for it and those after it. */
function listAhead(disk: Disk, stack: ReadonlyArray<Stop>): void {
  if ('listing' in (stack.at(-1) as Stop)) return

  for (const stop of stack.slice(disk.sync ? -1 : -width).reverse()) {
    if ('listing' in stop) break
    stop.listing = askAhead(disk, 'list', stop.path)
  }
}

function isPruned(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules'
}
