// A cache that needs no `invalidate`. Each value is stored with the stats of
// the file or directory that it came from, and is only used after a new `stat`
// shows the same version. Plugin finders use it outside of unified-engine.
//
// | value                         | checked against |
// | ----------------------------- | --------------- |
// | the type of a path (`lstat`)  | its directory   |
// | the listing of a directory    | that directory  |
// | the bytes or config of a file | that file       |
//
// A look-up still walks up and calls the user's functions. It makes one `stat`
// call for each directory and file, and gets everything else from here.

import nodePath from 'node:path'
import {toAttributes, typeOf} from '../fs/disk.js'
import type {Disk, Operation, Result, Stats} from '../fs/disk.js'
import {windows} from '../fs/paths.js'
import {isSameVersion, isSettled} from '../fs/stats.js'
import {after, isPromise, noop} from '../fs/task.js'
import type {Awaitable} from '../fs/task.js'

/** The values that came from one version of a file or directory. */
interface Version {
  /** `undefined` if the path was absent. */
  readonly stats: Stats | undefined
  readonly values: Map<string, unknown>
}

/** Some file systems do not update the timestamps of directories. */
const maxLifetimeMs = 1000

/** A version weighs the size of its file in bytes, plus a fixed overhead. */
const maxWeight = 16 * 1024 * 1024
const overhead = 2048

export class StatCache {
  #generation = new Generation()
  /** When `clear` was last called, by `performance.now()`. */
  clearedAt = 0

  /** Wrap a disk for one look-up. `start` identifies look-ups that are alike. */
  beginLookup(base: Disk, start: string): StatCachedDisk {
    const age = Math.abs(Date.now() - this.#generation.createdAt)

    if (age >= maxLifetimeMs || this.#generation.weight >= maxWeight) {
      this.#generation = new Generation()
    }

    return new StatCachedDisk(base, this.#generation, start)
  }

  clear(): void {
    this.#generation = new Generation()
    this.clearedAt = performance.now()
  }
}

/** The contents of the cache, which are dropped as a whole. */
class Generation {
  readonly createdAt: number = Date.now()
  readonly versions: Map<string, Version> = new Map()
  /** By start: the paths that async look-ups from there have called `stat` on. */
  readonly checkedPaths: Map<string, Array<string>> = new Map()
  weight = 0
}

export class StatCachedDisk implements Disk {
  readonly sync: boolean
  readonly #base: Disk
  readonly #generation: Generation
  readonly #startedAt = Date.now()
  /** The `stat` calls of this look-up. */
  readonly #stats = new Map<string, Awaitable<Result<'version'>>>()
  readonly #checkedPaths: Array<string> = []

  constructor(base: Disk, generation: Generation, start: string) {
    this.sync = base.sync
    this.#base = base
    this.#generation = generation
    if (base.sync) return

    // Start the calls that an earlier look-up needed, so that they run in parallel.
    const previous = generation.checkedPaths.get(start)
    for (const path of previous ?? []) this.#stat(path)
    if (!previous) generation.weight += overhead
    generation.checkedPaths.set(start, this.#checkedPaths)
  }

  call<Name extends Operation>(
    operation: Name,
    path: string
  ): Awaitable<Result<Name>> {
    const result = this.#call(operation, path)
    // A prefetched promise might never be awaited, so suppress its unhandled
    // rejection.
    if (isPromise(result)) result.catch(noop)
    return result as Awaitable<Result<Name>>
  }

  /** Return the value `name` of the current version of `path`, or compute it. */
  getOrCompute<Value>(
    path: string,
    name: string,
    compute: () => Awaitable<Value>,
    keep: (value: Value) => boolean
  ): Awaitable<Value> {
    return after(this.#stat(path), (stats) => {
      const values = this.#valuesOf(path, stats)
      if (values?.has(name)) return values.get(name) as Value

      return after(compute(), (value) => {
        // A permission model can deny a directory, and allow a file in it.
        if (stats ? keep(value) : value === undefined) values?.set(name, value)
        return value
      })
    })
  }

  #call(operation: Operation, path: string): Awaitable<unknown> {
    const call = () => this.#base.call(operation, path)
    const always = () => true

    switch (operation) {
      case 'version':
        return this.#stat(path)
      case 'stat':
        return after(this.#stat(path), (stats) => stats && typeOf(stats))
      case 'size':
        return after(this.#stat(path), (stats) =>
          stats?.isFile() ? stats.size : undefined
        )
      case 'read':
        return this.getOrCompute(path, 'read', call, always)
    }

    // Windows may be on FAT or exFAT, which do not update directory timestamps.
    if (windows) return call()

    switch (operation) {
      // Following a symlink is right here: this is only asked of a directory that is searched.
      case 'attributes':
        return after(this.#stat(path), (stats) => stats && toAttributes(stats))
      case 'list':
        return this.getOrCompute(path, 'list', call, always)
      case 'lstat':
        return this.getOrCompute(nodePath.dirname(path), path, call, always)
      default:
        return call()
    }
  }

  #stat(path: string): Awaitable<Result<'version'>> {
    if (this.#stats.has(path)) return this.#stats.get(path)
    const result = this.#base.call('version', path)
    this.#stats.set(path, result)
    this.#checkedPaths.push(path)

    // Later calls get the stats without waiting for a promise.
    if (isPromise(result)) {
      result.then((stats) => this.#stats.set(path, stats), noop)
    }

    return result
  }

  /** The stored values of this version, or `undefined` if none may be stored. */
  #valuesOf(
    path: string,
    stats: Stats | undefined
  ): Map<string, unknown> | undefined {
    const generation = this.#generation
    const known = generation.versions.get(path)
    if (known && isSameVersion(known.stats, stats)) return known.values

    const size = stats?.size ?? 0
    if (!isSettled(stats, this.#startedAt) || size > maxWeight) return undefined

    const version: Version = {stats, values: new Map()}
    generation.versions.set(path, version)
    generation.weight += size + overhead
    return version.values
  }
}
