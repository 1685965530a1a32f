// The API of find-up, with plain paths. Any input that find-up accepts, however odd,
// has to give the same result here.

import type {Disk} from '../fs/disk.js'
import {resolve} from '../fs/paths.js'
import {asyncDisk, syncDisk} from '../fs/system.js'
import {awaitCallback, run, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {withUnicodeForms} from '../fs/unicode.js'
import {searchDown} from '../search/down.js'
import {matchNames, tryNames} from '../search/match-names.js'
import type {
  Answer,
  DownwardPlan,
  Plan,
  UpwardPlan,
  Visit
} from '../search/plan.js'
import {searchUp} from '../search/up.js'
import {
  invalid,
  isUrl,
  toNames,
  toPath,
  toSignal,
  toStopAt,
  toType
} from './shared/arguments.js'
import {toCacheKey, toPathCache} from './shared/cache-option.js'
import type {
  Cache,
  EntryType,
  Place,
  StopTest,
  Strategy
} from './types/common.js'

// The symbol is registered, so that the ESM and the CommonJS build share it.
/** Return this from a matcher to end the search. */
export const findUpStop: unique symbol = Symbol.for('vfile-seek.findUpStop')

/** What a matcher returns: a path to check, `findUpStop`, or nothing. */
export type Match = string | typeof findUpStop | undefined

/** `Match`, and the other falsy values that mean "not here". */
type LooseMatch = Match | false | null

/** A name or a path, or several in order of priority. */
type Names = ReadonlyArray<string> | string

/** Called with each directory. A path that it returns is resolved against that directory. */
type Matcher<Result> = (directory: string) => Result

interface CommonOptions {
  /** Where to start. Default: the working directory. */
  readonly cwd?: Place | undefined
  /** The type that a result must have. Default: `'file'`. */
  readonly type?: EntryType | undefined
  /** Let symlinks match, by the type of their target. Default: `true`. */
  readonly allowSymlinks?: boolean | undefined
  /** A cache for file system calls, from `createCache` of `vfile-seek`. */
  readonly cache?: Cache | undefined
  /** Aborts the search, which then throws or rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined
}

/** Options of an upward search. */
export interface Options extends CommonOptions {
  /** The last directory to search, relative to `cwd`, or a function that recognizes it. */
  readonly stopAt?: Place | StopTest | undefined
  /** Stop after the first directory that contains one of these names. */
  readonly boundary?: Names | undefined
  /** The maximum number of results of `findUpMultiple`. Default: no limit. */
  readonly limit?: number | undefined
  /** Accepted for compatibility with find-up. It has no effect. */
  readonly concurrency?: number | undefined
  /** Accepted for compatibility with find-up. Order is always preserved. */
  readonly preserveOrder?: boolean | undefined
}

/** Options of a downward search. */
export interface FindDownOptions extends CommonOptions {
  /** How many levels to go below `cwd`; `0` searches only its entries. Default: `1`. */
  readonly depth?: number | undefined
  /** Search breadth-first or depth-first. Default: `'breadth'`. */
  readonly strategy?: Strategy | undefined
}

/**
 * Find the nearest match, walking up.
 *
 * @example
 * await findUp(['.toolrc', '.toolrc.json'], {boundary: '.git'})
 */
export async function findUp(
  name: Matcher<LooseMatch | PromiseLike<LooseMatch>> | Names,
  options?: Options
): Promise<string | undefined> {
  return firstPath(await searchUp(planUp(name, options), asyncDisk))
}

/** Find the nearest match, walking up, synchronously. */
export function findUpSync(
  name: Matcher<LooseMatch> | Names,
  options?: Options
): string | undefined {
  return firstPath(searchUp(planUp(name, options), syncDisk) as Answer)
}

/**
 * Find the first match in each directory, walking up.
 *
 * @example
 * await findUpMultiple('package.json')
 */
export async function findUpMultiple(
  name: Matcher<LooseMatch | PromiseLike<LooseMatch>> | Names,
  options?: Options
): Promise<Array<string>> {
  return allPaths(await searchUp(planUpMultiple(name, options), asyncDisk))
}

/** Find the first match in each directory, walking up, synchronously. */
export function findUpMultipleSync(
  name: Matcher<LooseMatch> | Names,
  options?: Options
): Array<string> {
  return allPaths(searchUp(planUpMultiple(name, options), syncDisk) as Answer)
}

/**
 * Find the first match, walking down.
 *
 * @example
 * await findDown('package.json', {cwd: 'packages', depth: 2})
 */
export async function findDown(
  name: Names,
  options?: FindDownOptions
): Promise<string | undefined> {
  return firstPath(await searchDown(planDown(name, options), asyncDisk))
}

/** Find the first match, walking down, synchronously. */
export function findDownSync(
  name: Names,
  options?: FindDownOptions
): string | undefined {
  return firstPath(searchDown(planDown(name, options), syncDisk) as Answer)
}

/** Whether a path exists. A symlink counts if its target exists. */
export async function pathExists(path: Place): Promise<boolean> {
  return hasPath(toLenientPlace(path))
}

/** Whether a path exists, synchronously. */
export function pathExistsSync(path: Place): boolean {
  return hasPathSync(toLenientPlace(path))
}

/** Whether a path exists, or all of an array of paths do. */
export async function hasPath(
  paths: Place | ReadonlyArray<Place>
): Promise<boolean> {
  return run(allExist(asyncDisk, toPaths(paths)))
}

/** Whether a path exists, or all of an array of paths do, synchronously. */
export function hasPathSync(paths: Place | ReadonlyArray<Place>): boolean {
  return run(allExist(syncDisk, toPaths(paths))) as boolean
}

function firstPath({hits}: Answer): string | undefined {
  return hits[0]?.path
}

function allPaths({hits}: Answer): Array<string> {
  return hits.map((hit) => hit.path)
}

function toPaths(paths: Place | ReadonlyArray<Place>): Array<string> {
  return [paths].flat().map((path) => toPath('path', path))
}

/** find-up 7 also accepts a buffer, and returns `false` for anything that is not a path. */
function toLenientPlace(path: unknown): Place {
  if (Buffer.isBuffer(path)) return String(path)
  return typeof path === 'string' || isUrl(path) ? path : ''
}

function* allExist(disk: Disk, paths: ReadonlyArray<string>): Task<boolean> {
  for (const path of paths) {
    if (!(yield* wait(disk.call('stat', path)))) return false
  }

  return true
}

function planUp(
  name: unknown,
  given: Options | undefined,
  limit = 1
): UpwardPlan {
  const options = given ?? {}
  const members = toArray(name)
  const start = toStart(options)
  const common = toCommonOptions(options, limit)
  const stopAt = toStopAt(options.stopAt, start)
  const boundary = toNames('boundary', options.boundary)

  return {
    start,
    visit:
      typeof name === 'function'
        ? visitMatcher(name as Matcher<unknown>)
        : visitNames(members),
    limit,
    type: common.type,
    allowSymlinks: common.allowSymlinks,
    deduplicate: false,
    signal: common.signal,
    cache: common.cache,
    stopAt,
    boundary,
    cacheKey: toCacheKey(common, members, boundary, 'find-up')
  }
}

function planUpMultiple(
  name: unknown,
  options: Options | undefined
): UpwardPlan {
  const limit = options?.limit ?? Infinity
  // find-up checks a negative limit only after it has searched one directory.
  const searchesOnlyStart = limit !== 0 && limit <= 0
  if (!searchesOnlyStart) return planUp(name, options, Number(limit))

  const plan = planUp(name, options)
  return {...plan, stopAt: plan.start}
}

function planDown(
  name: unknown,
  given: FindDownOptions | undefined
): DownwardPlan {
  const options = given ?? {}
  const depth = Number(options.depth ?? 1)

  return {
    starts: [toStart(options)],
    visit: visitNames(toArray(name)),
    ...toCommonOptions(options, 1),
    depth: Number.isNaN(depth) ? Infinity : depth,
    strategy: options.strategy
  }
}

function toStart(options: FindDownOptions | Options): string {
  return resolve('', toPath('cwd', options.cwd ?? ''))
}

function toCommonOptions(
  options: FindDownOptions | Options,
  limit: number
): Omit<Plan, 'visit'> {
  const {allowSymlinks = true} = options

  return {
    limit,
    type: toType(options.type) ?? 'file',
    allowSymlinks: Boolean(allowSymlinks),
    signal: toSignal(options.signal),
    cache: toPathCache(options.cache)
  }
}

function visitNames(members: ReadonlyArray<unknown>): Visit {
  const names = withUnicodeForms(
    members.filter((each) => typeof each === 'string')
  )
  const emptyIndex = names.indexOf('')
  if (emptyIndex === -1) return matchNames(names, 'first')

  // The name `''` resolves to the directory itself. If that matches, find-up
  // gets a falsy path, treats it as "not found here", and skips the later names.
  return function* (search, directory) {
    const trial = {...search, hits: []}
    yield* tryNames(trial, directory, [''], 'first')
    const tried = trial.hits.length > 0 ? names.slice(0, emptyIndex) : names
    return yield* tryNames(search, directory, tried, 'first')
  }
}

function visitMatcher(matcher: Matcher<unknown>): Visit {
  return function* (search, directory) {
    const returned = matcher(directory)
    const match = yield* awaitCallback(search.disk, 'matcher', returned)
    if (match === findUpStop) return 'stop'
    if (!match) return 'continue'

    if (typeof match !== 'string') {
      const expected = 'a path, `findUpStop` or something falsy'
      throw invalid('matcher', expected, match, 'return')
    }

    return yield* tryNames(search, directory, [match], 'first')
  }
}

function toArray(name: unknown): ReadonlyArray<unknown> {
  return Array.isArray(name) ? name : [name]
}
