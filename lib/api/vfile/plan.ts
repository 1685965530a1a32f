// From the arguments of a VFile search to a plan for the core.

import {toEntry} from '../../fs/entry.js'
import {compareNames, isBasename} from '../../fs/paths.js'
import {matchDown, matchFile, matchUp} from '../../match/entries.js'
import {ignoring} from '../../ignore/ignore.js'
import {matchNames} from '../../match/names.js'
import type {Hit} from '../../walk/hit.js'
import type {Plan, Test as CoreTest} from '../../walk/plan.js'
import {
  invalid,
  isRecord,
  isUrl,
  toBoolean,
  toChoice,
  toCount,
  toMaxSize,
  toPathCache,
  toName,
  toNames,
  toRules,
  toSignal,
  toStopAt,
  toType
} from '../arguments.js'
import {toCacheKey} from '../cache-key.js'
import {isVFile, toOrigin, toOrigins} from '../start.js'
import {readHit, readHits, toFile} from './file.js'
import type {Assert, Options, Test} from './types.js'

export type Direction = 'down' | 'up'

export interface FilePlan extends Plan {
  /** The `cwd` of results. */
  cwd: string
}

export function toPlan(
  direction: Direction,
  test: Test,
  from: unknown,
  most: number
): FilePlan {
  const options = (
    isRecord(from) && !isVFile(from) && !isUrl(from) ? from : {from}
  ) as Options
  const down = direction === 'down'
  const {start, starts, cwd} = (down ? toOrigins : toOrigin)(
    options.from,
    options.cwd
  )
  const maxSize = toMaxSize(options.maxSize)
  const members = [test as unknown].flat(Infinity)
  const exact = toBoolean('exact', options.exact)
  const wanted = exact ? toExactTest(members) : toTest(members, cwd)
  const match = down ? matchDown : matchUp

  const plan: FilePlan = {
    start,
    visit: exact ? matchNames(wanted.names, 'all') : match(wanted),
    limit: Math.min(most, toCount('limit', options.limit) ?? most),
    type: toType(options.type),
    allowSymlinks: toBoolean('allowSymlinks', options.allowSymlinks),
    load: toBoolean('read', options.read)
      ? (hit, disk) => readHit(disk, hit, cwd, maxSize)
      : undefined,
    signal: toSignal(options.signal),
    memory: toPathCache(options.cache),
    stopAt: toStopAt(options.stopAt, cwd),
    boundary: toNames('boundary', options.boundary ?? (down ? '.git' : [])),
    starts,
    visitFile: matchFile(wanted),
    depth: toCount('depth', options.depth),
    strategy: toChoice('strategy', options.strategy, ['breadth', 'depth']),
    prune: toBoolean('prune', options.prune) ?? wanted.functions.length === 0,
    ignore: ignoring(
      toRules('ignore', options.ignore),
      toNames('ignoreFiles', options.ignoreFiles)
    ),
    cwd
  }

  if (down) {
    // What is read cannot steer such a walk, and so need not hold it up.
    if (plan.load && plan.limit === Infinity && wanted.functions.length === 0) {
      plan.load = undefined
      plan.loadAll = (hits, disk) => readHits(disk, hits, cwd, maxSize)
    }

    // No path can come twice then, and to look for that takes time.
    plan.repeats = !exact && !starts && wanted.names.every(isBasename)
  } else {
    plan.cacheKey = toCacheKey(plan, members, exact ? 'exact' : 'loose')
  }

  return plan
}

function toExactTest(members: ReadonlyArray<unknown>): CoreTest {
  const names = members.map((member) => {
    if (typeof member === 'string') return toName('test', member)
    throw invalid('test', 'a string or strings when `exact` is set', member)
  })

  return {names, extensions: [], patterns: [], functions: []}
}

function toTest(members: ReadonlyArray<unknown>, cwd: string): CoreTest {
  const names = new Set<string>()
  const extensions: Array<string> = []
  const patterns: Array<RegExp> = []
  const functions: Array<(hit: Hit) => unknown> = []

  for (const member of members) {
    if (typeof member === 'function') {
      functions.push((hit) =>
        (member as Assert)((hit.value = toFile(hit, cwd)), toEntry(hit.kind))
      )
    } else if (typeof member === 'string') {
      names.add(toName('test', member))
      // An extension has one dot, so `.toolrc.json` needs no listing.
      if (/^\.[^./\\]+$/.test(member)) extensions.push(member)
    } else if (Object.prototype.toString.call(member) === '[object RegExp]') {
      const {flags, source} = member as RegExp
      patterns.push(new RegExp(source, flags.replace(/[gy]/g, '')))
    } else {
      const expected = 'a string, a RegExp, a function or an array of those'
      throw invalid('test', expected, member)
    }
  }

  return {names: [...names].sort(compareNames), extensions, patterns, functions}
}
