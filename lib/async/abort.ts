type Reject = (reason: unknown) => void

// One listener serves all that wait on a signal: Node.js warns from the 11th on.
const waiting = new WeakMap<AbortSignal, Set<Reject>>()

/** A promise that also rejects as soon as the signal aborts. */
export function abortable<Value>(
  promise: Promise<Value>,
  signal: AbortSignal | undefined
): Promise<Value> {
  if (!signal) return promise

  return new Promise((resolve, reject) => {
    if (signal.aborted) reject(signal.reason)
    else listen(signal, reject)
    promise.finally(() => release(signal, reject)).then(resolve, reject)
  })
}

function listen(signal: AbortSignal, reject: Reject): void {
  const rejects = waiting.get(signal) ?? new Set()
  if (rejects.size === 0) signal.addEventListener('abort', onAbort)
  waiting.set(signal, rejects.add(reject))
}

/** A listener keeps a signal from `AbortSignal.any` alive, so none may stay. */
function release(signal: AbortSignal, reject: Reject): void {
  const rejects = waiting.get(signal)
  if (!rejects?.delete(reject) || rejects.size > 0) return
  signal.removeEventListener('abort', onAbort)
}

function onAbort(this: AbortSignal): void {
  for (const reject of waiting.get(this) as Set<Reject>) {
    release(this, reject)
    reject(this.reason)
  }
}
