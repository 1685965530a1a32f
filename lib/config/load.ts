// Choosing how a config is loaded: by the user's `parse` or loader, as data or as a module.

import {VFile} from 'vfile'
import type {StatCache} from '../cache/stat-cache.js'
import {
  DependencyRecord,
  attachRecord,
  unknownContents
} from '../dependencies/record.js'
import type {Disk} from '../fs/disk.js'
import {join} from '../fs/paths.js'
import {systemDisk} from '../fs/system.js'
import {after, run, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {evictIfChanged} from '../modules/evict-for-loader.js'
import {haveChanged} from '../modules/imports/snapshots.js'
import {checkOwner} from '../modules/owner.js'
import {fieldOf, isModule, parseData} from './formats/by-extension.js'
import {loadModule} from './load-module.js'
import {loaderKeyFor, runLoader} from './loaders.js'
import type {Loader} from './loaders.js'
import type {Lookup} from './lookup.js'
import {manifestNames} from './names.js'
import {isCacheable, loadConfig, transformConfig} from './result.js'
import type {LoadResult, ReadOptions} from './result.js'
import type {Settings} from './settings.js'
import {trackCall} from './user-calls.js'
import type {Owner} from './user-calls.js'

/** The path of a config, and the directory that was searched when it was found. */
export interface Location {
  readonly directory: string
  readonly path: string
}

export class ConfigLoader {
  readonly #settings: Settings
  readonly #owner: Owner
  readonly #statCache: StatCache | undefined

  constructor(
    settings: Settings,
    owner: Owner,
    statCache: StatCache | undefined
  ) {
    this.#settings = settings
    this.#owner = owner
    this.#statCache = statCache
  }

  /** The field that contains the config, if the file is a package manifest. */
  fieldFor({directory, path}: Location): string | undefined {
    const {names, packageField, parse} = this.#settings
    if (path === join(directory, 'package.json')) return packageField

    // A user's `parse` gets the whole of every other file in `names`.
    const isManifest =
      !parse &&
      manifestNames.some(
        (name) => names.includes(name) && path === join(directory, name)
      )
    return isManifest ? packageField : undefined
  }

  /** Load and transform a config, and add what it is made from to `record`. */
  *load(
    disk: Disk,
    location: Location,
    lookup: Lookup,
    record: DependencyRecord
  ): Task<LoadResult> {
    const {transform} = this.#settings
    const {path} = location
    record.add(path)

    const result = yield* this.#parse(disk, location, lookup, record)
    const {files = [], links = [], missing = []} = result.imports ?? {}
    record.add(
      path,
      result.status === 'not-a-file' ? 'not-a-file' : result.bytes
    )
    // Only one field of a `package.json` counts, so its bytes may be out of date.
    for (const file of files) {
      record.add(file.path, file.field ? unknownContents : file.bytes)
    }
    for (const [link] of links) record.add(link)
    for (const each of missing) record.add(each, 'not-a-file')

    if (!transform || result.status !== 'config') return result
    return yield* transformConfig(
      result.file,
      this.#tracked('transform', transform, record)
    )
  }

  *#parse(
    disk: Disk,
    location: Location,
    lookup: Lookup,
    record: DependencyRecord
  ): Task<LoadResult> {
    const {execute, loaders, maxSize, parse} = this.#settings
    const {cwd, statCachedDisk} = lookup
    const {path} = location
    const key = loaderKeyFor(loaders, path)

    // Without `execute`, the built-in parser refuses a module.
    if (key && (execute || !isModule(path))) {
      return yield* this.#callLoader(disk, location, lookup, key, record)
    }

    if (execute && !parse && isModule(path)) {
      return yield* this.#run(location, lookup)
    }

    const field = this.fieldFor(location)
    const read = (options: Omit<ReadOptions, 'maxSize'>) =>
      run(loadConfig(disk, new VFile({cwd, path}), {...options, maxSize}))

    // The result of a user's `parse` may depend on anything, so it is not reused.
    if (parse && !field) {
      return yield* wait(
        read({
          afterRead: (bytes) =>
            evictIfChanged(systemDisk(disk.sync), path, bytes),
          parse: this.#tracked('parse', parse, record)
        })
      )
    }

    const load = () =>
      read({
        parse: field ? (file) => fieldOf(parseData(file), field) : parseData
      })
    const name = `${field ? 'field' : 'config'} ${disk.sync} ${cwd}`
    return yield* wait(
      statCachedDisk?.getOrCompute(path, name, load, isCacheable) ?? load()
    )
  }

  /** As with `parse`, the result is not reused by a plugin finder. */
  #callLoader(
    disk: Disk,
    location: Location,
    {cwd}: Lookup,
    key: string,
    record: DependencyRecord
  ): Task<LoadResult> {
    const {loaders, maxSize} = this.#settings
    const {directory, path} = location
    const field = this.fieldFor(location)
    const loader = loaders[key] as Loader
    const call = this.#tracked(
      `loaders['${key}']`,
      (file) => run(runLoader(loader, file)),
      record
    )

    return loadConfig(disk, new VFile({cwd, path}), {
      maxSize,
      *afterRead(bytes) {
        const uncached = systemDisk(disk.sync)
        if (isModule(path)) yield* checkOwner(uncached, directory, path)
        yield* evictIfChanged(uncached, path, bytes)
      },
      parse: (file) =>
        after(call(file), (value) =>
          field ? fieldOf(value, field) : (value ?? undefined)
        )
    })
  }

  /** Wrap a user's function, so that what it looks up or declares joins `record`. */
  #tracked(
    name: string,
    work: (file: VFile) => unknown,
    record: DependencyRecord
  ): (file: VFile) => unknown {
    return (file) => {
      const call = {name, path: file.path, record, owner: this.#owner}
      return trackCall(call, () => work(file), attachRecord(file, record))
    }
  }

  *#run(
    {directory, path}: Location,
    {cwd, statCachedDisk, sync}: Lookup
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
