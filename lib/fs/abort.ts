type Reject = (reason: unknown) => void

// All promises that wait on one signal share one listener, because Node.js
// prints a warning when a signal has more than ten.
const waiting = new WeakMap<AbortSignal, Set<Reject>>()

/** Return a promise that settles like `promise`, or rejects when the signal aborts. */
export function abortable<Value>(
  promise: Promise<Value>,
  signal: AbortSignal | undefined
): Promise<Value> {
  if (!signal) return promise

  return new Promise((resolve, reject) => {
    if (signal.aborted) reject(signal.reason)
    else subscribe(signal, reject)
    promise.finally(() => unsubscribe(signal, reject)).then(resolve, reject)
  })
}

function subscribe(signal: AbortSignal, reject: Reject): void {
  const rejects = waiting.get(signal) ?? new Set()
  if (rejects.size === 0) signal.addEventListener('abort', onAbort)
  waiting.set(signal, rejects.add(reject))
}

/**
 * The last subscriber removes the listener. A signal from `AbortSignal.any` is
 * not garbage collected while it has one.
 */
function unsubscribe(signal: AbortSignal, reject: Reject): void {
  const rejects = waiting.get(signal)
  if (!rejects?.delete(reject) || rejects.size > 0) return
  signal.removeEventListener('abort', onAbort)
}

function onAbort(this: AbortSignal): void {
  for (const reject of waiting.get(this) as Set<Reject>) {
    unsubscribe(this, reject)
    reject(this.reason)
  }
}
