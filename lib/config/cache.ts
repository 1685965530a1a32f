// The configs of one finder. Each is loaded once, until it is invalidated.

import {assertSync, isPromise, run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import {invalidate} from '../cache/invalidate.js'
import {PathCache} from '../cache/path-cache.js'
import type {CacheKey} from '../cache/path-cache.js'
import {StatCache} from '../cache/stat-cache.js'
import {DependencyRecord} from '../dependencies/record.js'
import type {Disk} from '../fs/disk.js'
import {markNeedsAsync} from '../modules/errors.js'
import {ConfigLoader} from './load.js'
import type {Location} from './load.js'
import type {Lookup} from './lookup.js'
import {isCacheable} from './result.js'
import type {LoadResult} from './result.js'
import type {Settings} from './settings.js'
import {addWait, functionRunningFor} from './user-calls.js'
import type {Owner} from './user-calls.js'

/** A result, and what it was made from. */
type Recorded = LoadResult & {readonly record: DependencyRecord}

const wholeFileKey: CacheKey<Recorded> = {
  name: 'config',
  dependsOn: 'target',
  keep: isCacheable
}

// One `package.json` can be loaded both ways, when `names` has a nested path to it.
const fieldKey: CacheKey<Recorded> = {
  name: 'field',
  dependsOn: 'target',
  keep: isCacheable
}

/** An entry with this key only exists to show whether `invalidate` dropped its path. */
const dependencyKey: CacheKey<boolean> = {
  name: 'dependency',
  dependsOn: 'target'
}

export class ConfigStore {
  readonly #owner: Owner
  readonly #loader: ConfigLoader
  /** It has no limit, so that no config is parsed twice. */
  readonly #cache = new PathCache(Infinity)
  /** The configs that are loading, or were made from more than their own file. */
  readonly #dependents = new Map<
    string,
    {path: string; record: DependencyRecord}
  >()

  constructor(
    settings: Settings,
    owner: Owner,
    statCache: StatCache | undefined
  ) {
    this.#owner = owner
    this.#loader = new ConfigLoader(settings, owner, statCache)
  }

  /** Get a config, and load it if it is not cached. Throws if it is broken. */
  *get(disk: Disk, location: Location, lookup: Lookup): Task<LoadResult> {
    const {path} = location
    const key = this.#loader.fieldFor(location) ? fieldKey : wholeFileKey
    if (lookup.caller) addWait(lookup.caller, this.#owner, path)

    let result = this.#cache.getOrCompute(key, path, disk, () =>
      run(this.#load(disk, location, lookup, `${key.name} ${path}`))
    )

    // The promise stays in the cache, so a later async call does not parse again.
    if (disk.sync && isPromise(result)) {
      throwNeedsAsync(functionRunningFor(this.#owner, path), result)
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

  /** Drop what a change makes stale, here and in the cache of disk calls. */
  invalidate(changed: string, diskCache: PathCache): void {
    const cache = this.#cache
    const isDropped = (path: string) => !cache.get(dependencyKey, path)
    invalidate(changed, diskCache, cache)

    const stale = [...this.#dependents].filter(
      ([, {path, record}]) =>
        isAffectedByAnyChange(record) ||
        pathsExcept(path, record).some(isDropped)
    )

    for (const [id, {path}] of stale) {
      this.#dependents.delete(id)
      cache.drop(cache.tree.find(path).nodes)
    }
  }

  clear(): void {
    this.#cache.clear()
    this.#dependents.clear()
  }

  *#load(
    disk: Disk,
    location: Location,
    lookup: Lookup,
    id: string
  ): Task<Recorded> {
    const record = new DependencyRecord()
    this.#dependents.set(id, {path: location.path, record})

    const result = yield* this.#loader.load(disk, location, lookup, record)
    const others = pathsExcept(location.path, record)

    for (const path of others) {
      this.#cache.getOrCompute(dependencyKey, path, disk, () => true)
    }

    const isLatest = this.#dependents.get(id)?.record === record
    if (isLatest && others.length === 0 && !isAffectedByAnyChange(record)) {
      this.#dependents.delete(id)
    }

    return {...result, record}
  }
}

function pathsExcept(
  config: string,
  {listed, paths}: DependencyRecord
): Array<string> {
  // `invalidate` drops the entries of a path's ancestors too. So a new file in a listed
  // directory drops the entry of that directory.
  const directories = listed.map(({path}) => path)
  return [...paths.keys(), ...directories].filter((path) => path !== config)
}

/** While a part is still running, any changed path may turn out to be one of its own. */
function isAffectedByAnyChange(record: DependencyRecord): boolean {
  return record.dependsOnAnything || record.unknownParts > 0
}

function throwNeedsAsync(name: string, promise: Awaitable<LoadResult>): void {
  try {
    assertSync(name, promise)
  } catch (error) {
    throw markNeedsAsync(error as TypeError)
  }
}
