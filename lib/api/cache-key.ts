import type {Plan} from '../walk/plan.js'

/**
 * The `cacheKey` of a cached upward search for one result, if its outcome holds
 * no more than a path. `matching` tells apart the ways in which fronts match
 * the same strings.
 */
export function toCacheKey(
  plan: Plan,
  members: ReadonlyArray<unknown>,
  matching: 'exact' | 'find-up' | 'loose'
): string | undefined {
  const {allowSymlinks, boundary, limit, load, memory, type} = plan
  if (!memory || load || limit !== 1) return undefined
  if (members.some((member) => typeof member !== 'string')) return undefined
  return JSON.stringify([members, matching, type, allowSymlinks, boundary])
}
