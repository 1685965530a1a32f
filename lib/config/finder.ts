// Finding configs: an upward search that loads each match through the store.

import {VFile} from 'vfile'
import {after, run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import type {PathCache} from '../cache/path-cache.js'
import type {StatCache} from '../cache/stat-cache.js'
import type {Disk} from '../fs/disk.js'
import {parent, resolve, samePath} from '../fs/paths.js'
import {systemDisk} from '../fs/system.js'
import {ownField} from '../formats/by-extension.js'
import {matchNames} from '../match/names.js'
import {diskFor} from '../walk/disk-for.js'
import type {Hit} from '../walk/hit.js'
import type {Answer, Decision, Origin, UpwardPlan, Visit} from '../walk/plan.js'
import {searchUp} from '../walk/up.js'
import type {CycleDetector} from './cycle-detector.js'
import {Explainer} from './explain.js'
import type {Explanation} from './explanation.js'
import {listIfSmall, manyNames} from './listing.js'
import {notAFileMessage} from './result.js'
import {namesInUse} from './names.js'
import type {Names} from './names.js'
import type {Settings} from './settings.js'
import {withSkipped} from './skipped.js'
import type {OnSkipped} from './skipped.js'
import {ConfigStore} from './cache.js'
import type {Lookup} from './cache.js'

/** A finder caches disk calls and answers in `paths`, or disk calls in `stats`. */
export type Caches =
  | {readonly paths: PathCache; readonly stats?: undefined}
  | {readonly paths?: undefined; readonly stats: StatCache}

/** Functions that are told what a search comes across. */
export interface Observer {
  readonly onSkipped?: OnSkipped | undefined
  /** Called before the search returns, or throws for a broken config. */
  readonly onExplained?: ((explanation: Explanation) => void) | undefined
}

/** What sets `find`, `findAll` and `explain` apart. */
interface Query<Result> {
  readonly limit: number
  /**
   * It includes a number for the finder, because finders can share a cache.
   * A query that observes the walk has none, as a cached answer skips the walk.
   */
  readonly cacheKey?: string
  readonly extend?: (plan: UpwardPlan) => UpwardPlan
  toResult(answer: Answer): Result
}

const brokenLinkCodes: ReadonlyArray<unknown> = ['ELOOP', 'ENOENT', 'ENOTDIR']
const hasExtension = /\.\w+$/
let finderCount = 0

export class Finder {
  readonly #settings: Settings
  readonly #names: Names
  readonly #caches: Caches
  readonly #cycles: CycleDetector
  readonly #store: ConfigStore
  readonly #visit: Visit
  readonly #nearest: Query<VFile | undefined>
  readonly #all: Query<Array<VFile>>

  constructor(settings: Settings, caches: Caches, cycles: CycleDetector) {
    const {execute, moduleNames, rootField} = settings
    const names = namesInUse(settings.names, moduleNames, execute)
    const visit = matchNames(names.used, 'first')
    const id = ++finderCount

    this.#settings = settings
    this.#names = names
    this.#caches = caches
    this.#cycles = cycles
    this.#store = new ConfigStore(settings, cycles, caches.stats)
    this.#visit = rootField ? stopAtRootConfig(visit, rootField) : visit
    this.#nearest = {
      limit: 1,
      cacheKey: `config ${id}`,
      toResult: nearestConfig
    }
    this.#all = {
      limit: Infinity,
      cacheKey: `configs ${id}`,
      toResult: allConfigs
    }
  }

  find(
    origin: Origin,
    sync: boolean,
    observer?: Observer
  ): Awaitable<VFile | undefined> {
    return this.#search(origin, this.#observed(this.#nearest, observer), sync)
  }

  findAll(
    origin: Origin,
    sync: boolean,
    observer?: Observer
  ): Awaitable<Array<VFile>> {
    return this.#search(origin, this.#observed(this.#all, observer), sync)
  }

  explain(origin: Origin, sync: boolean, all: boolean): Awaitable<Explanation> {
    const explainer = new Explainer(this.#settings, this.#names, this.#cycles)
    const query: Query<Explanation> = {
      limit: all ? Infinity : 1,
      extend: (plan) => explainer.extendWithSkipped(plan),
      toResult: () => explainer.result()
    }

    return this.#search(origin, query, sync)
  }

  /** Load the config at `origin.start`. */
  load(origin: Origin, sync: boolean): Awaitable<VFile | undefined> {
    const lookup = this.#store.beginLookup(origin, sync)
    const base = lookup.statCachedDisk ?? systemDisk(sync)
    const disk = diskFor({cache: this.#caches.paths}, base)
    return run(this.#loadPath(disk, origin.start, lookup))
  }

  invalidate(changed: string): void {
    const {paths} = this.#caches
    if (paths) this.#store.invalidate(changed, paths)
    else this.clear()
  }

  clear(): void {
    const {paths, stats} = this.#caches
    ;(paths ?? stats).clear()
    this.#store.clear()
  }

  #observed<Result>(
    query: Query<Result>,
    {onExplained, onSkipped}: Observer = {}
  ): Query<Result> {
    const names = this.#names
    const {limit, toResult} = query
    const reportSkipped =
      onSkipped && names.unused.length > 0
        ? (plan: UpwardPlan) => withSkipped(plan, names, onSkipped)
        : undefined

    if (!onExplained) {
      return reportSkipped ? {limit, extend: reportSkipped, toResult} : query
    }

    const explainer = new Explainer(this.#settings, names, this.#cycles)

    return {
      limit,
      extend: (plan) => explainer.extend(reportSkipped?.(plan) ?? plan),
      toResult(answer) {
        onExplained(explainer.result())
        if (explainer.broken) throw explainer.broken
        return toResult(answer)
      }
    }
  }

  /**
   * A file contains no config, so a search from it can start in its directory.
   * That saves a walk and two cache entries for each file of a project, and
   * costs an `lstat`. So it is only tried for a path that has an extension.
   */
  #search<Result>(
    origin: Origin,
    query: Query<Result>,
    sync: boolean
  ): Awaitable<Result> {
    const {cwd, isDirectory, start} = origin
    const lookup = this.#store.beginLookup(origin, sync)
    const stopAt = this.#stopAt(cwd)

    if (
      isDirectory ||
      !hasExtension.test(start) ||
      // `stopAt` applies to the start even if that is a file.
      typeof stopAt === 'function' ||
      (stopAt && samePath(stopAt, start))
    ) {
      return this.#searchFrom(start, lookup, query, sync)
    }

    // An async call waits a tick to join a batch, as in `listIfSmall`.
    const lstat = () => systemDisk(sync).call('lstat', start)

    return after(sync ? lstat() : Promise.resolve().then(lstat), (type) => {
      const from = type === 'file' ? (parent(start) as string) : start
      return this.#searchFrom(from, lookup, query, sync)
    })
  }

  #searchFrom<Result>(
    start: string,
    lookup: Lookup,
    query: Query<Result>,
    sync: boolean
  ): Awaitable<Result> {
    // A pending answer may be waiting for the user's function that makes this call.
    // Sharing that answer would deadlock.
    const cacheKey = lookup.caller ? undefined : query.cacheKey

    const plan: UpwardPlan = {
      start,
      list: this.#names.used.length >= manyNames ? listIfSmall : undefined,
      visit: this.#visit,
      limit: query.limit,
      load: (hit, disk) => this.#loadHit(disk, hit, lookup),
      stopAt: this.#stopAt(lookup.cwd),
      boundary: this.#settings.boundary,
      cache: this.#caches.paths,
      cacheKey
    }

    const disk = lookup.statCachedDisk ?? systemDisk(sync)
    return after(searchUp(query.extend?.(plan) ?? plan, disk), query.toResult)
  }

  #stopAt(cwd: string): UpwardPlan['stopAt'] {
    const {stopAt} = this.#settings
    return typeof stopAt === 'string' ? resolve(cwd, stopAt) : stopAt
  }

  *#loadPath(
    disk: Disk,
    path: string,
    lookup: Lookup
  ): Task<VFile | undefined> {
    const location = {directory: parent(path) ?? path, path}
    const result = yield* this.#store.get(disk, location, lookup)
    if (result.status === 'config') return result.file
    if (result.status !== 'not-a-file') return undefined
    throw yield* notAFileMessage(disk, new VFile({cwd: lookup.cwd, path}))
  }

  *#loadHit(disk: Disk, hit: Hit, lookup: Lookup): Task<Decision> {
    const {path} = hit
    const type =
      hit.type === 'link' ? yield* wait(disk.call('stat', path)) : hit.type

    // A broken symlink is an error. One whose target is not accessible is skipped.
    if (!type) {
      const file = new VFile({cwd: lookup.cwd, path})
      const message = yield* notAFileMessage(disk, file)
      if (brokenLinkCodes.includes(Object(message.cause).code)) throw message
    }

    if (type !== 'file') return 'discard'
    const result = yield* this.#store.get(disk, hit, lookup)
    if (result.status !== 'config') return 'discard'
    hit.value = result.file
    return 'keep'
  }
}

function nearestConfig({hits}: Answer): VFile | undefined {
  return hits[0]?.value as VFile | undefined
}

function allConfigs({hits}: Answer): Array<VFile> {
  return hits.map((hit) => hit.value as VFile)
}

/** Wrap a visit so that the search stops at a config whose `field` is `true`. */
function stopAtRootConfig(visit: Visit, field: string): Visit {
  return function* (search, directory, listing) {
    const task = visit(search, directory, listing)
    if (task) yield* task
    const file = search.hits.at(-1)?.value as VFile | undefined
    return ownField(file?.data.config, field) === true ? 'stop' : 'continue'
  }
}
