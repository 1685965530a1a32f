// Finding configs: an upward search that loads each match through the store.

import {VFile} from 'vfile'
import {diskFor} from '../cache/cached-disk.js'
import type {PathCache} from '../cache/path-cache.js'
import {StatCache} from '../cache/stat-cache.js'
import {listPaths, toPublicLists} from '../dependencies/list-paths.js'
import {DependencyRecord} from '../dependencies/record.js'
import type {Disk} from '../fs/disk.js'
import {LinkResolver} from '../fs/links.js'
import {parent, resolve, samePath} from '../fs/paths.js'
import {systemDisk} from '../fs/system.js'
import {after, run, settle, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {isSystemFailure} from './transient-errors.js'
import {matchNames} from '../search/match-names.js'
import type {
  Answer,
  Decision,
  Hit,
  Load,
  UpwardPlan,
  Visit
} from '../search/plan.js'
import {searchUp} from '../search/up.js'
import type {Explanation} from './explanation.js'
import {ownField} from './formats/by-extension.js'
import {listIfSmall, manyNames} from './listing.js'
import type {Lookup} from './lookup.js'
import {isMessage} from './message.js'
import {withRecord} from './record-walk.js'
import {notAFileMessage} from './result.js'
import type {Settings} from './settings.js'
import {isOfAnotherUser} from './shared-directory.js'
import {withShadowed, withSkipped} from './skipped.js'
import {ConfigStore} from './store.js'
import {currentCall} from './user-calls.js'
import type {Owner} from './user-calls.js'

const brokenLinkCodes: ReadonlyArray<unknown> = ['ELOOP', 'ENOENT', 'ENOTDIR']
const hasExtension = /\.\w+$/
let finderCount = 0

export class Finder implements Owner {
  readonly settings: Settings
  readonly cache: PathCache | StatCache
  readonly cycleScope: object
  readonly #pathCache: PathCache | undefined
  readonly #visit: Visit
  readonly #store: ConfigStore = new ConfigStore(this)
  /** Finders can share a cache, so each has a key of its own for its answers. */
  readonly #cacheKey = 'finder ' + ++finderCount

  constructor(
    settings: Settings,
    cache: PathCache | StatCache,
    cycleScope: object = settings
  ) {
    const {names, rootField} = settings
    this.settings = settings
    this.cache = cache
    this.cycleScope = cycleScope
    this.#pathCache = cache instanceof StatCache ? undefined : cache
    const visit = matchNames(names, 'first')
    this.#visit = rootField ? stopAtRootConfig(visit, rootField) : visit
  }

  find(lookup: Lookup): Awaitable<VFile | undefined> {
    const search = () => this.#search(lookup, 1)
    return after(this.#lookUp(lookup, search), nearestConfig)
  }

  findAll(lookup: Lookup): Awaitable<Array<VFile>> {
    const answer = this.#lookUp(lookup, () => this.#search(lookup, Infinity))
    return after(answer, ({hits}) => hits.map((hit) => hit.value as VFile))
  }

  /** Load the config at the start of the look-up. */
  load(lookup: Lookup): Awaitable<VFile | undefined> {
    return this.#lookUp(lookup, () => run(this.#loadPath(lookup)))
  }

  *explain(lookup: Lookup, all: boolean): Task<Explanation> {
    const result: Explanation = {files: [], missing: [], skipped: []}
    lookup.onSkipped = (skipped) => result.skipped.push(skipped)
    lookup.onPassedOver = lookup.onSkipped
    lookup.onListed = (lists) => Object.assign(result, toPublicLists(lists))

    try {
      yield* wait<unknown>(all ? this.findAll(lookup) : this.find(lookup))
    } catch (error) {
      if (!isMessage(error) || isSystemFailure(error.cause)) throw error
    }

    return result
  }

  invalidate(changed: string): void {
    this.cache.clear()
    this.#store.invalidate(changed)
  }

  clear(): void {
    this.cache.clear()
    this.#store.clear()
  }

  /** Begin a look-up, and run it. Its paths are only recorded if something reads them. */
  #lookUp<Result>(
    lookup: Lookup,
    work: () => Awaitable<Result>
  ): Awaitable<Result> {
    const {onListed, origin, sync} = lookup
    lookup.userCall = currentCall()

    if (this.cache instanceof StatCache) {
      lookup.statCachedDisk = this.cache.beginLookup(
        systemDisk(sync),
        origin.start
      )
    }

    return onListed || lookup.userCall
      ? run(this.#runRecorded(lookup, work))
      : work()
  }

  *#runRecorded<Result>(
    lookup: Lookup,
    work: () => Awaitable<Result>
  ): Task<Result> {
    const {onListed, origin, sync, userCall} = lookup
    const record = (lookup.record = new DependencyRecord())
    const disk = diskFor({cache: this.#pathCache}, baseDiskOf(lookup))
    const resolver = new LinkResolver()

    if (onListed && origin.isDirectory && !sync) {
      resolver.prefetch(disk, origin.start)
    }

    const outcome = yield* settle(work)

    if (userCall) {
      userCall.record.include(record)
      // The manual promises that any `invalidate` reloads a config that called its own finder.
      if (userCall.owner === this) userCall.record.dependsOnAnything = true
    }

    if (onListed && ('value' in outcome || isMessage(outcome.error))) {
      onListed(yield* listPaths(disk, record, resolver))
    }

    if ('error' in outcome) throw outcome.error
    return outcome.value
  }

  /**
   * A file contains no config, so a search from it can start in its directory.
   * That saves a walk and two cache entries for each file of a project, and
   * costs an `lstat`. So it is only tried for a path that has an extension.
   */
  #search(lookup: Lookup, limit: number): Awaitable<Answer> {
    const {cwd, isDirectory, start} = lookup.origin
    const {sync} = lookup
    const stopAt = this.#stopAt(cwd)

    if (
      isDirectory ||
      !hasExtension.test(start) ||
      // `stopAt` applies to the start even if that is a file.
      typeof stopAt === 'function' ||
      (stopAt && samePath(stopAt, start))
    ) {
      return this.#searchFrom(start, lookup, limit)
    }

    // An async call waits a tick to join a batch, as in `listIfSmall`.
    const lstat = () => systemDisk(sync).call('lstat', start)

    return after(sync ? lstat() : Promise.resolve().then(lstat), (type) => {
      const from = type === 'file' ? (parent(start) as string) : start
      return this.#searchFrom(from, lookup, limit)
    })
  }

  #searchFrom(start: string, lookup: Lookup, limit: number): Awaitable<Answer> {
    const {onPassedOver, onSkipped, origin, record} = lookup
    const {names, skippedNames} = this.settings
    const findsSkipped = onSkipped && skippedNames.length > 0
    const cacheKey = limit === 1 ? this.#cacheKey : 'all of ' + this.#cacheKey
    const load: Load = (hit, disk) => this.#loadHit(disk, hit, lookup)

    let plan: UpwardPlan = {
      start,
      list: names.length >= manyNames ? listIfSmall : undefined,
      visit: findsSkipped
        ? withSkipped(this.#visit, skippedNames, onSkipped)
        : this.#visit,
      limit,
      load: onPassedOver ? withShadowed(load, names, onPassedOver) : load,
      stopAt: this.#stopAt(origin.cwd),
      boundary: this.settings.boundary,
      cache: this.#pathCache,
      // A cached answer would skip the walk that is to be observed. And a pending
      // one may be waiting for the user's function that makes this look-up.
      cacheKey: record || findsSkipped ? undefined : cacheKey
    }

    if (record) {
      const isDirectory = origin.isDirectory || start !== origin.start
      plan = withRecord(plan, names, record, isDirectory)
    }

    return searchUp(plan, baseDiskOf(lookup))
  }

  #stopAt(cwd: string): UpwardPlan['stopAt'] {
    const {stopAt} = this.settings
    return typeof stopAt === 'string' ? resolve(cwd, stopAt) : stopAt
  }

  *#loadPath(lookup: Lookup): Task<VFile | undefined> {
    const disk = diskFor({cache: this.#pathCache}, baseDiskOf(lookup))
    const {cwd, start: path} = lookup.origin
    const location = {directory: parent(path) ?? path, path}
    const result = yield* this.#store.get(disk, location, lookup)
    if (result.status === 'config') return result.file
    if (result.status !== 'not-a-file') return undefined
    throw yield* notAFileMessage(disk, new VFile({cwd, path}))
  }

  *#loadHit(disk: Disk, hit: Hit, lookup: Lookup): Task<Decision> {
    const {path} = hit

    if (yield* isOfAnotherUser(disk, hit)) {
      lookup.onPassedOver?.({path, reason: 'owner'})
      return 'discard'
    }

    const type =
      hit.type === 'link' ? yield* wait(disk.call('stat', path)) : hit.type

    // A broken symlink is an error. One whose target is not accessible is skipped.
    if (!type) {
      const file = new VFile({cwd: lookup.origin.cwd, path})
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

/** Not a closure, which would keep each of thousands of waiting look-ups in memory. */
const nearestConfig = ({hits}: Answer) => hits[0]?.value as VFile | undefined

function baseDiskOf({statCachedDisk, sync}: Lookup): Disk {
  return statCachedDisk ?? systemDisk(sync)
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
