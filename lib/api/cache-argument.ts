// The `cache` option, which every entry point accepts.

import type {PathCache} from '../cache/path-cache.js'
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
  throw invalid('cache', 'a cache from `createCache`', value)
}
