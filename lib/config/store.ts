// The configs of one finder. Each is loaded once, until it is invalidated.

import {PathCache} from '../cache/path-cache.js'
import type {CacheKey} from '../cache/path-cache.js'
import type {Disk} from '../fs/disk.js'
import {isPromise, promiseInSyncError, run, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {markNeedsAsync} from '../modules/errors.js'
import {toStaleTest} from './invalidate.js'
import {ConfigLoad} from './load.js'
import type {Recorded} from './load.js'
import type {Lookup} from './lookup.js'
import {fieldFor} from './names.js'
import type {Location} from './names.js'
import {isCacheable} from './result.js'
import type {LoadResult} from './result.js'
import {addWait, functionRunningFor} from './user-calls.js'
import type {Owner} from './user-calls.js'

export class ConfigStore {
  readonly #owner: Owner
  /** It has no limit, so that no config is parsed twice. */
  readonly #cache = new PathCache(Infinity)

  constructor(owner: Owner) {
    this.#owner = owner
  }

  /** Get a config, and load it if it is not cached. Throws if it is broken. */
  *get(disk: Disk, location: Location, lookup: Lookup): Task<LoadResult> {
    const {path} = location
    // One `package.json` can be loaded both ways, when `names` has a nested path to it.
    const name = fieldFor(this.#owner.settings, location) ? 'field' : 'config'
    const key: CacheKey<Recorded> = {name, keep: isCacheable}
    if (lookup.userCall) addWait(lookup.userCall, this.#owner, path)

    let result = this.#cache.getOrCompute(key, path, disk, () =>
      run(new ConfigLoad(this.#owner, disk, location, lookup).run())
    )

    // The promise stays in the cache, so a later async call does not parse again.
    if (disk.sync && isPromise(result)) {
      const running = functionRunningFor(this.#owner, path)
      throw markNeedsAsync(promiseInSyncError(running, result))
    }

    // A sync call may have loaded the same config while this one was waiting.
    // Prefer what is in the cache, so that all callers get the same VFile.
    while (isPromise(result)) {
      const loaded = yield* wait(result)
      const cached = this.#cache.get(key, path)
      result = cached && cached !== result ? cached : loaded
    }

    lookup.record?.include(result.record)
    if (result.status === 'broken') throw result.message
    return result
  }

  /** Drop the configs that a change to a path may have made stale. */
  invalidate(changed: string): void {
    const isStale = toStaleTest(changed)
    this.#cache.dropStale((value) => isStale((value as Recorded).record))
  }

  clear(): void {
    this.#cache.clear()
  }
}
