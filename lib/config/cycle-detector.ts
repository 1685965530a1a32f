// A user's `parse` function may call its own finder, for example to load the
// config that another one extends. If two configs need each other, both calls
// would wait forever. This detects such a cycle, so that they throw instead.

import {AsyncLocalStorage} from 'node:async_hooks'
import {isPromise} from '../async/task.js'
import type {Awaitable} from '../async/task.js'

/** A call of `parse` that has not finished. */
export interface ParseCall {
  readonly path: string
  /** The configs that it has asked the finder for. */
  readonly dependencies: Set<string>
}

export class CycleDetector {
  readonly #storage = new AsyncLocalStorage<ParseCall>()
  readonly #running = new Set<ParseCall>()
  /** For `explain`: the dependencies of finished calls that had any, by path. */
  readonly #finished = new Map<string, ReadonlySet<string>>()

  /** The call of `parse` that the current code runs in, if any. */
  get current(): ParseCall | undefined {
    const call = this.#running.size > 0 && this.#storage.getStore()
    return call && this.#running.has(call) ? call : undefined
  }

  /** Call `parse` for the config at `path`, and track it until it has finished. */
  track(path: string, parse: () => unknown): Awaitable<unknown> {
    const call: ParseCall = {path, dependencies: new Set()}
    let value: unknown
    this.#running.add(call)

    const finish = (): void => {
      this.#running.delete(call)
      if (call.dependencies.size > 0) {
        this.#finished.set(path, call.dependencies)
      } else this.#finished.delete(path)
      // An enabled `AsyncLocalStorage` slows down every promise in the process.
      if (this.#running.size === 0) this.#storage.disable()
    }

    try {
      value = this.#storage.run(call, parse)
      return isPromise(value) ? Promise.resolve(value).finally(finish) : value
    } finally {
      if (!isPromise(value)) finish()
    }
  }

  /** The configs that the last `parse` of `path` asked the finder for. */
  dependenciesOf(path: string): Iterable<string> {
    return this.#finished.get(path) ?? []
  }

  /** Record that `caller` needs the config at `path`. Throws if that closes a cycle. */
  addDependency(caller: ParseCall, path: string): void {
    const reachable = new Set([path])

    for (const each of reachable) {
      if (each === caller.path) {
        throw new Error(
          `\`parse\` asked for \`${path}\`, which cannot be loaded before this config is`
        )
      }

      for (const call of this.#running) {
        if (call.path !== each) continue
        for (const next of call.dependencies) reachable.add(next)
      }
    }

    caller.dependencies.add(path)
  }
}
