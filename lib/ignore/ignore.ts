// Ignore rules for a downward search, and for one path. Both first go up to
// find the highest directory whose ignore files apply, and then down from there.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {PathCache} from '../cache/path-cache.js'
import type {Disk} from '../fs/disk.js'
import {directoriesBetween, parent} from '../fs/paths.js'
import type {DownwardPlan, OnExcluded, UpperLimit, Visit} from '../walk/plan.js'
import {searchUp} from '../walk/up.js'
import {toByteString} from './glob.js'
import {parseRules} from './rules.js'
import type {ActiveNodes} from './rules.js'
import {Scope} from './scope.js'

export interface IgnoreOptions extends UpperLimit {
  /** The `ignore` option. */
  readonly rules: ReadonlyArray<string>
  /** The names of ignore files. */
  readonly names: ReadonlyArray<string>
  readonly onExcluded?: OnExcluded | undefined
}

export interface PathQuery extends IgnoreOptions {
  /** A VFile without a path is never ignored. */
  readonly path: string | undefined
  /** Whether the path counts as a directory if it does not exist. */
  readonly hasTrailingSlash: boolean
  /** The directory that `rules` are relative to. */
  readonly cwd: string
  readonly cache: PathCache | undefined
}

/** The `ignoreScope` of a plan. */
export function toIgnoreScope(
  options: IgnoreOptions
): DownwardPlan['ignoreScope'] {
  const {names, onExcluded, rules} = options
  if (rules.length + names.length === 0) return undefined
  const optionRules = parseOption(rules)

  return function* (disk, start) {
    const top = yield* findTop(disk, start, options)
    let scope = new Scope({
      disk,
      optionRules,
      optionBase: start,
      namesIn: () => names,
      // At and above the start, `boundary` has decided which files apply.
      endsAtGit: (directory) => directory.length > start.length,
      onExcluded
    })

    for (const directory of directoriesBetween(parent(top), start)) {
      scope = yield* scope.enter(directory, undefined)
    }

    return scope
  }
}

/** Whether the rules ignore a path, or a directory above it. */
export function* isPathIgnored(disk: Disk, query: PathQuery): Task<boolean> {
  const {cache, cwd, hasTrailingSlash, names, path, rules} = query
  const directory = path && parent(path)
  if (!directory || rules.length + names.length === 0) return false

  const top = yield* findTop(disk, directory, query)
  const scope = new Scope({
    disk,
    optionRules: parseOption(rules),
    optionBase: cwd,
    namesIn: (each) => (each.length < top.length ? [] : names),
    endsAtGit: () => true,
    cache
  })

  const type =
    (yield* wait(disk.call('lstat', path))) ??
    (hasTrailingSlash ? 'directory' : 'file')

  // `cwd` may be above `top`, so start at the root. That makes no disk calls.
  return yield* scope.ignoresNested(undefined, path, type)
}

/** `isIgnored` tends to be called for many paths with the same rules. */
let lastOption: {text: string; active: ActiveNodes} | undefined

function parseOption(rules: ReadonlyArray<string>): ActiveNodes {
  const text = rules.join('\n')

  if (lastOption?.text !== text) {
    const lines = toByteString(text).split(/\r?\n/)
    lastOption = {text, active: parseRules(lines, undefined)}
  }

  return lastOption.active
}

/** The highest directory whose ignore files apply to the entries of `start`. */
function* findTop(
  disk: Disk,
  start: string,
  {boundary, names, stopAt}: IgnoreOptions
): Task<string> {
  let top = start
  if (names.length === 0) return top

  const visit: Visit = (_, directory) => void (top = directory)
  const {signal} = disk
  yield* wait(
    searchUp({start, visit, limit: 1, boundary, signal, stopAt}, disk)
  )
  return top
}
