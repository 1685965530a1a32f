import type {VFile} from 'vfile'
import {completeDownward} from '../dependencies/complete-record.js'
import {recordSearch} from '../dependencies/record-search.js'
import type {Disk} from '../fs/disk.js'
import {isBasename} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'
import {after, run} from '../fs/task.js'
import type {Awaitable} from '../fs/task.js'
import {namesTried} from '../ignore/matcher.js'
import {ignoreByOptions} from '../ignore/walk.js'
import {toDownwardFilters, toFilter} from '../search/criteria.js'
import {searchDown} from '../search/down.js'
import {matchDown, matchFile} from '../search/match-entries.js'
import {matchNames} from '../search/match-names.js'
import type {Answer, DownwardPlan} from '../search/plan.js'
import {toBoolean} from './shared/arguments.js'
import {toIgnoreMatcher, toIgnoreOptions} from './shared/ignore-options.js'
import {toCommonOptions, toSearchOptions} from './shared/search-options.js'
import {
  createFind,
  firstOf,
  readHits,
  toFiles
} from './shared/search-results.js'
import {toDependent, toOrigins, toStarts} from './shared/start.js'
import type {DownFrom, Find, Test} from './types/search.js'

function findAll(
  test: unknown,
  from: unknown,
  disk: Disk,
  maxHits = Infinity
): Awaitable<Array<VFile>> {
  const options = toSearchOptions(from)
  const {origins, cwd} = toOrigins(options.from, options.cwd)
  const dependent = toDependent(options.from, options, options.ignoreMatcher)
  const context = {cwd, pages: dependent?.pages ?? []}
  const {criteria, exact, load, maxSize, ...common} = toCommonOptions(
    test,
    options,
    context,
    maxHits
  )
  const hasFunction = criteria.functions.length > 0
  // If reading cannot affect where the walk goes, read all files in parallel after it.
  const readLater = load && common.limit === Infinity && !hasFunction
  const prune = toBoolean('prune', options.prune) ?? !hasFunction
  const followSymlinks = toBoolean('followSymlinks', options.followSymlinks)
  const ignoreOptions = toIgnoreOptions(options, cwd)
  const ignore = toIgnoreMatcher(options) ?? ignoreByOptions(ignoreOptions, cwd)

  const answer = after(toStarts(origins, 'down', disk, common.signal), search)
  return toFiles(answer, context)

  function search(starts: Array<string>): Awaitable<Answer> {
    const plan: DownwardPlan = {
      ...common,
      starts,
      visit: exact ? matchNames(criteria.names, 'all') : matchDown(criteria),
      visitFile: matchFile(criteria),
      load: readLater ? undefined : load,
      loadAll: readLater
        ? (hits, searchDisk) => readHits(searchDisk, hits, context, maxSize)
        : undefined,
      // The check takes time, so skip it when no path can be found twice.
      deduplicate:
        exact || starts.length > 1 || !criteria.names.every(isBasename),
      prune,
      followSymlinks,
      ignore
    }
    if (!dependent) return searchDown(plan, disk)

    const {boundaries, ignoreFiles, repositories} = namesTried(ignoreOptions)
    const filter = toFilter(criteria, [...ignoreFiles, ...repositories])
    const task = recordSearch(dependent, disk, {
      starts,
      filterFor: toDownwardFilters(filter, plan),
      boundary: boundaries,
      stopAt: ignoreOptions.stopAt,
      names: [...criteria.names, ...ignoreFiles],
      signal: plan.signal,
      walk: (recordingDisk) => searchDown(plan, recordingDisk),
      complete: completeDownward
    })
    return run(task)
  }
}

const findFirst = (test: unknown, from: unknown, disk: Disk) =>
  firstOf(findAll(test, from, disk, 1))

/**
 * Find the first match, walking down.
 *
 * @example
 * const file = await findDown(/^licen[cs]e/i)
 */
export const findDown: Find<VFile | undefined, DownFrom> =
  /* @__PURE__ */ createFind(findFirst)

/**
 * Find all matches, walking down.
 *
 * @example
 * const files = await findDownAll('.md', {from: 'docs', read: true})
 */
export const findDownAll: Find<
  Array<VFile>,
  DownFrom
> = /* @__PURE__ */ createFind(findAll)

/** Find the first match, walking down, synchronously. */
export function findDownSync(test: Test, from?: DownFrom): VFile | undefined {
  return findFirst(test, from, syncDisk) as VFile | undefined
}

/** Find all matches, walking down, synchronously. */
export function findDownAllSync(test: Test, from?: DownFrom): Array<VFile> {
  return findAll(test, from, syncDisk) as Array<VFile>
}
