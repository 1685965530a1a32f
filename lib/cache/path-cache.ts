// A cache of values by key and path. It is the one data structure behind every
// cache that `invalidate` can update. A config look-up uses three kinds of entry:
//
// | cache   | key and path         | value                  | dropped by a change    |
// | ------- | -------------------- | ---------------------- | ---------------------- |
// | disk    | operation, path      | what the call returned | at or above that path  |
// | answers | search, directory    | the hits from there    | anywhere               |
// | configs | whole or field, path | the parsed config      | at or above that path  |
//
// They are defined in `cached-disk.ts`, `walk/up.ts` and `config/cache.ts`.
// While a value is being computed its promise is stored, so that concurrent
// callers share the work. Errors are never stored.

import {isPromise} from '../async/task.js'
import type {Awaitable} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import {PathTree} from './path-tree.js'
import type {PathNode} from './path-tree.js'

/** Names one kind of cached value, and gives it a type. */
export interface CacheKey<Value> {
  readonly name: string
  /**
   * Which change makes a value stale: one to the path's own directory entry,
   * also one to its target if it is a symlink, or any change at all.
   */
  readonly dependsOn: 'anything' | 'entry' | 'target'
  /** Whether to store a value. If not, it is only shared while it is pending. */
  readonly keep?: (value: Value) => boolean
  /** How much a value counts towards `max`. Default: `1`. */
  readonly weigh?: (value: Value) => number
  /** The file type of the path, if the value shows it. */
  readonly fileType?: (value: Value) => FileType | 'absent'
}

/** The search that wants a value. */
export type Caller = Pick<Disk, 'signal' | 'sync'>

interface CacheEntry {
  readonly key: CacheKey<never>
  /** The value, or its promise while it is pending. */
  readonly value: unknown
  readonly weight: number
  /** The search that is computing the value, while it is pending. */
  readonly pendingFor: Caller | undefined
}

/** Entries by key name and path, with their total weight. */
class EntryTable {
  readonly byName: Map<string, Map<string, CacheEntry>> = new Map()
  weight = 0

  get(name: string, path: string): CacheEntry | undefined {
    return this.byName.get(name)?.get(path)
  }

  set(name: string, path: string, entry: CacheEntry): void {
    let byPath = this.byName.get(name)
    if (!byPath) this.byName.set(name, (byPath = new Map()))
    this.weight += entry.weight - (byPath.get(path)?.weight ?? 0)
    byPath.set(path, entry)
  }

  delete(name: string, path: string): void {
    const byPath = this.byName.get(name)
    const entry = byPath?.get(path)
    if (!byPath || !entry) return

    this.weight -= entry.weight
    byPath.delete(path)
    if (byPath.size === 0) this.byName.delete(name)
  }
}

/**
 * When the total weight exceeds `max`, the whole cache is emptied. That is
 * cheaper than tracking which entries were used least recently.
 */
export class PathCache {
  readonly #max: number
  #tree: PathTree | undefined
  /** The entries that depend only on their own path. */
  #local = new EntryTable()
  /** The entries that depend on anything. Every change drops all of them. */
  #derived = new EntryTable()
  #changeCount = 0

  constructor(max = 100_000) {
    this.#max = max
  }

  /** An index of the paths of local entries. It is built on the first invalidation. */
  get tree(): PathTree {
    if (this.#tree) return this.#tree
    this.#tree = new PathTree()

    for (const byPath of this.#local.byName.values()) {
      for (const [path, entry] of byPath) this.#addToTree(path, entry)
    }

    return this.#tree
  }

  /** Return the cached value, or call `compute` and cache what it returns. */
  getOrCompute<Value>(
    key: CacheKey<Value>,
    path: string,
    caller: Caller,
    compute: () => Awaitable<Value>
  ): Awaitable<Value> {
    const entry = this.#table(key).get(key.name, path)
    if (entry && canUse(entry, caller)) return entry.value as Awaitable<Value>

    const changeCount = this.#changeCount
    const value = compute()
    // A user's function may have called `invalidate` from inside `compute`.
    if (changeCount !== this.#changeCount) return value

    if (isPromise(value)) this.#setPending(key, path, value, caller)
    else this.#setValue(key, path, value)
    return value
  }

  /** Return the cached value or its promise, without computing it. */
  get<Value>(key: CacheKey<Value>, path: string): Awaitable<Value> | undefined {
    return this.#table(key).get(key.name, path)?.value as Awaitable<Value>
  }

  /**
   * Drop the entries of `subtrees` with everything below them, the entries of
   * `ancestors` alone, and all entries that depend on anything.
   */
  drop(
    subtrees: ReadonlyArray<PathNode>,
    ancestors: ReadonlyArray<PathNode> = []
  ): void {
    this.#changeCount++
    if (this.#derived.weight > 0) this.#derived = new EntryTable()
    const removed = subtrees.flatMap((node) => this.tree.remove(node))

    for (const name of this.#local.byName.keys()) {
      for (const {path} of removed) this.#local.delete(name, path)
      for (const {path} of ancestors) this.#local.delete(name, path)
    }

    for (const node of subtrees) this.#prune(node.parent)
    for (const node of ancestors) this.#prune(node)
  }

  clear(): void {
    this.#changeCount++
    this.#empty()
  }

  #setPending<Value>(
    key: CacheKey<Value>,
    path: string,
    promise: Promise<Value>,
    caller: Caller
  ): void {
    const entry = {key, value: promise, weight: 1, pendingFor: caller}
    // If the entry is dropped while it is pending, its value may be stale.
    const isCurrent = (): boolean =>
      this.#table(key).get(key.name, path) === entry
    this.#set(key, path, entry)

    promise.then(
      (value) => isCurrent() && this.#setValue(key, path, value),
      () => isCurrent() && this.#delete(key, path)
    )
  }

  #setValue<Value>(key: CacheKey<Value>, path: string, value: Value): void {
    if (key.keep?.(value) === false) return this.#delete(key, path)
    const weight = key.weigh?.(value) ?? 1
    this.#set(key, path, {key, value, weight, pendingFor: undefined})
  }

  #set<Value>(key: CacheKey<Value>, path: string, entry: CacheEntry): void {
    if (entry.weight > this.#max) return this.#delete(key, path)
    this.#table(key).set(key.name, path, entry)

    if (this.#local.weight + this.#derived.weight > this.#max) {
      this.#empty()
      this.#table(key).set(key.name, path, entry)
    }

    if (key.dependsOn !== 'anything') this.#addToTree(path, entry)
  }

  #addToTree(path: string, {key, pendingFor, value}: CacheEntry): void {
    this.#tree?.add(path, key.dependsOn === 'target')

    if (key.fileType && !pendingFor) {
      this.#tree?.setType(path, key.fileType(value as never))
    }
  }

  #delete<Value>(key: CacheKey<Value>, path: string): void {
    this.#table(key).delete(key.name, path)
    this.#prune(this.#tree?.get(path))
  }

  /** Remove nodes that lead to no entry. They have no weight, so `max` would not bound them. */
  #prune(node: PathNode | undefined): void {
    while (node && this.tree.get(node.path) && !node.children?.size) {
      for (const byPath of this.#local.byName.values()) {
        if (byPath.has(node.path)) return
      }

      this.tree.remove(node)
      node = node.parent
    }
  }

  #table<Value>(key: CacheKey<Value>): EntryTable {
    return key.dependsOn === 'anything' ? this.#derived : this.#local
  }

  #empty(): void {
    this.#tree = undefined
    this.#local = new EntryTable()
    this.#derived = new EntryTable()
  }
}

/**
 * A pending entry is of no use to a sync caller if an async search started it.
 * Nor is it if that search was aborted, because its disk call may be hanging.
 */
function canUse({pendingFor}: CacheEntry, caller: Caller): boolean {
  if (!pendingFor) return true
  return !pendingFor.signal?.aborted && (pendingFor.sync || !caller.sync)
}
