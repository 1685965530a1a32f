// Lets one piece of code serve both the sync and the async API. The code is a
// generator that has `yield* wait(value)` where an async function would have
// `await value`. `run` drives it: synchronously for as long as it meets no
// promise, and asynchronously from the first promise on.

import {abortable} from './abort.js'

/** A generator that yields the promises it has to wait for. */
export type Task<Value> = Generator<Promise<unknown>, Value, unknown>

export type Awaitable<Value> = Promise<Value> | Value

/** The search that a task runs for. */
export interface Caller {
  /** A sync search never waits for a promise. */
  readonly sync: boolean
  readonly signal?: AbortSignal | undefined
}

/**
 * Checks for `then` and not with `instanceof`: the promise may come from
 * another realm, or a library may have replaced the global `Promise`.
 */
export function isPromise<Value>(
  value: Awaitable<Value>
): value is Promise<Value> {
  return typeof (value as Promise<Value> | undefined)?.then === 'function'
}

/** The `await` of a task. */
export function* wait<Value>(value: Awaitable<Value>): Task<Value> {
  return isPromise(value) ? ((yield value) as Value) : value
}

/** Wait for what `work` returns or throws, as `Promise.allSettled` does. */
export function* settle<Value>(
  work: () => Awaitable<Value>
): Task<{value: Value} | {error: unknown}> {
  try {
    return {value: yield* wait(work())}
  } catch (error) {
    return {error}
  }
}

/** Like `promise.then`, but calls `next` at once for a plain value. Cheaper than a task. */
export function after<Value, Next>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Next>
): Awaitable<Next> {
  return isPromise(value) ? value.then(next) : next(value)
}

/** Run a task. Returns a promise only if the task has to wait for one. */
export function run<Value>(
  task: Task<Value>,
  signal?: AbortSignal
): Awaitable<Value> {
  signal?.throwIfAborted()
  const step = task.next()
  return step.done
    ? step.value
    : abortable(runAsync(task, step, signal), signal)
}

async function runAsync<Value>(
  task: Task<Value>,
  step: IteratorResult<Promise<unknown>, Value>,
  signal: AbortSignal | undefined
): Promise<Value> {
  while (!step.done) {
    let resume: 'next' | 'throw' = 'next'
    let value: unknown

    try {
      value = await step.value
    } catch (error) {
      value = error
      resume = 'throw'
    }

    signal?.throwIfAborted()
    step = task[resume](value)
  }

  return step.value
}

/** The error for a sync search to which the user's function `name` has returned a promise. */
export function promiseInSyncError(
  name: string,
  promise: Promise<unknown>
): TypeError {
  Promise.resolve(promise).catch(noop)
  return new TypeError(
    `Expected \`${name}\` to return its result in a sync search, got a promise`
  )
}

/**
 * Turn what `work` returns or throws into a promise. An `async` function does
 * the same, but uses more memory while it waits, which adds up when thousands
 * of searches run at once.
 */
export function toPromise<Value>(work: () => Awaitable<Value>): Promise<Value> {
  try {
    return Promise.resolve(work())
  } catch (error) {
    return Promise.reject(error)
  }
}

/** Pass this to `catch` to suppress an unhandled rejection. */
export function noop(): undefined {}

/**
 * Wait for what the user's function `name` returned. Throws if that is a
 * promise in a sync search, or if the function aborted the search.
 */
export function* awaitCallback(
  {signal, sync}: Caller,
  name: string,
  returned: unknown
): Task<unknown> {
  if (sync && isPromise(returned)) throw promiseInSyncError(name, returned)
  const value = yield* wait(returned)
  signal?.throwIfAborted()
  return value
}
