// The downward walk.

import {diskFor} from '../cache/cached-disk.js'
import type {Disk, Listing} from '../fs/disk.js'
import {contains, join} from '../fs/paths.js'
import {run, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {isFull} from './collect.js'
import {Hit} from './plan.js'
import type {
  Answer,
  DownwardPlan,
  Ending,
  IgnoreScope,
  Next,
  Search
} from './plan.js'

interface DownwardSearch extends Search<DownwardPlan> {
  /** With `followSymlinks`: the symlinks to enter, in the order they were found. */
  readonly links: Array<PendingDirectory>
  /** Those that were entered, each by the real path of its directory and its name. */
  readonly enteredLinks: Set<string>
}

/** A directory that is waiting to be visited. */
interface PendingDirectory {
  readonly path: string
  /** Whether the call for `listing` has been started. */
  requested: boolean
  listing: Awaitable<Listing | undefined>
  /** How many levels it is below its start. */
  readonly level: number
  /** The ignore rules of its parent. */
  readonly scope: IgnoreScope | undefined
  /** Only known with `followSymlinks`. Its last segment is only resolved when a symlink is entered. */
  readonly realPath: string | undefined
  /** Where each symlink is that the walk went through to get here. */
  readonly linksAbove: ReadonlyArray<string>
}

/** Search each of `plan.starts`, and the directories below it. */
export function searchDown(plan: DownwardPlan, base: Disk): Awaitable<Answer> {
  return run(findHits(plan, diskFor(plan, base)), plan.signal)
}

function* findHits(plan: DownwardPlan, disk: Disk): Task<Answer> {
  const search: DownwardSearch = {
    plan,
    disk,
    hits: [],
    links: [],
    enteredLinks: new Set()
  }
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

  // Walking a symlink can add more of them, which this loop then reaches too.
  for (const link of search.links) {
    if ((yield* walkLink(search, link)) === 'stop') return 'stop'
  }

  return 'continue'
}

function* walkStart(search: DownwardSearch, path: string): Task<Next> {
  const {disk, plan} = search
  const listing = yield* wait(disk.call('list', path))

  if (!listing) {
    const type = yield* wait(disk.call('lstat', path))
    const target = type === 'link' ? yield* wait(disk.call('stat', path)) : type

    // To find nothing in a start that is not readable would be a wrong answer.
    if (!target || target === 'directory') {
      yield* wait(disk.call('assertReadable', path))
    }

    if (plan.visitFile && target !== 'directory') {
      if (!type) return 'continue'
      const ignored = plan.ignore?.ignoresStart?.(disk, path, type)
      if (ignored && (yield* ignored)) return 'continue'
      return yield* plan.visitFile(search, new Hit(path, path, type))
    }
  }

  const scope = plan.ignore && (yield* plan.ignore.scopeAbove(disk, path))
  const realPath = plan.followSymlinks
    ? yield* wait(disk.call('nativeRealpath', path))
    : undefined
  const top = {
    path,
    requested: true,
    listing,
    level: 0,
    scope,
    realPath,
    linksAbove: []
  }
  return yield* walkTree(search, top)
}

/** Each symlink is entered at most once, or symlinks behind symlinks would multiply the work. */
function* walkLink(search: DownwardSearch, link: PendingDirectory): Task<Next> {
  const {disk, enteredLinks, plan} = search
  const {path, realPath: linkPath = path} = link
  if ((yield* wait(disk.call('stat', path))) !== 'directory') return 'continue'

  const realPath = yield* wait(disk.call('nativeRealpath', path))
  if (!realPath) return 'continue'

  const linksAbove = [...link.linksAbove, linkPath]
  const isCycle = [path, ...linksAbove].some((each) => contains(realPath, each))

  if (isCycle || enteredLinks.has(linkPath)) {
    plan.onExcluded?.(path, isCycle ? 'cycle' : 'entered')
    return 'continue'
  }

  enteredLinks.add(linkPath)
  const listing = yield* wait(disk.call('list', path))
  const top = {...link, requested: true, listing, realPath, linksAbove}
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
    search.scope =
      directory.scope && (yield* directory.scope.enter(path, listing))

    const task = visit(search, path, listing)
    if ((task && (yield* task)) === 'stop' || isFull(search)) return 'stop'

    if (listing && level < depth) {
      const pending = depthFirst ? stack : nextLevel

      for (const entry of depthFirst ? listing.toReversed() : listing) {
        const child =
          entry.isDirectory() && toChild(search, directory, entry.name)
        if (child) pending.push(child)
      }

      if (plan.followSymlinks || plan.onExcluded) {
        yield* queueLinks(search, directory, listing)
      }
    }

    if (stack.length === 0) {
      stack = nextLevel.reverse()
      nextLevel = []
    }
  }

  return 'continue'
}

/** Queue the symlinks of a directory, or tell `onExcluded` that they are left out. */
function* queueLinks(
  search: DownwardSearch,
  directory: PendingDirectory,
  listing: Listing
): Task<void> {
  const {followSymlinks, onExcluded} = search.plan

  for (const {name} of listing.filter((entry) => entry.isSymbolicLink())) {
    const path = join(directory.path, name)

    // Only a symlink to a directory is worth reporting.
    const type = onExcluded && (yield* wait(search.disk.call('stat', path)))
    if (onExcluded && type !== 'directory') continue

    const link = toChild(search, directory, name)
    if (link && followSymlinks) search.links.push(link)
    else if (link) onExcluded?.(path, 'symlink')
  }
}

/** An entry of the current directory to walk, unless it is pruned, skipped or ignored. */
function toChild(
  {plan, scope, skipped}: DownwardSearch,
  parent: PendingDirectory,
  name: string
): PendingDirectory | undefined {
  const path = join(parent.path, name)

  const isPrunedDotName = plan.enterHidden
    ? name === '.git'
    : name.startsWith('.')
  if (plan.prune && (isPrunedDotName || name === 'node_modules')) {
    plan.onExcluded?.(path, 'pruned')
    return undefined
  }

  if (skipped?.has(path) || scope?.prunes(path)) return undefined

  return {
    path,
    requested: false,
    listing: undefined,
    level: parent.level + 1,
    scope,
    realPath: parent.realPath && join(parent.realPath, name),
    linksAbove: parent.linksAbove
  }
}

/**
 * How many directories ahead listings are requested. Every other disk call of the
 * process queues behind them in the thread pool. A smaller window slows the walk.
 */
const asyncWindow = 96

/**
 * An async walk lists directories before it gets to them, so that the calls run in
 * parallel. Call the returned function before each visit, with the pending directories.
 * It always requests the listing of the last one, which is visited next.
 */
function createPrefetcher(
  disk: Disk
): (stack: ReadonlyArray<PendingDirectory>) => void {
  const window = disk.sync ? 1 : asyncWindow
  let visits = 0
  let requests = 0

  return function (stack) {
    // At most two requests for each visit, so that a search that ends early
    // has not wasted more listings than it used.
    const maxRequests = 2 * visits++
    const end = Math.max(stack.length - window, 0)
    const middle = Math.max(stack.length - Math.ceil(window / 2), 0)

    // Wait until half of the window is used up, and then request a batch.
    // Waking a pool thread for each call takes longer than the call.
    if (stack.at(-1)?.requested && stack[middle]?.requested) return

    for (let at = stack.length - 1; at >= end && requests < maxRequests; at--) {
      const directory = stack[at] as PendingDirectory
      if (directory.requested) continue
      directory.requested = true
      directory.listing = disk.call('list', directory.path)
      requests++
    }
  }
}
