import {run, toPromise} from '../async/task.js'
import type {Awaitable} from '../async/task.js'
import {windows} from '../fs/paths.js'
import {systemDisk} from '../fs/system.js'
import {isPathIgnored} from '../ignore/ignore.js'
import {diskFor} from '../walk/disk-for.js'
import {
  invalid,
  isNil,
  toNames,
  toOptions,
  toPath,
  toPathCache,
  toRules,
  toSignal,
  toStopAt
} from './arguments.js'
import {isVFile, toOrigin} from './start.js'
import type {Cache, Place, StopTest} from './types.js'
import type {Start} from './vfile/types.js'

/** Options of `isIgnored`. Without `ignoreFiles` or `ignore`, nothing is ignored. */
export interface IsIgnoredOptions {
  /** The names of ignore files, such as `'.gitignore'`. A later name overrides an earlier one. */
  ignoreFiles?: ReadonlyArray<string> | string | null | undefined
  /** gitignore rules, relative to `cwd`. They override ignore files. */
  ignore?: ReadonlyArray<string> | string | null | undefined
  /**
   * The base of relative paths and of `ignore`.
   * Default: the `cwd` of a VFile, or else `process.cwd()`.
   */
  cwd?: Place | null | undefined
  /** The highest directory whose ignore files apply, or a function that recognizes it. */
  stopAt?: Place | StopTest | null | undefined
  /** Go no higher than the first directory that contains one of these names. Default: `'.git'`. */
  boundary?: ReadonlyArray<string> | string | null | undefined
  /** A cache from `createCache`. Each ignore file is then read once, until `invalidate`. */
  cache?: Cache | null | undefined
  /** Aborts the call, which then throws or rejects with the signal's reason. */
  signal?: AbortSignal | null | undefined
}

const trailingSlash: RegExp = windows ? /[/\\]$/ : /\/$/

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
  if (isNil(from)) {
    throw invalid('from', 'a path, a `file:` URL or a VFile', from)
  }
  const options = toOptions(given)
  const {cwd, path} = toOrigin(from, options.cwd)
  const cache = toPathCache(options.cache)
  const signal = toSignal(options.signal)

  const task = isPathIgnored(diskFor({cache, signal}, systemDisk(sync)), {
    path,
    hasTrailingSlash: trailingSlash.test(
      isVFile(from) ? from.path : toPath('from', from)
    ),
    cwd,
    rules: toRules('ignore', options.ignore),
    names: toNames('ignoreFiles', options.ignoreFiles),
    stopAt: toStopAt(options.stopAt, cwd),
    boundary: toNames('boundary', options.boundary ?? '.git'),
    cache
  })

  return run(task, signal)
}
