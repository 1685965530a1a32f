import type {VFile} from 'vfile'
import {completeUpward} from '../dependencies/complete-record.js'
import {recordSearch} from '../dependencies/record-search.js'
import type {Disk} from '../fs/disk.js'
import {syncDisk} from '../fs/system.js'
import {after, run} from '../fs/task.js'
import type {Awaitable} from '../fs/task.js'
import {toFilter} from '../search/criteria.js'
import {matchUp} from '../search/match-entries.js'
import {matchNames} from '../search/match-names.js'
import type {Answer, UpwardPlan} from '../search/plan.js'
import {searchUp} from '../search/up.js'
import {toNames, toStopAt} from './shared/arguments.js'
import {toCacheKey} from './shared/cache-option.js'
import {toCommonOptions, toSearchOptions} from './shared/search-options.js'
import {createFind, firstOf, toFiles} from './shared/search-results.js'
import {toDependent, toOrigin, toStarts} from './shared/start.js'
import type {Find, From, Test} from './types/search.js'

function findAll(
  test: unknown,
  from: unknown,
  disk: Disk,
  maxHits = Infinity
): Awaitable<Array<VFile>> {
  const options = toSearchOptions(from)
  const origin = toOrigin(options.from, options.cwd)
  const {cwd} = origin
  const dependent = toDependent(options.from, options)
  const context = {cwd, pages: dependent?.pages ?? []}
  const common = toCommonOptions(test, options, context, maxHits)
  const {criteria, exact, members, signal} = common
  const boundary = toNames('boundary', options.boundary)
  const stopAt = toStopAt(options.stopAt, cwd)

  const answer = after(toStarts([origin], 'up', disk, signal), search)
  return toFiles(answer, context)

  function search(starts: Array<string>): Awaitable<Answer> {
    const plan: UpwardPlan = {
      start: starts[0] as string,
      visit: exact ? matchNames(criteria.names, 'all') : matchUp(criteria),
      limit: common.limit,
      type: common.type,
      allowSymlinks: common.allowSymlinks,
      load: common.load,
      signal,
      cache: common.cache,
      stopAt,
      boundary,
      cacheKey: toCacheKey(common, members, boundary, exact ? 'exact' : 'loose')
    }
    if (!dependent) return searchUp(plan, disk)

    const filter = toFilter(criteria)
    const task = recordSearch(dependent, disk, {
      starts,
      filterFor: () => filter,
      boundary,
      stopAt,
      names: criteria.names,
      signal,
      walk: (recordingDisk) => searchUp(plan, recordingDisk),
      complete: completeUpward
    })
    return run(task)
  }
}

const findFirst = (test: unknown, from: unknown, disk: Disk) =>
  firstOf(findAll(test, from, disk, 1))

/**
 * Find the nearest match, walking up.
 *
 * @example
 * const file = await findUp('package.json', import.meta.url)
 */
export const findUp: Find<VFile | undefined> =
  /* @__PURE__ */ createFind(findFirst)

/**
 * Find all matches, walking up. The nearest comes first.
 *
 * @example
 * const files = await findUpAll('.md', {boundary: '.git'})
 */
export const findUpAll: Find<Array<VFile>> = /* @__PURE__ */ createFind(findAll)

/** Alias of `findUp`, as vfile-find-up 1 names it. */
export const one: Find<VFile | undefined> = findUp

/** Alias of `findUpAll`, as vfile-find-up 1 names it. */
export const all: Find<Array<VFile>> = findUpAll

/** Find the nearest match, walking up, synchronously. */
export function findUpSync(test: Test, from?: From): VFile | undefined {
  return findFirst(test, from, syncDisk) as VFile | undefined
}

/** Find all matches, walking up, synchronously. The nearest comes first. */
export function findUpAllSync(test: Test, from?: From): Array<VFile> {
  return findAll(test, from, syncDisk) as Array<VFile>
}
