// The configs of one finder. Each is loaded once, until it is invalidated.

import {VFile} from 'vfile'
import {assertSync, isPromise, run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import {invalidate} from '../cache/invalidate.js'
import {PathCache} from '../cache/path-cache.js'
import type {CacheKey} from '../cache/path-cache.js'
import type {CheckedDisk, StatCache} from '../cache/stat-cache.js'
import type {Disk} from '../fs/disk.js'
import {join} from '../fs/paths.js'
import {systemDisk} from '../fs/system.js'
import {markNeedsAsync} from '../loaders/errors.js'
import {isModule, parseData, parseField} from '../loaders/formats.js'
import type {Origin} from '../walk/plan.js'
import type {CycleDetector, ParseCall} from './cycle-detector.js'
import {loadModule} from './load-module.js'
import {loadConfig} from './load.js'
import type {LoadOptions, LoadResult} from './load.js'
import type {Settings} from './settings.js'

/** What belongs to one call of a finder's method. */
export interface Lookup {
  /** The `cwd` for the VFiles that it creates. */
  readonly cwd: string
  /** The user's `parse` function that made the call, if any. */
  readonly caller: ParseCall | undefined
  /** The disk to use, if the finder has a `StatCache`. */
  readonly checked: CheckedDisk | undefined
}

/** The path of a config, and the directory that was searched when it was found. */
export interface Location {
  readonly directory: string
  readonly path: string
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
  /** It has no limit, so that no config is parsed twice. */
  readonly #cache = new PathCache(Infinity)
  /** Configs whose `parse` called the finder. Any change may make them stale. */
  readonly #dependent = new Set<string>()

  constructor(
    settings: Settings,
    cycles: CycleDetector,
    statCache: StatCache | undefined
  ) {
    this.#settings = settings
    this.#cycles = cycles
    this.#statCache = statCache
  }

  beginLookup({cwd, start}: Origin, sync: boolean): Lookup {
    const caller = this.#cycles.current
    if (caller) this.#dependent.add(caller.path)
    const checked = this.#statCache?.beginLookup(systemDisk(sync), start)
    return {cwd, caller, checked}
  }

  /** Get a config, and load it if it is not cached. Throws if it is broken. */
  *get(disk: Disk, location: Location, lookup: Lookup): Task<LoadResult> {
    const {path} = location
    const key = this.#fieldFor(location) ? fieldKey : wholeFileKey
    if (lookup.caller) this.#cycles.addDependency(lookup.caller, path)

    let result = this.#cache.getOrCompute(key, path, disk, () =>
      this.#load(disk, location, lookup)
    )

    if (disk.sync) assertLoadedSync(result)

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

    for (const path of this.#dependent) {
      this.#cache.drop(this.#cache.tree.find(path).nodes)
    }

    this.#dependent.clear()
  }

  clear(): void {
    this.#cache.clear()
    this.#dependent.clear()
  }

  #fieldFor({directory, path}: Location): string | undefined {
    const {names, packageField, parse} = this.#settings
    if (path === join(directory, 'package.json')) return packageField

    // A user's `parse` gets the whole of every other file in `names`.
    const isYaml = !parse && path === join(directory, 'package.yaml')
    return isYaml && names.includes('package.yaml') ? packageField : undefined
  }

  #load(
    disk: Disk,
    location: Location,
    {checked, cwd}: Lookup
  ): Awaitable<LoadResult> {
    const {execute, maxSize, parse} = this.#settings
    const {directory, path} = location
    const field = this.#fieldFor(location)
    const read = (parser: LoadOptions['parse']) =>
      run(loadConfig(disk, new VFile({cwd, path}), {maxSize, parse: parser}))

    // The result of a user's `parse` may depend on anything, so it is not reused.
    if (parse && !field) {
      return read((file) => this.#cycles.track(path, () => parse(file)))
    }

    let load = () => read(field ? (file) => parseField(file, field) : parseData)
    let keep = isFile

    if (execute && isModule(path)) {
      const reuseErrorsSince = this.#statCache?.clearedAt ?? Infinity
      const options = {cwd, directory, maxSize, path, reuseErrorsSince}
      load = () => run(loadModule(systemDisk(disk.sync), options))
      // A module can be broken by what it imports.
      keep = (result) => result.status === 'config'
    }

    if (!checked) return load()
    const name = `${field ? 'field' : 'config'} ${disk.sync} ${cwd}`
    return checked.getOrCompute(path, name, load, keep)
  }
}

function isFile(result: LoadResult): boolean {
  return result.status !== 'not-a-file'
}

/** The promise stays in the cache, so a later async call does not parse again. */
function assertLoadedSync(result: Awaitable<LoadResult>): void {
  try {
    assertSync('parse', result)
  } catch (error) {
    throw markNeedsAsync(error as TypeError)
  }
}
