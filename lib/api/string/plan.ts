// From the arguments of find-up to a plan for the core. What find-up lets
// through, however odd, has to give the same answer here.

import {resolve} from '../../fs/paths.js'
import {awaitCallback} from '../../walk/callback.js'
import {matchNames, tryNames} from '../../match/names.js'
import type {Plan, Visit} from '../../walk/plan.js'
import {
  invalid,
  toPathCache,
  toNames,
  toPath,
  toSignal,
  toStopAt,
  toType
} from '../arguments.js'
import {findUpStop} from './types.js'
import type {FindDownOptions, Matcher, Options} from './types.js'
import {toCacheKey} from '../cache-key.js'

export function planUp(
  name: unknown,
  given: Options | undefined,
  limit = 1
): Plan {
  const options = given ?? {}
  const members = toArray(name)
  const plan = planCommon(
    typeof name === 'function'
      ? visitMatcher(name as Matcher<unknown>)
      : visitNames(members),
    options,
    limit
  )
  plan.stopAt = toStopAt(options.stopAt, plan.start)
  plan.boundary = toNames('boundary', options.boundary)
  plan.cacheKey = toCacheKey(plan, members, 'find-up')
  return plan
}

export function planUpMultiple(
  name: unknown,
  given: Options | undefined
): Plan {
  const limit = given?.limit ?? Infinity
  // find-up looks at the limit only after it has searched a directory.
  const startOnly = limit !== 0 && limit <= 0
  const plan = planUp(name, given, startOnly ? 1 : Number(limit))
  if (startOnly) plan.stopAt = plan.start
  return plan
}

export function planDown(
  name: unknown,
  given: FindDownOptions | undefined
): Plan {
  const options = given ?? {}
  const plan = planCommon(visitNames(toArray(name)), options, 1)
  const depth = Number(options.depth ?? 1)
  plan.depth = Number.isNaN(depth) ? Infinity : depth
  plan.strategy = options.strategy
  return plan
}

function planCommon(
  visit: Visit,
  options: FindDownOptions | Options,
  limit: number
): Plan {
  const {allowSymlinks = true} = options

  return {
    start: resolve('', toPath('cwd', options.cwd ?? '')),
    visit,
    limit,
    type: toType(options.type) ?? 'file',
    allowSymlinks: Boolean(allowSymlinks),
    repeats: true,
    signal: toSignal(options.signal),
    memory: toPathCache(options.cache)
  }
}

function visitNames(members: ReadonlyArray<unknown>): Visit {
  const names = members.filter((each) => typeof each === 'string')
  const empty = names.indexOf('')
  if (empty === -1) return matchNames(names, 'first')

  // `''` is the directory itself. If that fits, find-up takes it for "not
  // found here", and does not try the names after it.
  return function* (search, directory) {
    const trial = {...search, hits: []}
    yield* tryNames(trial, directory, [''], 'first')
    const reached = trial.hits.length > 0 ? names.slice(0, empty) : names
    return yield* tryNames(search, directory, reached, 'first')
  }
}

function visitMatcher(matcher: Matcher<unknown>): Visit {
  return function* (search, directory) {
    const match = yield* awaitCallback(
      search.disk,
      'matcher',
      matcher(directory)
    )
    if (match === findUpStop) return true
    if (!match) return false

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
