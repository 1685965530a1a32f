// A cache of values by key and path, which does not notice changes on disk.
// A config look-up uses three kinds of entry:
//
// | key and path         | value                  | defined in        |
// | -------------------- | ---------------------- | ----------------- |
// | operation, path      | what the call returned | `cached-disk.ts`  |
// | search, directory    | the hits from there    | `search/up.ts`    |
// | whole or field, path | the parsed config      | `config/store.ts` |
//
// While a value is being computed its promise is stored, so that concurrent
// callers share the work. Errors are never stored.

import {isPromise} from '../fs/task.js'
import type {Awaitable, Caller} from '../fs/task.js'

/** Names one kind of cached value, and gives it a type. */
export interface CacheKey<Value> {
  readonly name: string
  /** Whether to store a value. If not, it is only shared while it is pending. */
  readonly keep?: (value: Value) => boolean
  /** How much a value counts towards `max`. Default: `1`. */
  readonly weigh?: (value: Value) => number
}

interface CacheEntry {
  /** The value, or its promise while it is pending. */
  readonly value: unknown
  readonly weight: number
  /** The search that is computing the value, while it is pending. */
  readonly pendingFor: Caller | undefined
}

/**
 * When the total weight exceeds `max`, the whole cache is emptied. That is
 * cheaper than tracking which entries were used least recently.
 */
export class PathCache {
  readonly #max: number
  /** By the name of the key, and then by path. */
  readonly #entries = new Map<string, Map<string, CacheEntry>>()
  #weight = 0
  /** The number of calls to `clear` and `dropStale`. */
  #invalidations = 0

  constructor(max = 100_000) {
    this.#max = max
  }

  /** Return the cached value, or call `compute` and cache what it returns. */
  getOrCompute<Value>(
    key: CacheKey<Value>,
    path: string,
    caller: Caller,
    compute: () => Awaitable<Value>
  ): Awaitable<Value> {
    const entry = this.#get(key.name, path)
    if (entry && canUse(entry, caller)) return entry.value as Awaitable<Value>

    const invalidations = this.#invalidations
    const value = compute()
    // A user's function may have called `invalidate` from inside `compute`.
    if (invalidations !== this.#invalidations) return value

    if (isPromise(value)) this.#setPending(key, path, value, caller)
    else this.#setValue(key, path, value)
    return value
  }

  /** Return the cached value or its promise, without computing it. */
  get<Value>(key: CacheKey<Value>, path: string): Awaitable<Value> | undefined {
    return this.#get(key.name, path)?.value as Awaitable<Value>
  }

  /** Drop the values that are stale, and those that are pending, which cannot be checked. */
  dropStale(isStale: (value: unknown) => boolean): void {
    this.#invalidations++

    for (const [name, byPath] of this.#entries) {
      for (const [path, {pendingFor, value}] of byPath) {
        if (pendingFor || isStale(value)) this.#delete(name, path)
      }
    }
  }

  clear(): void {
    this.#invalidations++
    this.#entries.clear()
    this.#weight = 0
  }

  #setPending<Value>(
    key: CacheKey<Value>,
    path: string,
    promise: Promise<Value>,
    caller: Caller
  ): void {
    const entry = {value: promise, weight: 1, pendingFor: caller}
    // If the entry is dropped while it is pending, its value may be stale.
    const isCurrent = (): boolean => this.#get(key.name, path) === entry
    this.#set(key.name, path, entry)

    promise.then(
      (value) => isCurrent() && this.#setValue(key, path, value),
      () => isCurrent() && this.#delete(key.name, path)
    )
  }

  #setValue<Value>(key: CacheKey<Value>, path: string, value: Value): void {
    if (key.keep?.(value) === false) return this.#delete(key.name, path)
    const weight = key.weigh?.(value) ?? 1
    this.#set(key.name, path, {value, weight, pendingFor: undefined})
  }

  #get(name: string, path: string): CacheEntry | undefined {
    return this.#entries.get(name)?.get(path)
  }

  #set(name: string, path: string, entry: CacheEntry): void {
    if (entry.weight > this.#max) return this.#delete(name, path)
    this.#weight += entry.weight - (this.#get(name, path)?.weight ?? 0)

    if (this.#weight > this.#max) {
      this.clear()
      this.#weight = entry.weight
    }

    let byPath = this.#entries.get(name)
    if (!byPath) this.#entries.set(name, (byPath = new Map()))
    byPath.set(path, entry)
  }

  #delete(name: string, path: string): void {
    const byPath = this.#entries.get(name)
    this.#weight -= byPath?.get(path)?.weight ?? 0
    byPath?.delete(path)
    if (byPath?.size === 0) this.#entries.delete(name)
  }
}

/**
 * A pending entry is of no use to a sync caller if an async search started it.
 * Nor is it if that search was aborted, because its disk call may be hanging.
 * A sync search leaves one behind if a user's function has returned a promise.
 */
function canUse({pendingFor}: CacheEntry, caller: Caller): boolean {
  if (!pendingFor) return true
  return !pendingFor.signal?.aborted && (pendingFor.sync || !caller.sync)
}
