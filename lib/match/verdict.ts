/** Verdict flag: keep this file. */
export const INCLUDE = 1

/** Verdict flag: stay out of this directory, in a downward search. */
export const SKIP = 2

/** Verdict flag: end the search after this file. */
export const EXIT = 4

/** `EXIT`, under the name that vfile-find-up gives it. */
export const BREAK: typeof EXIT = EXIT

/** Turn whatever a test returned into flags. */
export function toFlags(verdict: unknown): number {
  if (typeof verdict === 'number') return verdict
  if (!verdict) return 0
  if (!isPlainObject(verdict)) return INCLUDE

  return (
    (verdict.include ? INCLUDE : 0) |
    (verdict.skip ? SKIP : 0) |
    (verdict.break ? EXIT : 0)
  )
}

/** Also true of objects from another realm, such as a test runner's. */
function isPlainObject(value: unknown): value is Record<string, unknown> {
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}
