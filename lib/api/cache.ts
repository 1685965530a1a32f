import {invalidate} from '../cache/invalidate.js'
import {PathCache} from '../cache/path-cache.js'
import {resolve} from '../fs/paths.js'
import {cacheSymbol, toCount, toOptions, toPath} from './arguments.js'
import type {Cache} from './types.js'

/** How to make a cache. */
export interface CacheOptions {
  /**
   * The most facts to remember. A fact is what one path is, one entry of a
   * listed directory, or the answer from one start. Default: `100_000`.
   */
  max?: number | null | undefined
}

/**
 * Make a cache for any number of searches, sync or async.
 *
 * @example
 * const cache = createCache()
 * await findUp('package.json', {from: file, cache})
 */
export function createCache(options?: CacheOptions | null): Cache {
  const memory = new PathCache(toCount('max', toOptions(options).max))
  const cache: Cache = {
    invalidate(place) {
      invalidate(resolve('', toPath('place', place)), memory)
    },
    clear() {
      memory.clear()
    }
  }

  return Object.assign(cache, {
    [cacheSymbol]: memory,
    // Keeps unified from cloning it, as it does plain objects in options.
    [Symbol.toStringTag]: 'Cache'
  })
}
