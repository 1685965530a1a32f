// Ignore rules whose answer depends on the path alone. The scope of a directory
// is found by going up to its root, and then down from there.

import {diskFor} from '../cache/cached-disk.js'
import {PathCache} from '../cache/path-cache.js'
import type {CacheKey} from '../cache/path-cache.js'
import type {Disk, Listing} from '../fs/disk.js'
import {basename, contains, directoriesBetween, parent} from '../fs/paths.js'
import {after, run, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import type {UpperLimit, Visit} from '../search/plan.js'
import {searchUp} from '../search/up.js'
import {defaultBoundary} from './git.js'
import type {Folding} from './glob.js'
import {RuleReader} from './read.js'
import {Scope, toOptionLayers} from './scope.js'
import type {Match} from './scope.js'

export interface IgnoreOptions extends UpperLimit {
  /** The `ignore` option. */
  readonly rules: ReadonlyArray<string>
  /** The names of ignore files. */
  readonly names: ReadonlyArray<string>
  readonly git?: boolean | undefined
}

/** Here `rules` are relative to `cwd`. */
interface MatcherOptions extends IgnoreOptions {
  /** The `ignorePath` option. */
  readonly paths?: ReadonlyArray<string>
  readonly cwd: string
  readonly nearest?: boolean | undefined
  readonly ignoreCase?: boolean | undefined
}

interface MatcherSettings extends MatcherOptions {
  /** A second directory that `rules` are relative to. */
  readonly start?: string
  /** Whether all paths below the root of `cwd` have that root. If not, each finds its own. */
  readonly sharesRoot: boolean
  /** For disk calls and ignore files, and with `cacheKey` for the scope of each directory. */
  readonly cache: PathCache | undefined
  readonly cacheKey: string | undefined
  /**
   * `cache` is emptied when it is full. This one has no limit, and takes what must not be
   * read twice: the setup, the ignore files, and the scopes of their directories.
   */
  readonly permanentCache?: PathCache
}

/** What is worked out once, before the first answer. */
interface Setup {
  /** The scope above the root of a volume. */
  readonly outermost: Scope
  readonly root: string | undefined
}

/** How many directories a matcher remembers. Each takes some hundred bytes. */
const maxDirectories = 50_000

/** A matcher that has one root and caches of its own, and reads each ignore file once. */
export function createMatcher(options: MatcherOptions): Matcher {
  return new Matcher({
    ...options,
    cache: new PathCache(maxDirectories),
    cacheKey: 'matcher',
    permanentCache: new PathCache(Infinity),
    sharesRoot: true
  })
}

export class Matcher {
  readonly #settings: MatcherSettings
  readonly #readsFiles: boolean
  readonly #setupKey: CacheKey<Setup>
  readonly #scopeKey: CacheKey<Scope>

  constructor(settings: MatcherSettings) {
    const {cacheKey, git = false, names} = settings
    this.#settings = settings
    this.#readsFiles = git || names.length > 0
    this.#setupKey = {name: `ignore setup ${cacheKey}`}
    this.#scopeKey = {name: `ignore scope ${cacheKey}`}
  }

  /** A matcher with the same caches, whose `rules` are also relative to the start of a search. */
  withStart(start: string | undefined): Matcher {
    const {cacheKey, cwd, rules} = this.#settings
    if (!start || start === cwd || rules.length === 0) return this
    return new Matcher({...this.#settings, cacheKey: cacheKey + start, start})
  }

  /** What decides for a path. `isDirectory` is only called if the answer depends on it. */
  *match(
    disk: Disk,
    path: string,
    isDirectory: () => Awaitable<boolean>
  ): Task<Match | undefined> {
    const directory = parent(path)
    if (!directory) return undefined

    const {git, sharesRoot} = this.#settings
    if (sharesRoot && path === (yield* wait(this.#setup(disk))).root) {
      return (yield* wait(this.scopeOf(disk, path))).ignoredBy
    }

    const scope = yield* wait(this.scopeOf(disk, directory))
    const name = basename(path)
    const asFile = scope.match(name, false)
    const asDirectory = scope.match(name, true)
    const mayBeWorktree = git && !asDirectory?.ignored

    if (asFile?.rule === asDirectory?.rule && !mayBeWorktree) return asFile
    if (!(yield* wait(isDirectory()))) return asFile
    if (!mayBeWorktree) return asDirectory
    return (yield* wait(this.scopeOf(disk, path))).ignoredBy ?? asDirectory
  }

  /** A listing saves looking for ignore files, and the parent's scope saves finding that. */
  scopeOf(
    disk: Disk,
    directory: string,
    listing?: Listing,
    above?: Scope
  ): Awaitable<Scope> {
    return this.#cachedScope(directory, disk, (from) =>
      above
        ? above.enter(from, directory, listing)
        : this.#findScope(from, directory, listing)
    )
  }

  /**
   * Whether a walk has to enter a directory even if it is ignored. Outside the
   * shared root, it may contain a root of its own, where the rules start afresh.
   */
  *mayContainRoots(disk: Disk, directory: string): Task<boolean> {
    const {root} = yield* wait(this.#setup(disk))
    return this.#readsFiles && !contains(root as string, directory)
  }

  *#findScope(disk: Disk, directory: string, listing?: Listing): Task<Scope> {
    const {outermost, root} = yield* wait(this.#setup(disk))
    const top =
      root && contains(root, directory)
        ? root
        : yield* this.#findRoot(disk, directory)
    let scope = outermost

    for (const each of directoriesBetween(undefined, directory)) {
      const above = scope
      scope =
        each.length < top.length
          ? above.descend(each)
          : yield* wait(
              this.#cachedScope(each, disk, (from) => above.enter(from, each))
            )
    }

    return yield* scope.enter(disk, directory, listing)
  }

  #setup(disk: Disk): Awaitable<Setup> {
    const {cache, permanentCache = cache} = this.#settings
    return this.#cached(permanentCache, this.#setupKey, '', disk, (from) =>
      run(this.#createSetup(from))
    )
  }

  *#createSetup(disk: Disk): Task<Setup> {
    const {cwd, git, ignoreCase, names, nearest, paths = []} = this.#settings
    const {cache, permanentCache, rules, sharesRoot, start} = this.#settings
    const reader = new RuleReader()
    const folding: Folding = {
      letterCase: ignoreCase ? 'unicode' : 'none',
      composes: true
    }
    const active = reader.parseOption(rules, folding)
    const given = toOptionLayers(active, folding, cwd, start)

    for (const file of paths) {
      const active = (yield* reader.read(disk, file, 'file', folding)) ?? []
      const base = parent(file) as string
      given.push({base, source: 'ignorePath', file, active, folding})
    }

    const outermost = new Scope({
      cache: permanentCache ?? cache,
      folding,
      git: git ? {cwd} : undefined,
      given,
      names,
      nearest,
      reader
    })
    const root = sharesRoot ? yield* this.#findRoot(disk, cwd) : undefined
    return {outermost, root}
  }

  *#findRoot(disk: Disk, directory: string): Task<string> {
    if (!this.#readsFiles) return directory
    const {cache, sharesRoot} = this.#settings
    const from = sharesRoot ? diskFor({cache}, disk) : disk
    return yield* findRoot(from, directory, this.#settings)
  }

  #cachedScope(
    directory: string,
    disk: Disk,
    compute: (disk: Disk) => Task<Scope>
  ): Awaitable<Scope> {
    const {cache, permanentCache} = this.#settings
    const key = this.#scopeKey
    const keepIfHasFiles = (scope: Scope) =>
      permanentCache && scope.hasOwnFiles
        ? permanentCache.getOrCompute(key, directory, disk, () => scope)
        : scope

    return this.#cached(
      cache,
      key,
      directory,
      disk,
      (from) =>
        permanentCache?.get(key, directory) ??
        after(run(compute(from)), keepIfHasFiles)
    )
  }

  /** A cached value is shared, so the signal of one caller must not abort its reads. */
  #cached<Value>(
    cache: PathCache | undefined,
    key: CacheKey<Value>,
    path: string,
    disk: Disk,
    compute: (disk: Disk) => Awaitable<Value>
  ): Awaitable<Value> {
    if (!cache || this.#settings.cacheKey === undefined) return compute(disk)
    const withoutSignal = () => compute({...disk, signal: undefined})
    return cache.getOrCompute(key, path, disk, withoutSignal)
  }
}

/** The names that are looked for in a directory to find its rules. */
export function namesTried(
  options: IgnoreOptions
): Record<
  'boundaries' | 'ignoreFiles' | 'repositories',
  ReadonlyArray<string>
> {
  const {boundary = [], git, names} = options
  const ignoreFiles = git ? ['.gitignore', ...names] : names
  // The rules of `.gitignore` end at a nested repository.
  const repositories = ignoreFiles.length > 0 ? defaultBoundary(git) : []
  return {boundaries: [...boundary, ...repositories], ignoreFiles, repositories}
}

/** The highest directory whose ignore files apply to the entries of `start`. */
export function* findRoot(
  disk: Disk,
  start: string,
  {boundary, stopAt}: UpperLimit
): Task<string> {
  let root = start
  const visit: Visit = (_, directory) => void (root = directory)
  const {signal} = disk
  yield* wait(
    searchUp({start, visit, limit: 1, boundary, signal, stopAt}, disk)
  )
  return root
}
