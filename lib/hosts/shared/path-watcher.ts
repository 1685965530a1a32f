// Watching paths that may not exist, with one `fs.watch` for each directory.
// A watcher on a file is lost when an editor saves by rename, and so is a
// recursive one on Linux.
//
// One instance watches either paths, with `add`, or the names in directories, with
// `addDirectory`.

import {contains} from '../../fs/paths.js'
import {isSameVersion, isSettled} from '../../fs/stats.js'
import {isOutOfWatchers, watchDirectory} from './directory-watcher.js'
import type {DirectoryListener} from './directory-watcher.js'
import {hasChanged, stateOf, statsOf} from './path-state.js'
import type {PathState} from './path-state.js'
import type {OnError} from './warn.js'
import {WatchTree, childrenNamed, childrenOf} from './watch-tree.js'
import type {WatchNode} from './watch-tree.js'

export interface WatchOptions {
  readonly onError: OnError
  /** Poll at this interval in place of watching, for a disk that sends no events. */
  readonly pollMs?: number | undefined
}

/** Saving a file takes several events. This waits for the last. */
const debounceMs = 20
/** The events of a log that keeps growing have no last one. */
const maxDebounceMs = 100
const fallbackPollMs = 1000
/** Linux drops events when too many are queued, and Node.js does not say so. */
const eventsPerFullCheck = 1000

export class PathWatcher {
  readonly #onChange: (paths: Array<string>) => void
  readonly #onError: OnError
  readonly #tree = new WatchTree()
  /** The nodes to look at again, each with whether it may be another entry now. */
  readonly #pending = new Map<WatchNode, boolean>()
  /** The paths that are known to have changed, and have not been reported yet. */
  readonly #changed = new Set<string>()
  #eventsInTurn = 0
  #mayHaveLostEvents = false
  #debounce: NodeJS.Timeout | undefined
  #debouncedSince = 0
  #polling: NodeJS.Timeout | undefined

  constructor(
    onChange: (paths: Array<string>) => void,
    {onError, pollMs}: WatchOptions
  ) {
    this.#onChange = onChange
    this.#onError = onError
    if (pollMs) this.#poll(pollMs)
  }

  /**
   * Watch a path, and return its last state. A directory on the way may be created
   * or renamed, so those are watched too, up to one that contains `anchor`.
   */
  add(file: string, anchor: string): PathState {
    const node = this.#tree.add(file)
    this.#watchUpTo(node.parent, anchor, file === anchor)
    return (node.state ??= stateOf(file))
  }

  /**
   * Watch the names in a directory. It is reported whenever they may have changed,
   * so the caller has to list it to know.
   */
  addDirectory(directory: string, anchor: string): void {
    const node = this.#tree.add(directory)
    this.#watchUpTo(node, anchor, false)
    // The caller may have seen a newer state than this watcher has. If that change is
    // undone before the next check, the stats would not show it.
    if (node.listing) node.listing.isSettled = false
    else node.listing = listingStateOf(directory)
  }

  /** Look at a path now. Otherwise a change that is undone before the next check is missed. */
  check(file: string): void {
    const node = this.#tree.add(file)
    if (!update(node)) return
    this.#changed.add(file)
    this.#schedule(node, false)
  }

  delete(file: string): void {
    let node = this.#tree.nodes.get(file)
    if (node) node.state = node.listing = undefined

    for (; node && isUnused(node); node = node.parent) {
      stopWatching(node)
      this.#tree.remove(node)
      this.#pending.delete(node)
    }
  }

  close(): void {
    clearTimeout(this.#debounce)
    clearTimeout(this.#polling)
    for (const node of this.#tree.nodes.values()) stopWatching(node)
    this.#tree.nodes.clear()
  }

  /** With `verify`, it does not rely on an event to tell that a directory was replaced. */
  #watchUpTo(
    node: WatchNode | undefined,
    anchor: string,
    verify: boolean
  ): void {
    for (; node; node = node.parent) {
      const {watching} = node

      if (!watching) {
        this.#watch(node)
      } else if (
        verify &&
        !this.#polling &&
        (!watching.stop || watching.identity !== identityOf(node.path))
      ) {
        this.#watch(node)
        this.#scheduleContents(node)
      }

      if (node.watching?.stop && contains(node.path, anchor)) return
    }
  }

  #watch(node: WatchNode): void {
    stopWatching(node)
    node.watching = {identity: identityOf(node.path)}
    if (this.#polling || !node.watching.identity) return

    try {
      node.watching.stop = watchDirectory(node.path, this.#listenerFor(node))
    } catch (error) {
      const {code} = Object(error)
      if (code !== 'ENOENT' && code !== 'ENOTDIR') this.#onError(error)
      if (isOutOfWatchers(error)) this.#giveUpWatchers()
    }
  }

  #listenerFor(node: WatchNode): DirectoryListener {
    return {
      onEntry: (name, wasRenamed) => {
        this.#countEvent(node)
        if (wasRenamed) this.#scheduleListing(node)
        for (const child of childrenNamed(node, name)) {
          this.#schedule(child, wasRenamed)
        }
      },
      onDirectory: (wasRenamed) => this.#schedule(node, wasRenamed),
      onReady: () => {
        node.hasFailed = false
        this.#scheduleContents(node)
      },
      onError: (error) => this.#onWatcherError(node, error)
    }
  }

  /** A watcher is replaced, unless that cannot help or its replacement fails at once too. */
  #onWatcherError(node: WatchNode, error: Error): void {
    if (isOutOfWatchers(error) || node.hasFailed) {
      this.#onError(error)
      this.#giveUpWatchers()
    } else {
      node.hasFailed = true
      this.#watch(node)
      this.#scheduleContents(node)
    }
  }

  /** Node.js reads all queued events in one turn of the event loop. So only those count together. */
  #countEvent(node: WatchNode): void {
    if (this.#eventsInTurn++ === 0) {
      setImmediate(() => (this.#eventsInTurn = 0)).unref()
    }

    if (this.#eventsInTurn !== eventsPerFullCheck) return
    this.#mayHaveLostEvents = true
    this.#schedule(node, false)
  }

  /** Close all watchers, because the host would fail if the system has none left. */
  #giveUpWatchers(): void {
    for (const node of this.#tree.nodes.values()) stopWatching(node)
    if (!this.#polling) this.#poll(fallbackPollMs)
  }

  /** For a large site it waits longer, so as to take at most a tenth of the time. */
  #poll(intervalMs: number, delayMs = intervalMs): void {
    this.#polling = setTimeout(() => {
      const start = performance.now()
      const changed = [...this.#tree.nodes.values()].filter(update)
      this.#poll(
        intervalMs,
        Math.max(intervalMs, (performance.now() - start) * 9)
      )
      if (changed.length > 0) this.#onChange(changed.map((node) => node.path))
    }, delayMs).unref()
  }

  #scheduleContents(node: WatchNode): void {
    this.#scheduleListing(node)
    for (const child of childrenOf(node)) this.#schedule(child, false)
  }

  /** Not every file system updates the timestamps of a directory, so an event overrides them. */
  #scheduleListing(node: WatchNode): void {
    if (!node.listing) return
    node.listing.isSettled = false
    this.#schedule(node, false)
  }

  #schedule(node: WatchNode, wasRenamed: boolean): void {
    if (!this.#pending.get(node)) this.#pending.set(node, wasRenamed)

    if (!this.#debounce) {
      this.#debounce = setTimeout(() => this.#flush(), debounceMs).unref()
      this.#debouncedSince = performance.now()
    } else if (performance.now() - this.#debouncedSince < maxDebounceMs) {
      this.#debounce.refresh()
    }
  }

  #flush(): void {
    const changed = new Set(this.#changed)
    const pending = new Map(this.#pending)
    const replaced = new Set<WatchNode>()
    this.#pending.clear()
    this.#changed.clear()
    this.#debounce = undefined

    const check = (node: WatchNode, wasRenamed: boolean): void => {
      if (replaced.has(node)) return
      const {watching} = node

      // It may be another directory now, which the old watchers do not see.
      if (
        wasRenamed ||
        (watching && watching.identity !== identityOf(node.path))
      ) {
        replaced.add(node)
        if (watching) this.#watch(node)
        for (const child of childrenOf(node)) check(child, true)
      }

      if (update(node)) changed.add(node.path)
    }

    for (const [node, wasRenamed] of pending) check(node, wasRenamed)

    if (this.#mayHaveLostEvents) {
      for (const node of this.#tree.nodes.values()) check(node, false)
    }

    this.#mayHaveLostEvents = false
    this.#onChange([...changed])
  }
}

function stopWatching({watching}: WatchNode): void {
  if (!watching) return
  watching.stop?.()
  watching.stop = undefined
}

function isUnused({children, listing, state}: WatchNode): boolean {
  return !state && !listing && !children?.size
}

function listingStateOf(directory: string): NonNullable<WatchNode['listing']> {
  const stats = statsOf(directory)
  return {stats, isSettled: isSettled(stats, Date.now())}
}

/** Look at a path again, and return whether it has changed. */
function update(node: WatchNode): boolean {
  const {listing, path: file, state} = node

  if (listing) {
    node.listing = listingStateOf(file)
    return (
      !listing.isSettled || !isSameVersion(listing.stats, node.listing.stats)
    )
  }

  if (!state || !hasChanged(file, state)) return false
  node.state = stateOf(file)
  return true
}

/** Empty unless the path leads to a directory. */
function identityOf(directory: string): string {
  const stats = statsOf(directory)
  return stats?.isDirectory() ? `${stats.dev},${stats.ino}` : ''
}
