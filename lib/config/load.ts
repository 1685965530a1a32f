// Choosing how a config is loaded: by the user's `parse`, as data or as a module.

import {VFile} from 'vfile'
import {run, wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {StatCache, StatCachedDisk} from '../cache/stat-cache.js'
import type {Disk} from '../fs/disk.js'
import {join} from '../fs/paths.js'
import {systemDisk} from '../fs/system.js'
import {isModule, parseData, parseField} from '../formats/by-extension.js'
import {haveChanged} from '../modules/imports/snapshots.js'
import type {CycleDetector} from './cycle-detector.js'
import {loadModule} from './load-module.js'
import {isFile, loadConfig} from './result.js'
import type {LoadOptions, LoadResult} from './result.js'
import type {Settings} from './settings.js'

/** The path of a config, and the directory that was searched when it was found. */
export interface Location {
  readonly directory: string
  readonly path: string
}

export interface LoadContext {
  /** The `cwd` for the VFiles that are created. */
  readonly cwd: string
  /** The disk to use, if the finder has a `StatCache`. */
  readonly statCachedDisk: StatCachedDisk | undefined
}

export class ConfigLoader {
  readonly #settings: Settings
  readonly #cycles: CycleDetector
  readonly #statCache: StatCache | undefined

  constructor(
    settings: Settings,
    cycles: CycleDetector,
    statCache: StatCache | undefined
  ) {
    this.#settings = settings
    this.#cycles = cycles
    this.#statCache = statCache
  }

  /** The field that contains the config, if the file is a package manifest. */
  fieldFor({directory, path}: Location): string | undefined {
    const {names, packageField, parse} = this.#settings
    if (path === join(directory, 'package.json')) return packageField

    // A user's `parse` gets the whole of every other file in `names`.
    const isYaml = !parse && path === join(directory, 'package.yaml')
    return isYaml && names.includes('package.yaml') ? packageField : undefined
  }

  isModule(path: string): boolean {
    return this.#settings.execute && !this.#settings.parse && isModule(path)
  }

  *load(
    disk: Disk,
    location: Location,
    context: LoadContext
  ): Task<LoadResult> {
    const {maxSize, parse} = this.#settings
    const {cwd, statCachedDisk} = context
    const {path} = location
    if (this.isModule(path)) return yield* this.#run(disk, location, context)

    const field = this.fieldFor(location)
    const read = (parser: LoadOptions['parse']) =>
      run(loadConfig(disk, new VFile({cwd, path}), {maxSize, parse: parser}))

    // The result of a user's `parse` may depend on anything, so it is not reused.
    if (parse && !field) {
      return yield* wait(
        read((file) => this.#cycles.track('parse', path, () => parse(file)))
      )
    }

    const load = () =>
      read(field ? (file) => parseField(file, field) : parseData)
    const name = `${field ? 'field' : 'config'} ${disk.sync} ${cwd}`
    return yield* wait(
      statCachedDisk?.getOrCompute(path, name, load, isFile) ?? load()
    )
  }

  *#run(
    {sync}: Disk,
    {directory, path}: Location,
    {cwd, statCachedDisk}: LoadContext
  ): Task<LoadResult> {
    const {maxSize} = this.#settings
    const disk = systemDisk(sync)
    const retryBefore = this.#statCache?.clearedAt ?? Infinity
    let wasCached = true

    const load = () => {
      wasCached = false
      return run(loadModule(disk, {cwd, directory, maxSize, path, retryBefore}))
    }

    // A broken module is not kept, because the cause may be outside its files.
    const keep = ({status}: LoadResult) => status === 'config'
    const name = `module ${sync} ${cwd}`
    const result = yield* wait(
      statCachedDisk?.getOrCompute(path, name, load, keep) ?? load()
    )

    const {imports} = result
    const isStale = wasCached && imports && (yield* haveChanged(disk, imports))
    return isStale ? yield* wait(load()) : result
  }
}
