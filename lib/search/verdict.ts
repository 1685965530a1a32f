import {isPlainObject} from '../objects.js'

/** Return this flag from a test to include the file in the results. */
export const INCLUDE = 1

/** Return this flag from a test to not enter the directory, in a downward search. */
export const SKIP = 2

/** Return this flag from a test to end the search after this file. */
export const EXIT = 4

/** Alias of `EXIT`, as vfile-find-up names it. */
export const BREAK: typeof EXIT = EXIT

/** Convert what a test function returned to flags. */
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
