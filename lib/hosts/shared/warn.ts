export type OnError = (error: unknown) => void

/** An integration never fails a build. It tells of its first error, and goes on. */
export function toWarnOnce(warn: (text: string) => void): OnError {
  let hasWarned = false

  return (error) => {
    const reason = Object(error).message ?? error
    if (hasWarned) return
    hasWarned = true
    warn(`vfile-seek: pages may not follow a change to their config: ${reason}`)
  }
}
