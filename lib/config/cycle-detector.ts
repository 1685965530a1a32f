// A user's `parse` or `transform` may call its own finder, for example to load
// the config that another one extends. If two configs need each other, both calls
// would wait forever. This detects such a cycle, so that they throw instead.

import {AsyncLocalStorage} from 'node:async_hooks'
import {isPromise} from '../async/task.js'
import type {Awaitable} from '../async/task.js'

export type UserFunction = 'parse' | 'transform'

/** A call of a user's function that has not finished. */
export interface UserCall {
  readonly name: UserFunction
  readonly path: string
  /** The configs that it has asked the finder for. */
  readonly dependencies: Set<string>
}

export class CycleDetector {
  readonly #storage = new AsyncLocalStorage<UserCall>()
  readonly #running = new Set<UserCall>()
  /** For `explain`: the dependencies of finished calls that had any, by path. */
  readonly #finished: Record<UserFunction, Map<string, ReadonlySet<string>>> = {
    parse: new Map(),
    transform: new Map()
  }

  /** The call that the current code runs in, if any. */
  get current(): UserCall | undefined {
    const call = this.#running.size > 0 && this.#storage.getStore()
    return call && this.#running.has(call) ? call : undefined
  }

  /** Call a user's function for the config at `path`, and track it until it has finished. */
  track(
    name: UserFunction,
    path: string,
    work: () => unknown
  ): Awaitable<unknown> {
    const call: UserCall = {name, path, dependencies: new Set()}
    const finished = this.#finished[name]
    let value: unknown
    this.#running.add(call)

    const finish = (): void => {
      this.#running.delete(call)
      if (call.dependencies.size > 0) finished.set(path, call.dependencies)
      else finished.delete(path)
      // An enabled `AsyncLocalStorage` slows down every promise in the process.
      if (this.#running.size === 0) this.#storage.disable()
    }

    try {
      value = this.#storage.run(call, work)
      return isPromise(value) ? Promise.resolve(value).finally(finish) : value
    } finally {
      if (!isPromise(value)) finish()
    }
  }

  /** The function that the config at `path` is waiting for. */
  functionRunningFor(path: string): UserFunction {
    const call = [...this.#running].findLast((each) => each.path === path)
    return call?.name === 'transform' ? 'transform' : 'parse'
  }

  /** The configs that the last `parse` and `transform` of `path` asked the finder for. */
  dependenciesOf(path: string): Array<string> {
    const {parse, transform} = this.#finished
    return [...(parse.get(path) ?? []), ...(transform.get(path) ?? [])]
  }

  /** Record that `caller` needs the config at `path`. Throws if that closes a cycle. */
  addDependency(caller: UserCall, path: string): void {
    const reachable = new Set([path])

    for (const each of reachable) {
      if (each === caller.path) {
        throw new Error(
          `\`${caller.name}\` asked for \`${path}\`, which cannot be loaded before this config is`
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
