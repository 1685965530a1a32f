import {diskFor} from '../cache/cached-disk.js'
import {completeDownward} from '../dependencies/complete-record.js'
import {recordSearch} from '../dependencies/record-search.js'
import type {Disk} from '../fs/disk.js'
import {systemDisk} from '../fs/system.js'
import {after, run, toPromise} from '../fs/task.js'
import type {Awaitable} from '../fs/task.js'
import {Matcher, createMatcher, namesTried} from '../ignore/matcher.js'
import type {StopTest} from '../search/options.js'
import {invalid, toOptions, toSignal} from './shared/arguments.js'
import {toPathCache} from './shared/cache-option.js'
import {toCheckedPath, toIgnoreOptions} from './shared/ignore-options.js'
import {toDependent} from './shared/start.js'
import type {Place} from './types/common.js'
import type {Options, Start} from './types/search.js'

/** Options of `isIgnored`. Without `git`, `ignoreFiles` or `ignore`, nothing is ignored. */
export interface IsIgnoredOptions extends Pick<
  Options,
  'cache' | 'file' | 'signal'
> {
  /** The names of ignore files, such as `'.gitignore'`. A later name overrides an earlier one. */
  ignoreFiles?: ReadonlyArray<string> | string | null | undefined
  /** gitignore rules, relative to `cwd`. They override ignore files. */
  ignore?: ReadonlyArray<string> | string | null | undefined
  /**
   * Ignore what git does: by `.gitignore` and `info/exclude`, `.git` itself, and
   * linked worktrees inside the repository. Default: `false`.
   */
  git?: boolean | null | undefined
  /**
   * The base of relative paths and of `ignore`.
   * Default: the `cwd` of a VFile, or else `process.cwd()`.
   */
  cwd?: Place | null | undefined
  /** The highest directory whose ignore files apply, or a function that recognizes it. */
  stopAt?: Place | StopTest | null | undefined
  /** Go no higher than the first directory that contains one of these names. Default: `'.git'`. */
  boundary?: ReadonlyArray<string> | string | null | undefined
}

/**
 * Check whether gitignore rules ignore a path, or a directory above it.
 * The path need not exist.
 *
 * @example
 * const ignored = await isIgnored('dist/a.md', {ignoreFiles: '.gitignore'})
 */
export function isIgnored(
  from: Start,
  options?: IsIgnoredOptions | null
): Promise<boolean> {
  return toPromise(() => check(from, options, false))
}

/** The same as `isIgnored`, synchronously. */
export function isIgnoredSync(
  from: Start,
  options?: IsIgnoredOptions | null
): boolean {
  return check(from, options, true) as boolean
}

function check(
  from: unknown,
  given: unknown,
  sync: boolean
): Awaitable<boolean> {
  const options = toOptions(given)
  const {cwd, hasTrailingSlash, path} = toCheckedPath(from, options.cwd)
  const cache = toPathCache(options.cache)
  const signal = toSignal(options.signal)
  const settings = toIgnoreOptions(options, cwd)
  const {git = false, names, rules, stopAt} = settings

  if (git && options.ignoreMatcher) {
    throw invalid('git', 'left out when `ignoreMatcher` is given', git)
  }

  const dependent = toDependent(from, options)
  signal?.throwIfAborted()
  if (!path || (!git && rules.length + names.length === 0)) return false

  // A `stopAt` function belongs to one caller, so what it decides cannot be shared.
  const isShared = cache && typeof stopAt !== 'function'
  const cacheKey = isShared ? JSON.stringify([settings, cwd]) : undefined
  const matcher =
    git && !isShared
      ? createMatcher({...settings, cwd})
      : new Matcher({...settings, cache, cacheKey, cwd, sharesRoot: git})

  const isIgnoredOn = (base: Disk) => {
    const disk = diskFor({cache, signal}, base)
    const isDirectory = () =>
      after(disk.call('lstat', path), (type) =>
        type && !(git && hasTrailingSlash)
          ? type === 'directory'
          : hasTrailingSlash
      )

    const match = run(matcher.match(disk, path, isDirectory), signal)
    return after(match, (found) => found?.ignored ?? false)
  }

  if (!dependent) return isIgnoredOn(systemDisk(sync))

  const {boundaries, ignoreFiles} = namesTried(settings)
  const task = recordSearch(dependent, systemDisk(sync), {
    starts: [],
    boundary: boundaries,
    stopAt,
    names: [path, ...ignoreFiles],
    signal,
    walk: (disk) =>
      after(isIgnoredOn(disk), (ignored) => ({hits: [], ignored})),
    complete: completeDownward
  })
  return after(run(task), ({ignored}) => ignored)
}
