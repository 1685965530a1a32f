import {abortable} from './abort.js'

/**
 * Work that is written once for sync and async: `yield* wait(value)` stands
 * where `await value` would. A task that meets no promise runs in one go.
 */
export type Task<Result> = Generator<Promise<unknown>, Result, unknown>

export type Awaitable<Value> = Promise<Value> | Value

/** By shape: a promise may be of another realm, or `Promise` be replaced. */
export function isPending<Value>(
  value: Awaitable<Value>
): value is Promise<Value> {
  return typeof (value as Promise<Value> | undefined)?.then === 'function'
}

export function* wait<Value>(value: Awaitable<Value>): Task<Value> {
  return isPending(value) ? ((yield value) as Value) : value
}

/** Go on with a value, now or when it is there. That costs less than a task. */
export function after<Value, Result>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Result>
): Awaitable<Result> {
  return isPending(value) ? value.then(next) : next(value)
}

/** Run a task. That gives a promise only if the task has to wait. */
export function run<Result>(
  task: Task<Result>,
  signal?: AbortSignal
): Awaitable<Result> {
  signal?.throwIfAborted()
  const step = task.next()
  return step.done ? step.value : abortable(drive(task, step, signal), signal)
}

async function drive<Result>(
  task: Task<Result>,
  step: IteratorResult<Promise<unknown>, Result>,
  signal: AbortSignal | undefined
): Promise<Result> {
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

/** Check what a caller's function returned: a sync search cannot wait. */
export function returned(name: string, value: unknown, sync: boolean): unknown {
  if (!sync || !isPending(value)) return value

  Promise.resolve(value).catch(ignore)
  throw new TypeError(
    `Expected \`${name}\` to return its result in a sync search, got a promise`
  )
}

/**
 * Turn what `work` gives or throws into a promise. An `async` function would
 * too, but holds more memory while it waits, which thousands of searches feel.
 */
export function attempt<Result>(
  work: () => Awaitable<Result>
): Promise<Result> {
  try {
    return Promise.resolve(work())
  } catch (error) {
    return Promise.reject(error)
  }
}

/** For a rejection that is reported elsewhere, or that nobody waits for. */
export function ignore(): undefined {}
