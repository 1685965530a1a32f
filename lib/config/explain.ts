// `explain` runs the same search as `find`, and records the paths that it tries.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk, Listing} from '../fs/disk.js'
import {LinkResolver} from '../fs/links.js'
import {mayContain} from '../fs/listing.js'
import {resolveName} from '../fs/paths.js'
import {isSystemFailure} from '../fs/system.js'
import {importsOf} from '../modules/run.js'
import type {Next, Search, UpwardPlan} from '../walk/plan.js'
import type {CycleDetector} from './cycle-detector.js'
import type {Explanation, SkippedConfig} from './explanation.js'
import {isMessage} from './message.js'
import type {Message} from './message.js'
import type {Names} from './names.js'
import type {Settings} from './settings.js'
import {findFiles, withSkipped} from './skipped.js'

export class Explainer {
  readonly #settings: Settings
  readonly #names: Names
  readonly #cycles: CycleDetector
  readonly #resolver = new LinkResolver()
  readonly #recorded = new Set<string>()
  readonly #files = new Set<string>()
  readonly #missing = new Set<string>()
  #skipped: Array<SkippedConfig> | undefined
  /** The error of the broken config that ended the search, if one did. */
  broken: Message | undefined

  constructor(settings: Settings, names: Names, cycles: CycleDetector) {
    this.#settings = settings
    this.#names = names
    this.#cycles = cycles
  }

  /** Like `extend`, and record the configs that the search skips too. */
  extendWithSkipped(plan: UpwardPlan): UpwardPlan {
    const skipped: Array<SkippedConfig> = (this.#skipped = [])
    return this.extend(
      withSkipped(plan, this.#names, (each) => skipped.push(each))
    )
  }

  /** Extend a plan so that the paths that its search tries are recorded. */
  extend(plan: UpwardPlan): UpwardPlan {
    return {
      ...plan,
      visit: (search, directory, listing) =>
        this.#visit(plan, search, directory, listing)
    }
  }

  result(): Explanation {
    const skipped = this.#skipped ?? []
    return {files: [...this.#files], missing: [...this.#missing], skipped}
  }

  *#visit(
    plan: UpwardPlan,
    search: Search,
    directory: string,
    listing: Listing | undefined
  ): Task<Next> {
    const {disk, hits} = search
    const hitsBefore = hits.length
    let next: Next = 'stop'
    let config: string | undefined

    // A start that is a file contains nothing, so nothing is missing from it.
    if (directory === plan.start) {
      const type = yield* wait(disk.call('stat', directory))
      if (type === 'file') return 'continue'
    }

    try {
      const task = plan.visit(search, directory, listing)
      next = task ? yield* task : 'continue'
      config = hits[hitsBefore]?.path
    } catch (error) {
      // A broken config ends the search, as it does for `find`.
      if (!isMessage(error) || isSystemFailure(error.cause)) throw error
      config = error.file
      this.broken = error
    }

    yield* this.#recordNames(disk, directory, listing, config)
    return next
  }

  /** The names up to the config were tried, and those after it are shadowed. */
  *#recordNames(
    disk: Disk,
    directory: string,
    listing: Listing | undefined,
    config: string | undefined
  ): Task<void> {
    const {used} = this.#names
    const paths = used.map((name) => resolveName(directory, name))
    const tried = config ? paths.indexOf(config) + 1 : used.length

    for (const [index, name] of used.slice(0, tried).entries()) {
      const mayExist = !listing || mayContain(listing, name)
      yield* this.#recordPath(disk, paths[index] as string, mayExist)
    }

    if (!this.#skipped) return

    const names = used
      .slice(tried)
      .filter((name) => !/^package\.(?:json|yaml)$/.test(name))

    for (const path of yield* findFiles(disk, directory, names, listing)) {
      if (path !== config) this.#skipped.push({path, reason: 'shadowed'})
    }
  }

  /** Record a path, the symlinks on the way to it, its real path, and what it is made from. */
  *#recordPath(disk: Disk, path: string, mayExist: boolean): Task<void> {
    if (this.#recorded.has(path)) return
    this.#recorded.add(path)
    const type = mayExist ? yield* wait(disk.call('lstat', path)) : undefined
    ;(type ? this.#files : this.#missing).add(path)

    const {links, target} = yield* this.#resolver.resolve(disk, path, type)
    for (const link of links) this.#files.add(link)

    if (target && target !== path) {
      const exists = type && (yield* wait(disk.call('lstat', target)))
      ;(exists ? this.#files : this.#missing).add(target)
    }

    if (!type) return
    const {execute, parse} = this.#settings
    const imports = execute && !parse && target ? importsOf(target) : undefined
    for (const file of imports?.files ?? []) this.#files.add(file.path)
    for (const each of imports?.missing ?? []) this.#missing.add(each)

    for (const dependency of this.#cycles.dependenciesOf(path)) {
      yield* this.#recordPath(disk, dependency, true)
    }
  }
}
