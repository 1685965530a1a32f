// A user's `parse`, `transform` or loader may call a finder, for example to load
// the config that another one extends. This tells a look-up which call it is made
// from, so that its record can join that call's. It also detects two configs that
// need each other, which would wait forever.

import type {AsyncLocalStorage} from 'node:async_hooks'
import {builtin} from '../builtins.js'
import type {PathCache} from '../cache/path-cache.js'
import type {StatCache} from '../cache/stat-cache.js'
import type {DependencyRecord} from '../dependencies/record.js'
import {isPromise} from '../fs/task.js'
import type {Awaitable} from '../fs/task.js'
import type {Settings} from './settings.js'

/** A call of a user's function that has not finished. */
export interface UserCall {
  /** The function, as error messages name it. */
  readonly name: string
  /** The file that it was called for. */
  readonly path: string
  readonly record: DependencyRecord
  /** The finder that called it. */
  readonly owner: Owner
}

/** What a load needs of its finder. */
export interface Owner {
  readonly settings: Settings
  /** It caches disk calls and answers in a `PathCache`, or disk calls in a `StatCache`. */
  readonly cache: PathCache | StatCache
  /** Finders that have the same one load each other's configs, so a cycle can span them. */
  readonly cycleScope: object
}

interface RunningCall extends UserCall {
  readonly parent: RunningCall | undefined
  /** The configs that it has asked its own finder for. */
  readonly waitsFor: Set<string>
}

interface Calls {
  readonly storage: AsyncLocalStorage<RunningCall>
  readonly running: Set<RunningCall>
}

/** A function may call a finder of another entry point, or of another copy of this package. */
const key: unique symbol = Symbol.for('vfile-seek.user-calls.2')
const shared = globalThis as {[key]?: Calls}

/** Run `work`, and track the call until it has finished. */
export function trackCall<Value>(
  given: UserCall,
  work: () => Awaitable<Value>,
  onFinish: () => void
): Awaitable<Value> {
  const {running, storage} = (shared[key] ??= {
    running: new Set(),
    storage: new (builtin<typeof import('node:async_hooks')>(
      'node:async_hooks'
    ).AsyncLocalStorage)()
  })
  const call = {...given, parent: currentCall(), waitsFor: new Set<string>()}
  let value: Awaitable<Value> | undefined
  running.add(call)

  function finish(): void {
    running.delete(call)
    onFinish()
    // An enabled `AsyncLocalStorage` slows down every promise in the process.
    if (running.size === 0) storage.disable()
  }

  try {
    value = storage.run(call, work)
    return isPromise(value) ? Promise.resolve(value).finally(finish) : value
  } finally {
    if (!isPromise(value)) finish()
  }
}

/** The call that the current code runs in, if any. */
export function currentCall(): RunningCall | undefined {
  const calls = shared[key]
  const call = calls?.running.size ? calls.storage.getStore() : undefined
  return call && calls?.running.has(call) ? call : undefined
}

/** The name of the function that the config at `path` is waiting for. */
export function functionRunningFor(owner: Owner, path: string): string {
  const call = callsOf(owner).findLast((each) => each.path === path)
  return call?.name ?? 'parse'
}

/** Note that `caller` waits for the config at `path`. Throws if that closes a cycle. */
export function addWait(caller: UserCall, owner: Owner, path: string): void {
  const calls = callsOf(owner)
  let own = caller as RunningCall | undefined
  // The way back to this finder may lead through others.
  while (own && !calls.includes(own)) own = own.parent
  if (!own) return

  const reachable = new Set([path])

  for (const each of reachable) {
    if (each === own.path) {
      throw new Error(
        `\`${own.name}\` asked for \`${path}\`, which cannot be loaded before this config is`
      )
    }

    for (const call of calls.filter((other) => other.path === each)) {
      for (const next of call.waitsFor) reachable.add(next)
    }
  }

  own.waitsFor.add(path)
}

function callsOf({cycleScope}: Owner): Array<RunningCall> {
  const running = [...(shared[key] as Calls).running]
  return running.filter((call) => call.owner.cycleScope === cycleScope)
}
