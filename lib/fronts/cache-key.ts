import type {Plan} from '../search/plan.js'

/**
 * The `topic` of a cached upward search for one result, if its outcome holds
 * no more than a path. `reading` tells apart the ways in which fronts match
 * the same strings.
 */
export function toTopic(
  plan: Plan,
  members: ReadonlyArray<unknown>,
  reading: 'exact' | 'find-up' | 'loose'
): string | undefined {
  const {allowSymlinks, boundary, limit, load, memory, type} = plan
  if (!memory || load || limit !== 1) return undefined
  if (members.some((member) => typeof member !== 'string')) return undefined
  return JSON.stringify([members, reading, type, allowSymlinks, boundary])
}
