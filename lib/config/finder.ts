// Looking for configs: the upward walk, with the store to load what it meets.

import {VFile} from 'vfile'
import {cachedDisk} from '../cache/cached-disk.js'
import type {Memory} from '../cache/memory.js'
import type {Disk} from '../disk/disk.js'
import {parent, same} from '../disk/paths.js'
import {asyncDisk, syncDisk} from '../disk/system.js'
import {run, wait} from '../disk/task.js'
import type {Awaitable, Task} from '../disk/task.js'
import {matchNames} from '../search/names.js'
import type {Hit, Plan, Visit} from '../search/plan.js'
import {search} from '../search/search.js'
import type {Outcome} from '../search/search.js'
import {Shortlist, manyNames} from '../search/shortlist.js'
import {walkUp} from '../search/up.js'
import {fieldOf} from './formats.js'
import {explainAbsence} from './load.js'
import type {Nesting} from './nesting.js'
import type {Settings} from './settings.js'
import {Store} from './store.js'
import type {Request} from './store.js'

/** Where one look-up starts and ends. */
export interface Route extends Pick<Plan, 'start' | 'stopAt'> {
  cwd: string
  /** The start is where a file is, and so not a file itself. */
  isDirectory: boolean
}

const leadsNowhere: ReadonlyArray<unknown> = ['ELOOP', 'ENOENT', 'ENOTDIR']
let finders = 0

export class Finder {
  readonly #settings: Settings
  readonly #memory: Memory
  readonly #store: Store
  readonly #visit: Visit
  readonly #shortlist: Shortlist | undefined
  readonly #keys = {
    one: `finder ${++finders} one`,
    all: `finder ${finders} all`
  }

  /** `memory` is that of the disk, which other finders may share. */
  constructor(settings: Settings, memory: Memory, nesting: Nesting) {
    const {names, rootField} = settings
    const shortlist =
      names.length < manyNames ? undefined : new Shortlist(names, memory)
    const visit = shortlist?.visit ?? matchNames(names, 'first')
    this.#shortlist = shortlist
    this.#settings = settings
    this.#memory = memory
    this.#store = new Store(settings, nesting)
    this.#visit = rootField ? endingAtRoot(visit, rootField) : visit
  }

  /** The `value` of each hit is its config. */
  find(route: Route, count: 'all' | 'one', sync: boolean): Awaitable<Outcome> {
    const {cwd, start, stopAt} = route
    const disk = sync ? syncDisk : asyncDisk
    const request = this.#store.request(cwd)
    const from = (directory: string): Awaitable<Outcome> =>
      search(walkUp, this.#plan(directory, stopAt, count, request), disk)

    // `stopAt` has a say on the start itself, even if that is a file.
    const stops =
      typeof stopAt === 'function' || (stopAt && same(stopAt, start))
    if (route.isDirectory || stops || !this.#shortlist) return from(start)
    return this.#shortlist.skipFile(disk, start, from)
  }

  #plan(
    start: string,
    stopAt: Plan['stopAt'],
    count: 'all' | 'one',
    request: Request
  ): Plan {
    return {
      start,
      visit: this.#visit,
      limit: count === 'one' ? 1 : Infinity,
      load: (hit, disk) => this.#loadHit(disk, hit, request),
      stopAt,
      boundary: this.#settings.boundary,
      memory: this.#memory,
      // A search that is under way may be waiting for the `parse` that asks.
      cacheKey: request.caller ? undefined : this.#keys[count]
    }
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

  *#loadHit(disk: Disk, hit: Hit, request: Request): Task<boolean> {
    const {path} = hit
    const kind =
      hit.kind === 'link' ? yield* wait(disk.ask('stat', path)) : hit.kind

    if (!kind) {
      const file = new VFile({cwd: request.cwd, path})
      const message = yield* explainAbsence(disk, file)
      if (leadsNowhere.includes(Object(message.cause).code)) throw message
    }

    if (kind !== 'file') return false
    hit.value = (yield* this.#store.get(disk, hit, request)).file
    return hit.value !== undefined
  }
}

/** A visit that ends the search at a config whose `field` is `true`. */
function endingAtRoot(visit: Visit, field: string): Visit {
  return function* (search, directory) {
    const task = visit(search, directory)
    if (task) yield* task
    const file = search.hits.at(-1)?.value as VFile | undefined
    return fieldOf(file?.data.config, field) === true
  }
}
