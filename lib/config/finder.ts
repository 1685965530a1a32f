// Looking for configs: the upward walk, with the store to load what it meets.

import {VFile} from 'vfile'
import {cachedDisk} from '../cache/cached-disk.js'
import type {PathCache} from '../cache/path-cache.js'
import type {Disk} from '../fs/disk.js'
import {parent, resolve} from '../fs/paths.js'
import {asyncDisk, syncDisk} from '../fs/system.js'
import {after, run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import type {Hit} from '../walk/hit.js'
import {matchNames} from '../match/names.js'
import type {Answer, Decision, Origin, UpwardPlan, Visit} from '../walk/plan.js'
import {searchUp} from '../walk/up.js'
import {fieldOf} from '../loaders/formats.js'
import {listIfSmall, manyNames} from './listing.js'
import {explainAbsence} from './load.js'
import type {CycleDetector} from './cycle-detector.js'
import type {Settings} from './settings.js'
import {Store} from './store.js'
import type {Request} from './store.js'

type Count = 'all' | 'one'

/** The configs for `all`, or the nearest for `one`. Callers may share it. */
export type Configs = ReadonlyArray<VFile> | VFile | undefined

const leadsNowhere: ReadonlyArray<unknown> = ['ELOOP', 'ENOENT', 'ENOTDIR']
let finders = 0

export class Finder {
  readonly #settings: Settings
  readonly #memory: PathCache
  readonly #store: Store
  readonly #id = ++finders

  /** `memory` is that of the disk, which other finders may share. */
  constructor(settings: Settings, memory: PathCache, nesting: CycleDetector) {
    this.#settings = settings
    this.#memory = memory
    this.#store = new Store(settings, nesting)
  }

  find(origin: Origin, count: Count, sync: boolean): Awaitable<Configs> {
    const request = this.#store.request(origin.cwd)
    const {boundary, names, rootField, stopAt} = this.#settings
    const match = matchNames(names, 'first')
    const plan: UpwardPlan = {
      start: origin.start,
      list: names.length >= manyNames ? listIfSmall : undefined,
      visit: rootField ? endingAtRoot(match, rootField) : match,
      limit: count === 'one' ? 1 : Infinity,
      load: (hit, disk) => this.#loadHit(disk, hit, request),
      stopAt: typeof stopAt === 'string' ? resolve(origin.cwd, stopAt) : stopAt,
      boundary,
      cache: this.#memory,
      // A search that is under way may be waiting for the `parse` that asks.
      cacheKey: request.caller ? undefined : `finder ${this.#id} ${count}`
    }

    return after(
      searchUp(plan, sync ? syncDisk : asyncDisk),
      count === 'one' ? nearest : every
    )
  }

  load(path: string, cwd: string, sync: boolean): Awaitable<VFile | undefined> {
    const disk = cachedDisk(sync ? syncDisk : asyncDisk, this.#memory)
    return run(this.#loadPath(disk, path, this.#store.request(cwd)))
  }

  invalidate(changed: string): void {
    this.#store.invalidate(changed, this.#memory)
  }

  clear(): void {
    this.#memory.clear()
    this.#store.clear()
  }

  *#loadPath(
    disk: Disk,
    path: string,
    request: Request
  ): Task<VFile | undefined> {
    const where = {directory: parent(path) ?? path, path}
    const {file, gone} = yield* this.#store.get(disk, where, request)
    if (!gone) return file
    throw yield* explainAbsence(disk, new VFile({cwd: request.cwd, path}))
  }

  *#loadHit(disk: Disk, hit: Hit, request: Request): Task<Decision> {
    const {path} = hit
    const kind =
      hit.type === 'link' ? yield* wait(disk.call('stat', path)) : hit.type

    if (!kind) {
      const file = new VFile({cwd: request.cwd, path})
      const message = yield* explainAbsence(disk, file)
      if (leadsNowhere.includes(Object(message.cause).code)) throw message
    }

    if (kind !== 'file') return 'discard'
    hit.value = (yield* this.#store.get(disk, hit, request)).file
    return hit.value ? 'keep' : 'discard'
  }
}

function nearest({hits}: Answer): Configs {
  return hits[0]?.value as VFile | undefined
}

function every({hits}: Answer): Configs {
  return hits.map((hit) => hit.value as VFile)
}

/** A visit that ends the search at a config whose `field` is `true`. */
function endingAtRoot(visit: Visit, field: string): Visit {
  return function* (search, directory, listing) {
    const task = visit(search, directory, listing)
    if (task) yield* task
    const file = search.hits.at(-1)?.value as VFile | undefined
    return fieldOf(file?.data.config, field) === true ? 'stop' : 'continue'
  }
}
