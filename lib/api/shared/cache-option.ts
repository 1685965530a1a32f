// The `cache` option, which every entry point accepts.

import type {PathCache} from '../../cache/path-cache.js'
import type {Plan} from '../../search/plan.js'
import {invalid, isNil} from './arguments.js'

/**
 * The field in which a public `Cache` keeps its `PathCache`. The symbol is
 * registered because each entry point is a bundle with its own copy of this
 * module. Increase the number whenever the interface of `PathCache` changes.
 */
export const cacheSymbol: unique symbol = Symbol.for('vfile-seek.cache.4')

export function toPathCache(value: unknown): PathCache | undefined {
  if (isNil(value)) return undefined
  const cache = (value as {[cacheSymbol]?: PathCache})[cacheSymbol]
  if (cache) return cache
  throw invalid('cache', 'a cache from this version of `createCache`', value)
}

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
