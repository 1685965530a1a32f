// Turning the arguments of find-up into a plan. Any input that find-up accepts,
// however odd, has to give the same result here.

import {resolve} from '../../fs/paths.js'
import {awaitCallback} from '../../fs/task.js'
import {matchNames, tryNames} from '../../search/match-names.js'
import type {DownwardPlan, Plan, UpwardPlan, Visit} from '../../search/plan.js'
import {
  invalid,
  toNames,
  toPath,
  toSignal,
  toStopAt,
  toType
} from '../arguments.js'
import {toPathCache} from '../cache-argument.js'
import {toCacheKey} from '../cache-key.js'
import {findUpStop} from './types.js'
import type {FindDownOptions, Matcher, Options} from './types.js'

export function planUp(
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

export function planUpMultiple(
  name: unknown,
  options: Options | undefined
): UpwardPlan {
  const limit = options?.limit ?? Infinity
  if (limit === 0 || !(limit <= 0)) return planUp(name, options, Number(limit))

  // find-up checks a negative limit only after it has searched one directory.
  const plan = planUp(name, options)
  return {...plan, stopAt: plan.start}
}

export function planDown(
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
  const names = members.filter((each) => typeof each === 'string')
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
