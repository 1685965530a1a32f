// Finding configs: an upward search that loads each match through the store.

import {VFile} from 'vfile'
import {diskFor} from '../cache/cached-disk.js'
import type {PathCache} from '../cache/path-cache.js'
import type {StatCache} from '../cache/stat-cache.js'
import {listPaths, toPublicLists} from '../dependencies/list-paths.js'
import {DependencyRecord} from '../dependencies/record.js'
import type {Disk} from '../fs/disk.js'
import {LinkResolver} from '../fs/links.js'
import {parent, resolve, samePath} from '../fs/paths.js'
import {systemDisk} from '../fs/system.js'
import {after, noop, run, settle, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {isSystemFailure} from '../modules/errors.js'
import {matchNames} from '../search/match-names.js'
import type {Answer, Decision, Hit, UpwardPlan, Visit} from '../search/plan.js'
import {searchUp} from '../search/up.js'
import type {Explanation} from './explanation.js'
import {ownField} from './formats/by-extension.js'
import {listIfSmall, manyNames} from './listing.js'
import type {Lookup} from './lookup.js'
import {isMessage} from './message.js'
import {namesInUse} from './names.js'
import type {Names} from './names.js'
import {withRecord} from './record-walk.js'
import {notAFileMessage} from './result.js'
import type {Settings} from './settings.js'
import {withShadowed, withSkipped} from './skipped.js'
import {ConfigStore} from './store.js'
import {currentCall} from './user-calls.js'
import type {Owner} from './user-calls.js'

/** A finder caches disk calls and answers in `paths`, or disk calls in `stats`. */
export type Caches =
  | {readonly paths: PathCache; readonly stats?: undefined}
  | {readonly paths?: undefined; readonly stats: StatCache}

/** What sets `find`, `findAll` and `explain` apart. */
interface Query<Result> {
  readonly limit: number
  /** It includes a number for the finder, because finders can share a cache. */
  readonly cacheKey?: string
  /** Whether `onSkipped` is told of shadowed configs too. */
  readonly findsShadowed?: boolean
  toResult(answer: Answer): Result
}

const brokenLinkCodes: ReadonlyArray<unknown> = ['ELOOP', 'ENOENT', 'ENOTDIR']
const hasExtension = /\.\w+$/
let finderCount = 0

export class Finder implements Owner {
  readonly settings: Settings
  readonly cycleScope: object
  readonly #names: Names
  readonly #caches: Caches
  readonly #store: ConfigStore
  readonly #visit: Visit
  readonly #nearest: Query<VFile | undefined>
  readonly #all: Query<Array<VFile>>

  constructor(
    settings: Settings,
    caches: Caches,
    cycleScope: object = settings
  ) {
    const {rootField} = settings
    const names = namesInUse(settings)
    const visit = matchNames(names.used, 'first')
    const id = ++finderCount

    this.settings = settings
    this.cycleScope = cycleScope
    this.#names = names
    this.#caches = caches
    this.#store = new ConfigStore(settings, this, caches.stats)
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

  find(lookup: Lookup): Awaitable<VFile | undefined> {
    return this.#lookUp(lookup, () => this.#search(lookup, this.#nearest))
  }

  findAll(lookup: Lookup): Awaitable<Array<VFile>> {
    return this.#lookUp(lookup, () => this.#search(lookup, this.#all))
  }

  /** Load the config at `lookup.start`. */
  load(lookup: Lookup): Awaitable<VFile | undefined> {
    return this.#lookUp(lookup, () => run(this.#loadPath(lookup)))
  }

  *explain(lookup: Lookup, all: boolean): Task<Explanation> {
    const query = {
      limit: all ? Infinity : 1,
      findsShadowed: true,
      toResult: noop
    }
    const result: Explanation = {files: [], missing: [], skipped: []}
    lookup.onSkipped = (skipped) => result.skipped.push(skipped)
    lookup.onListed = (lists) => Object.assign(result, toPublicLists(lists))

    try {
      yield* wait(this.#lookUp(lookup, () => this.#search(lookup, query)))
    } catch (error) {
      if (!isMessage(error) || isSystemFailure(error.cause)) throw error
    }

    return result
  }

  invalidate(changed: string): void {
    this.#clearDiskCache()
    this.#store.invalidate(changed)
  }

  clear(): void {
    this.#clearDiskCache()
    this.#store.clear()
  }

  #clearDiskCache(): void {
    this.#caches.paths?.clear()
    this.#caches.stats?.clear()
  }

  /** Begin a look-up, and run it. Its paths are only recorded if something reads them. */
  #lookUp<Result>(
    lookup: Lookup,
    work: () => Awaitable<Result>
  ): Awaitable<Result> {
    const {onListed, start, sync} = lookup
    lookup.caller = currentCall()
    lookup.statCachedDisk = this.#caches.stats?.beginLookup(
      systemDisk(sync),
      start
    )
    return onListed || lookup.caller ? run(this.#record(lookup, work)) : work()
  }

  *#record<Result>(
    lookup: Lookup,
    work: () => Awaitable<Result>
  ): Task<Result> {
    const {caller, onListed} = lookup
    const record = (lookup.record = new DependencyRecord())
    const disk = this.#diskFor(lookup)
    const resolver = new LinkResolver()

    if (onListed && lookup.isDirectory && !lookup.sync) {
      resolver.prefetch(disk, lookup.start)
    }

    const outcome = yield* settle(work)

    if (caller) {
      caller.record.include(record)
      // The manual promises that any `invalidate` reloads a config that called its own finder.
      if (caller.owner === this) caller.record.dependsOnAnything = true
    }

    if (onListed && ('value' in outcome || isMessage(outcome.error))) {
      onListed(yield* listPaths(disk, record, resolver))
    }

    if ('error' in outcome) throw outcome.error
    return outcome.value
  }

  #diskFor({statCachedDisk, sync}: Lookup): Disk {
    return diskFor(
      {cache: this.#caches.paths},
      statCachedDisk ?? systemDisk(sync)
    )
  }

  /**
   * A file contains no config, so a search from it can start in its directory.
   * That saves a walk and two cache entries for each file of a project, and
   * costs an `lstat`. So it is only tried for a path that has an extension.
   */
  #search<Result>(lookup: Lookup, query: Query<Result>): Awaitable<Result> {
    const {cwd, isDirectory, start, sync} = lookup
    const stopAt = this.#stopAt(cwd)

    if (
      isDirectory ||
      !hasExtension.test(start) ||
      // `stopAt` applies to the start even if that is a file.
      typeof stopAt === 'function' ||
      (stopAt && samePath(stopAt, start))
    ) {
      return this.#searchFrom(start, lookup, query)
    }

    // An async call waits a tick to join a batch, as in `listIfSmall`.
    const lstat = () => systemDisk(sync).call('lstat', start)

    return after(sync ? lstat() : Promise.resolve().then(lstat), (type) => {
      const from = type === 'file' ? (parent(start) as string) : start
      return this.#searchFrom(from, lookup, query)
    })
  }

  #searchFrom<Result>(
    start: string,
    lookup: Lookup,
    query: Query<Result>
  ): Awaitable<Result> {
    const {isDirectory, onSkipped, record, statCachedDisk, sync} = lookup
    const names = this.#names
    const findsUnused = onSkipped && names.unused.length > 0

    let plan: UpwardPlan = {
      start,
      list: names.used.length >= manyNames ? listIfSmall : undefined,
      visit: this.#visit,
      limit: query.limit,
      load: (hit, disk) => this.#loadHit(disk, hit, lookup),
      stopAt: this.#stopAt(lookup.cwd),
      boundary: this.settings.boundary,
      cache: this.#caches.paths,
      // A cached answer would skip the walk that is to be observed. And a pending
      // one may be waiting for the user's function that makes this look-up.
      cacheKey: record || findsUnused ? undefined : query.cacheKey
    }

    if (findsUnused) plan = withSkipped(plan, names, onSkipped)
    if (onSkipped && query.findsShadowed) {
      plan = withShadowed(plan, names, onSkipped)
    }
    if (record) {
      plan = withRecord(
        plan,
        names.used,
        record,
        isDirectory || start !== lookup.start
      )
    }
    return after(
      searchUp(plan, statCachedDisk ?? systemDisk(sync)),
      query.toResult
    )
  }

  #stopAt(cwd: string): UpwardPlan['stopAt'] {
    const {stopAt} = this.settings
    return typeof stopAt === 'string' ? resolve(cwd, stopAt) : stopAt
  }

  *#loadPath(lookup: Lookup): Task<VFile | undefined> {
    const disk = this.#diskFor(lookup)
    const path = lookup.start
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
