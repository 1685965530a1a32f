// Failures that say nothing lasting about a config.

/** Registered, as the plugin may get a finder from another bundle. */
const mark: unique symbol = Symbol.for('vfile-seek.needs-async')

/** Mark the error of a sync method as one that the async method would not have. */
export function needingAsync<Failure extends object>(error: Failure): Failure {
  return Object.defineProperty(error, mark, {value: true})
}

export function needsAsync(error: unknown): boolean {
  return causesOf(error).some((each) => mark in each)
}

/** Whether another try may go better, as after an `EMFILE`. */
export function isTransient(error: unknown): boolean {
  return causesOf(error).some(
    (each) => mark in each || /^E[A-Z\d]+$/.test(String(each.code))
  )
}

/** An error, its cause, and so on. */
export function causesOf(error: unknown): Array<NodeJS.ErrnoException> {
  const causes = new Set<Error>()
  let each = error as Error

  while (typeof each === 'object' && each && !causes.has(each)) {
    causes.add(each)
    each = each.cause as Error
  }

  return [...causes]
}
