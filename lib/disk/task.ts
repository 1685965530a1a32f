/**
 * Work that is written once for sync and async. `yield` stands where `await`
 * would: a task yields a value or a promise, and is resumed with the value.
 */
export type Task<Result> = Generator<unknown, Result, unknown>

export type Awaitable<Value> = Promise<Value> | Value

/** Run a task. Unless it is `sync`, that gives a promise. */
export function run<Result>(
  task: Task<Result>,
  sync: boolean,
  signal?: AbortSignal
): Awaitable<Result> {
  return sync ? runSync(task, signal) : runAsync(task, signal)
}

function runSync<Result>(
  task: Task<Result>,
  signal: AbortSignal | undefined
): Result {
  let value: unknown

  while (true) {
    signal?.throwIfAborted()
    const step = task.next(value)
    if (step.done) return step.value
    value = step.value
  }
}

/** An abort rejects at once, whatever the task is waiting for. */
function runAsync<Result>(
  task: Task<Result>,
  signal: AbortSignal | undefined
): Promise<Result> {
  if (!signal) return drive(task, signal)

  return new Promise((resolve, reject) => {
    const release = onAbort(signal, reject)
    drive(task, signal).finally(release).then(resolve, reject)
  })
}

/** Make what a caller's function returned ready for `yield`. */
export function returned(name: string, value: unknown, sync: boolean): unknown {
  if (typeof (value as PromiseLike<unknown> | undefined)?.then !== 'function') {
    return value
  }

  const promise = Promise.resolve(value)
  if (!sync) return promise

  promise.catch(ignore)
  throw new TypeError(
    `Expected \`${name}\` to return its result in a sync search, got a promise`
  )
}

/**
 * Turn what `work` throws into a rejection. An `async` function would too, but
 * holds more memory while it waits, which thousands of searches at once feel.
 */
export function attempt<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return work()
  } catch (error) {
    return Promise.reject(error)
  }
}

/** For a rejection that is reported elsewhere, or that nobody waits for. */
export function ignore(): undefined {}

async function drive<Result>(
  task: Task<Result>,
  signal: AbortSignal | undefined
): Promise<Result> {
  let resume: 'next' | 'throw' = 'next'
  let value: unknown

  while (true) {
    signal?.throwIfAborted()
    const step: IteratorResult<unknown, Result> = task[resume](value)
    if (step.done) return step.value

    try {
      value = step.value instanceof Promise ? await step.value : step.value
      resume = 'next'
    } catch (error) {
      value = error
      resume = 'throw'
    }
  }
}

type Reject = (reason: unknown) => void

// One listener serves all searches of a signal: Node.js warns from the 11th on.
const waiting = new WeakMap<AbortSignal, Set<Reject>>()

function onAbort(signal: AbortSignal, reject: Reject): () => void {
  const rejects = waiting.get(signal) ?? new Set<Reject>()

  if (!waiting.has(signal)) {
    waiting.set(signal, rejects)
    signal.addEventListener('abort', () => {
      for (const each of rejects) each(signal.reason)
    })
  }

  rejects.add(reject)
  return () => rejects.delete(reject)
}
