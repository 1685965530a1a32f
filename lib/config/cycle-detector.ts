// A caller's `parse` may ask its own finder for other configs.

import {AsyncLocalStorage} from 'node:async_hooks'
import {isPromise} from '../async/task.js'
import type {Awaitable} from '../async/task.js'

/** One call of `parse` that has not ended. */
export interface Parsing {
  readonly path: string
  /** The configs that it has asked for. */
  readonly needs: Set<string>
}

/** Knows which `parse` a call comes from, so that a circle fails and does not hang. */
export class CycleDetector {
  readonly #current = new AsyncLocalStorage<Parsing>()
  readonly #running = new Set<Parsing>()

  /** The `parse` that the caller is in. */
  get caller(): Parsing | undefined {
    const parsing = this.#running.size > 0 && this.#current.getStore()
    return parsing && this.#running.has(parsing) ? parsing : undefined
  }

  parse(path: string, work: () => unknown): Awaitable<unknown> {
    const parsing: Parsing = {path, needs: new Set()}
    let value: unknown
    this.#running.add(parsing)

    const end = (): void => {
      this.#running.delete(parsing)
      // While it is on, each promise of the process is slower.
      if (this.#running.size === 0) this.#current.disable()
    }

    try {
      value = this.#current.run(parsing, work)
      return isPromise(value) ? Promise.resolve(value).finally(end) : value
    } finally {
      if (!isPromise(value)) end()
    }
  }

  /** Note that `caller` needs a config, and throw if that needs `caller`. */
  need(caller: Parsing, path: string): void {
    const reached = new Set([path])

    for (const each of reached) {
      if (each === caller.path) {
        throw new Error(
          `\`parse\` asked for \`${path}\`, which cannot be loaded before this config is`
        )
      }

      for (const parsing of this.#running) {
        if (parsing.path !== each) continue
        for (const next of parsing.needs) reached.add(next)
      }
    }

    caller.needs.add(path)
  }
}
