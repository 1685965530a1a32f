import type {Plan} from '../search/plan.js'

/**
 * The `cacheKey` of an upward search, or `undefined` if its answers are not
 * cached. They are cached when the search is for the nearest match of plain
 * strings, and reads no content. `matching` tells apart the APIs, which match
 * the same strings in different ways.
 */
export function toCacheKey(
  {allowSymlinks, cache, limit, load, type}: Omit<Plan, 'visit'>,
  members: ReadonlyArray<unknown>,
  boundary: ReadonlyArray<string>,
  matching: 'exact' | 'find-up' | 'loose'
): string | undefined {
  if (!cache || load || limit !== 1) return undefined
  if (members.some((member) => typeof member !== 'string')) return undefined
  return JSON.stringify([members, matching, type, allowSymlinks, boundary])
}
