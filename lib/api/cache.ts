import {PathCache} from '../cache/path-cache.js'
import {toCount, toOptions, toPath} from './shared/arguments.js'
import {cacheSymbol} from './shared/cache-option.js'
import type {Cache} from './types/common.js'

/** Options of `createCache`. */
export interface CacheOptions {
  /**
   * The most entries to keep; beyond that the cache is emptied. An entry is the
   * type of one path, one name in a listed directory, or the answer from one
   * directory. Default: `100_000`.
   */
  max?: number | null | undefined
}

/**
 * Create a cache that any number of searches can share, sync or async.
 *
 * @example
 * const cache = createCache()
 * await findUp('package.json', {from: file, cache})
 */
export function createCache(options?: CacheOptions | null): Cache {
  const entries = new PathCache(toCount('max', toOptions(options).max))
  const cache: Cache = {
    invalidate(place) {
      toPath('place', place)
      // Through symlinks, any entry may depend on that path.
      entries.clear()
    },
    clear() {
      entries.clear()
    }
  }

  return Object.assign(cache, {
    [cacheSymbol]: entries,
    // unified deep-clones plain objects in options. The tag prevents that.
    [Symbol.toStringTag]: 'Cache'
  })
}
