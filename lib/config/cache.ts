// The configs of one finder. Each is loaded once, until it is invalidated.

import {assertSync, isPromise, run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import {invalidate} from '../cache/invalidate.js'
import {PathCache} from '../cache/path-cache.js'
import type {CacheKey} from '../cache/path-cache.js'
import type {StatCache} from '../cache/stat-cache.js'
import type {Disk} from '../fs/disk.js'
import {systemDisk} from '../fs/system.js'
import {markNeedsAsync} from '../modules/errors.js'
import type {Origin} from '../walk/plan.js'
import type {CycleDetector, UserCall, UserFunction} from './cycle-detector.js'
import {Dependents} from './dependents.js'
import {isFile, transformConfig} from './result.js'
import type {LoadResult} from './result.js'
import {ConfigLoader} from './load.js'
import type {LoadContext, Location} from './load.js'
import type {Settings} from './settings.js'

/** What belongs to one call of a finder's method. */
export interface Lookup extends LoadContext {
  /** The user's `parse` or `transform` function that made the call, if any. */
  readonly caller: UserCall | undefined
}

const wholeFileKey: CacheKey<LoadResult> = {
  name: 'config',
  dependsOn: 'target',
  keep: isFile
}

// One `package.json` can be loaded both ways, when `names` has a nested path to it.
const fieldKey: CacheKey<LoadResult> = {
  name: 'field',
  dependsOn: 'target',
  keep: isFile
}

export class ConfigStore {
  readonly #settings: Settings
  readonly #cycles: CycleDetector
  readonly #statCache: StatCache | undefined
  readonly #loader: ConfigLoader
  /** It has no limit, so that no config is parsed twice. */
  readonly #cache = new PathCache(Infinity)
  readonly #dependents = new Dependents(this.#cache)

  constructor(
    settings: Settings,
    cycles: CycleDetector,
    statCache: StatCache | undefined
  ) {
    this.#settings = settings
    this.#cycles = cycles
    this.#statCache = statCache
    this.#loader = new ConfigLoader(settings, cycles, statCache)
  }

  beginLookup({cwd, start}: Origin, sync: boolean): Lookup {
    const caller = this.#cycles.current
    if (caller) this.#dependents.addCaller(caller.path)
    const statCachedDisk = this.#statCache?.beginLookup(systemDisk(sync), start)
    return {cwd, caller, statCachedDisk}
  }

  /** Get a config, and load it if it is not cached. Throws if it is broken. */
  *get(disk: Disk, location: Location, lookup: Lookup): Task<LoadResult> {
    const {path} = location
    const key = this.#loader.fieldFor(location) ? fieldKey : wholeFileKey
    if (lookup.caller) this.#cycles.addDependency(lookup.caller, path)

    let result = this.#cache.getOrCompute(key, path, disk, () =>
      run(this.#load(disk, location, lookup))
    )

    // The promise stays in the cache, so a later async call does not parse again.
    if (disk.sync && isPromise(result)) {
      throwNeedsAsync(this.#cycles.functionRunningFor(path), result)
    }

    // A sync call may have loaded the same config while this one was waiting.
    // Prefer what is in the cache, so that all callers get the same VFile.
    while (isPromise(result)) {
      const loaded = yield* wait(result)
      const cached = this.#cache.get(key, path)
      result = cached && cached !== result ? cached : loaded
    }

    if (result.status === 'broken') throw result.message
    return result
  }

  /** Drop what a change makes stale, here and in the cache of disk calls. */
  invalidate(changed: string, diskCache: PathCache): void {
    invalidate(changed, diskCache, this.#cache)
    this.#dependents.dropStale()
  }

  clear(): void {
    this.#cache.clear()
    this.#dependents.clear()
  }

  *#load(disk: Disk, location: Location, lookup: Lookup): Task<LoadResult> {
    const {transform} = this.#settings
    const {path} = location
    const setImports =
      this.#loader.isModule(path) && this.#dependents.addModule(path)
    let result: LoadResult | undefined

    try {
      result = yield* this.#loader.load(disk, location, lookup)
    } finally {
      const {files = [], missing = []} = result?.imports ?? {}
      if (setImports) {
        setImports([...files.map((file) => file.path), ...missing])
      }
    }

    if (!transform || result.status !== 'config') return result

    return yield* transformConfig(result.file, (file) =>
      this.#cycles.track('transform', path, () => transform(file))
    )
  }
}

function throwNeedsAsync(
  name: UserFunction,
  promise: Awaitable<LoadResult>
): void {
  try {
    assertSync(name, promise)
  } catch (error) {
    throw markNeedsAsync(error as TypeError)
  }
}
