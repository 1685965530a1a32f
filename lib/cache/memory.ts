import {isPending} from '../disk/task.js'
import type {Awaitable} from '../disk/task.js'

/** One thing that is remembered of a path. */
export interface Fact {
  /** Its promise while it is under way, so that callers share that. */
  value: unknown
  weight: number
  /** The path as `fold` gives it, once it is known to hold no link. */
  direct: string | undefined
}

/**
 * Values by topic and path, up to a weight of `max`. An array weighs one more
 * for each of its members. Past `max` all is dropped, which costs less to keep
 * track of than the order of use.
 */
export class Memory {
  readonly #max: number
  readonly #topics = new Map<string, Map<string, Fact>>()
  #weight = 0
  #changes = 0

  constructor(max = 100_000) {
    this.#max = max
  }

  /**
   * What is remembered, or else what `ask` gives. Failures are not kept, and
   * with `keep: false` a value is only shared while it is under way.
   */
  recall<Value>(
    topic: string,
    path: string,
    sync: boolean,
    ask: () => Awaitable<Value>,
    keep = true
  ): Awaitable<Value> {
    const known = this.#topics.get(topic)?.get(path)

    if (known && !(sync && isPending(known.value))) {
      return known.value as Awaitable<Value>
    }

    const changes = this.#changes
    const value = ask()
    // A caller's function may have reported a change from within `ask`.
    if (changes !== this.#changes) return value

    if (isPending(value)) this.#await(topic, path, value, keep)
    else if (keep) this.#set(topic, path, value)
    return value
  }

  /** Drop the facts that `isStale` picks. */
  drop(isStale: (topic: string, path: string, fact: Fact) => boolean): void {
    this.#changes++

    for (const [topic, facts] of this.#topics) {
      for (const [path, fact] of facts) {
        if (isStale(topic, path, fact)) this.#delete(topic, path)
      }
    }
  }

  clear(): void {
    this.#changes++
    this.#empty()
  }

  #await(
    topic: string,
    path: string,
    promise: Promise<unknown>,
    keep: boolean
  ): void {
    this.#set(topic, path, promise)

    const settle = (kept: boolean, value?: unknown): void => {
      const fact = this.#topics.get(topic)?.get(path)
      // A fact that was dropped while it was under way has to stay dropped.
      if (fact?.value !== promise) return
      if (!kept) this.#delete(topic, path)
      else if (Array.isArray(value)) this.#set(topic, path, value)
      else fact.value = value
    }

    promise.then(
      (value) => settle(keep, value),
      () => settle(false)
    )
  }

  #set(topic: string, path: string, value: unknown): void {
    const weight = Array.isArray(value) ? value.length + 1 : 1
    this.#delete(topic, path)
    if (weight > this.#max) return
    if (this.#weight + weight > this.#max) this.#empty()

    let facts = this.#topics.get(topic)
    if (!facts) this.#topics.set(topic, (facts = new Map()))
    facts.set(path, {value, weight, direct: undefined})
    this.#weight += weight
  }

  #delete(topic: string, path: string): void {
    const facts = this.#topics.get(topic)
    const fact = facts?.get(path)
    if (!facts || !fact) return

    this.#weight -= fact.weight
    facts.delete(path)
    if (facts.size === 0) this.#topics.delete(topic)
  }

  #empty(): void {
    this.#topics.clear()
    this.#weight = 0
  }
}
