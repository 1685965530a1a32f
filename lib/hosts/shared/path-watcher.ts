// Watching paths that may not exist, with one `fs.watch` for each directory.
// A watcher on a file is lost when an editor saves by rename, and so is a
// recursive one on Linux. The paths are kept as a tree, so that an event costs
// only as much as what is at or below its path.

import fs from 'node:fs'
import path from 'node:path'
import {contains} from '../../fs/paths.js'
import {hasChanged, stateOf, statsOf} from './path-state.js'
import type {PathState} from './path-state.js'
import type {OnError} from './warn.js'

export interface WatchOptions {
  readonly onError: OnError
  /** Poll at this interval in place of watching, for a disk that sends no events. */
  readonly pollMs?: number | undefined
}

interface PathNode {
  readonly path: string
  readonly parent: PathNode | undefined
  children?: Set<PathNode>
  /** Set for a path that was added, and not for one that only leads to others. */
  state?: PathState | undefined
  /** Set for a directory that should have a watcher. It has none while it is missing. */
  watching?: {identity: string; stop?: () => void}
}

/** Saving a file takes several events. This waits for the last. */
const debounceMs = 20
/** On macOS, a new watcher misses the changes of its first milliseconds. */
export const startUpMs = 200
const fallbackPollMs = 1000
/** Linux drops events when too many are queued, and Node.js does not say so. */
const eventsPerFullCheck = 1000

export class PathWatcher {
  readonly #onChange: (paths: Array<string>) => void
  readonly #onError: OnError
  readonly #nodes = new Map<string, PathNode>()
  /** The nodes to look at again, each with whether it may be another entry now. */
  readonly #pending = new Map<PathNode, boolean>()
  /** The paths that are known to have changed, and have not been reported yet. */
  readonly #changed = new Set<string>()
  #eventCount = 0
  #debounce: NodeJS.Timeout | undefined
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
    const node = this.#nodeAt(file)
    this.#watchUpTo(node.parent, anchor, file === anchor)
    return (node.state ??= stateOf(file))
  }

  /** Look at a path now. Otherwise a change that is undone before the next check is missed. */
  check(file: string): void {
    const node = this.#nodeAt(file)
    if (!update(node)) return
    this.#changed.add(file)
    this.#schedule(node, false)
  }

  delete(file: string): void {
    let node = this.#nodes.get(file)
    if (node) node.state = undefined

    for (; node && !node.state && !node.children?.size; node = node.parent) {
      node.watching?.stop?.()
      node.parent?.children?.delete(node)
      this.#nodes.delete(node.path)
      this.#pending.delete(node)
    }
  }

  close(): void {
    clearTimeout(this.#debounce)
    clearTimeout(this.#polling)
    for (const node of this.#nodes.values()) node.watching?.stop?.()
    this.#nodes.clear()
  }

  #nodeAt(file: string): PathNode {
    let node = this.#nodes.get(file)
    if (node) return node

    const above = path.dirname(file)
    const parent = above === file ? undefined : this.#nodeAt(above)
    node = {path: file, parent}
    if (parent) (parent.children ??= new Set()).add(node)
    this.#nodes.set(file, node)
    return node
  }

  /** With `verify`, it does not rely on an event to tell that a directory was replaced. */
  #watchUpTo(
    node: PathNode | undefined,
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
        this.#scheduleChildren(node)
      }

      if (node.watching?.stop && contains(node.path, anchor)) return
    }
  }

  #watch(node: PathNode): void {
    node.watching?.stop?.()
    node.watching = {identity: identityOf(node.path)}
    if (this.#polling || !node.watching.identity) return

    try {
      // libuv can abort on a short path of Windows, such as `RUNNER~1`.
      const real = fs.realpathSync.native(node.path)
      const watcher = fs.watch(real, {persistent: false}, (type, name) => {
        if (++this.#eventCount >= eventsPerFullCheck) {
          this.#schedule(node, false)
        }
        const child = name && this.#nodes.get(path.join(node.path, name))
        if (child) this.#schedule(child, type === 'rename')
        // An event for the directory itself has its name, or none.
        if (!name || name === path.basename(real)) {
          this.#schedule(node, !name || type === 'rename')
        }
      })
      const timer = setTimeout(
        () => this.#scheduleChildren(node),
        startUpMs
      ).unref()

      watcher.on('error', () => this.#watch(node))
      node.watching.stop = () => {
        watcher.close()
        clearTimeout(timer)
      }
    } catch (error) {
      const {code} = Object(error)
      if (code !== 'ENOENT' && code !== 'ENOTDIR') this.#onError(error)
      if (code === 'ENOSPC' || code === 'EMFILE') this.#giveUpWatchers()
    }
  }

  /** The system has none left, and the host would fail without them. */
  #giveUpWatchers(): void {
    for (const {watching} of this.#nodes.values()) {
      watching?.stop?.()
      delete watching?.stop
    }

    this.#poll(fallbackPollMs)
  }

  /** For a large site it waits longer, so as to take at most a tenth of the time. */
  #poll(intervalMs: number, delayMs = intervalMs): void {
    this.#polling = setTimeout(() => {
      const start = performance.now()
      const changed = [...this.#nodes.values()].filter(update)
      this.#poll(
        intervalMs,
        Math.max(intervalMs, (performance.now() - start) * 9)
      )
      this.#onChange(changed.map((node) => node.path))
    }, delayMs).unref()
  }

  #scheduleChildren({children = new Set()}: PathNode): void {
    for (const child of children) this.#schedule(child, false)
  }

  #schedule(node: PathNode, wasRenamed: boolean): void {
    if (!this.#pending.get(node)) this.#pending.set(node, wasRenamed)
    this.#debounce ??= setTimeout(() => this.#flush(), debounceMs).unref()
    this.#debounce.refresh()
  }

  #flush(): void {
    const changed = new Set(this.#changed)
    const pending = new Map(this.#pending)
    const replaced = new Set<PathNode>()
    this.#pending.clear()
    this.#changed.clear()

    const check = (node: PathNode, wasRenamed: boolean): void => {
      if (replaced.has(node)) return
      const {children = [], watching} = node

      // It may be another directory now, which the old watchers do not see.
      if (
        wasRenamed ||
        (watching && watching.identity !== identityOf(node.path))
      ) {
        replaced.add(node)
        if (watching) this.#watch(node)
        for (const child of children) check(child, true)
      }

      if (update(node)) changed.add(node.path)
    }

    for (const [node, wasRenamed] of pending) check(node, wasRenamed)

    if (this.#eventCount >= eventsPerFullCheck) {
      for (const node of this.#nodes.values()) check(node, false)
    }

    this.#eventCount = 0
    this.#onChange([...changed])
  }
}

/** Look at a path again, and return whether it has changed. */
function update(node: PathNode): boolean {
  const {path: file, state} = node
  if (!state || !hasChanged(file, state)) return false
  node.state = stateOf(file)
  return true
}

/** Empty unless the path leads to a directory. */
function identityOf(directory: string): string {
  const stats = statsOf(directory)
  return stats?.isDirectory() ? `${stats.dev},${stats.ino}` : ''
}
