// Choosing how a config is loaded: by the user's `parse` or loader, as data or as a module.

import {VFile} from 'vfile'
import {StatCache} from '../cache/stat-cache.js'
import {
  DependencyRecord,
  attachRecord,
  unknownContents
} from '../dependencies/record.js'
import type {Disk} from '../fs/disk.js'
import {systemDisk} from '../fs/system.js'
import {after, run, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {evictIfChanged} from './evict-for-loader.js'
import {haveChanged} from '../modules/imports/snapshots.js'
import {checkOwner} from './module-owner.js'
import {fieldOf, isModule, parseData} from './formats/by-extension.js'
import {loadModule} from './load-module.js'
import {loaderKeyFor, runLoader} from './loaders.js'
import type {Loader} from './loaders.js'
import type {Lookup} from './lookup.js'
import {fieldFor} from './names.js'
import type {Location} from './names.js'
import {isCacheable, loadConfig, transformConfig} from './result.js'
import type {LoadResult, ReadOptions} from './result.js'
import {trackCall} from './user-calls.js'
import type {Owner} from './user-calls.js'

/** A result, and what it was made from. */
export type Recorded = LoadResult & {readonly record: DependencyRecord}

/** One load of one config. */
export class ConfigLoad {
  readonly #record = new DependencyRecord()
  readonly #owner: Owner
  readonly #disk: Disk
  readonly #location: Location
  readonly #lookup: Lookup

  constructor(owner: Owner, disk: Disk, location: Location, lookup: Lookup) {
    this.#owner = owner
    this.#disk = disk
    this.#location = location
    this.#lookup = lookup
  }

  /** Parse and transform the config. */
  *run(): Task<Recorded> {
    const record = this.#record
    const {transform} = this.#owner.settings
    const {path} = this.#location
    // Added first, so that the config heads the list.
    record.add(path)

    const result = yield* this.#parse()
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

    if (!transform || result.status !== 'config') return {...result, record}
    const call = (file: VFile) => this.#track('transform', transform, file)
    return {...(yield* transformConfig(result.file, call)), record}
  }

  *#parse(): Task<LoadResult> {
    const {execute, loaders, parse} = this.#owner.settings
    const {sync} = this.#lookup
    const {path} = this.#location
    const key = loaderKeyFor(loaders, path)
    const field = fieldFor(this.#owner.settings, this.#location)

    // Without `execute`, the built-in parser refuses a module.
    if (key && (execute || !isModule(path))) {
      return yield* this.#callLoader(key, field)
    }

    if (execute && !parse && isModule(path)) return yield* this.#runModule()

    if (parse && !field) {
      return yield* this.#read({
        afterRead: (bytes) => evictIfChanged(systemDisk(sync), path, bytes),
        parse: (file) => this.#track('parse', parse, file)
      })
    }

    const parseFile = (file: VFile) =>
      field ? fieldOf(parseData(file), field) : parseData(file)
    const load = () => run(this.#read({parse: parseFile}))
    return yield* wait(
      this.#cached(field ? 'field' : 'config', load, isCacheable)
    )
  }

  #callLoader(key: string, field: string | undefined): Task<LoadResult> {
    const {directory, path} = this.#location
    const loader = this.#owner.settings.loaders[key] as Loader
    const call = (file: VFile) => run(runLoader(loader, file))
    const uncached = systemDisk(this.#lookup.sync)

    return this.#read({
      *afterRead(bytes) {
        if (isModule(path)) yield* checkOwner(uncached, directory, path)
        yield* evictIfChanged(uncached, path, bytes)
      },
      parse: (file) =>
        after(this.#track(`loaders['${key}']`, call, file), (value) =>
          field ? fieldOf(value, field) : (value ?? undefined)
        )
    })
  }

  #read(options: Omit<ReadOptions, 'maxSize'>): Task<LoadResult> {
    const {maxSize} = this.#owner.settings
    const {cwd} = this.#lookup.origin
    const file = new VFile({cwd, path: this.#location.path})
    return loadConfig(this.#disk, file, {...options, maxSize})
  }

  /** Call a user's function, so that what it looks up or declares joins the record. */
  #track(name: string, work: (file: VFile) => unknown, file: VFile): unknown {
    const record = this.#record
    const call = {name, path: file.path, record, owner: this.#owner}
    return trackCall(call, () => work(file), attachRecord(file, record))
  }

  *#runModule(): Task<LoadResult> {
    const {cache} = this.#owner
    const {maxSize} = this.#owner.settings
    const {origin, statCachedDisk, sync} = this.#lookup
    const {cwd} = origin
    const {directory, path} = this.#location
    const disk = systemDisk(sync)
    const retryBefore = cache instanceof StatCache ? cache.clearedAt : Infinity
    let wasCached = true

    const load = () => {
      wasCached = false
      return run(loadModule(disk, {cwd, directory, maxSize, path, retryBefore}))
    }

    // A broken module is not kept, because the cause may be outside its files.
    const keep = ({status}: LoadResult) => status === 'config'
    const result = yield* wait(this.#cached('module', load, keep))

    const {imports} = result
    // The cache starts these `stat` calls along with those of the walk, which saves a wait.
    const importsDisk = (!sync && statCachedDisk) || disk
    const isStale =
      wasCached && imports && (yield* haveChanged(importsDisk, imports))
    return isStale ? yield* wait(load()) : result
  }

  /** Use the `StatCache`, if there is one. Not for a user's function, whose result may depend on anything. */
  #cached(
    kind: string,
    load: () => Awaitable<LoadResult>,
    keep: (result: LoadResult) => boolean
  ): Awaitable<LoadResult> {
    const {origin, statCachedDisk: disk, sync} = this.#lookup
    const name = `${kind} ${sync} ${origin.cwd}`
    return disk?.getOrCompute(this.#location.path, name, load, keep) ?? load()
  }
}
