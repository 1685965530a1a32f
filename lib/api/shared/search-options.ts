// The arguments that upward and downward VFile searches have in common.

import {inspect} from '../../builtins.js'
import {toEntry} from '../../fs/disk.js'
import {compareNames} from '../../fs/paths.js'
import {compose, withUnicodeForms} from '../../fs/unicode.js'
import {isRecord} from '../../objects.js'
import type {Criteria} from '../../search/criteria.js'
import type {DownwardPlan, Hit, Load} from '../../search/plan.js'
import type {Assert} from '../types/search.js'
import {
  invalid,
  isGlob,
  isUrl,
  toBoolean,
  toChoice,
  toCount,
  toMaxSize,
  toName,
  toOptions,
  toSignal,
  toType
} from './arguments.js'
import type {Unchecked} from './arguments.js'
import {toPathCache} from './cache-option.js'
import {readHits, toFile} from './search-results.js'
import type {ResultContext} from './search-results.js'
import {isVFile} from './start.js'

export interface CommonOptions extends Omit<DownwardPlan, 'starts' | 'visit'> {
  /** The test as a flat array. */
  readonly members: ReadonlyArray<unknown>
  readonly criteria: Criteria
  readonly exact: boolean | undefined
  readonly maxSize: number
}

/** The second argument of a search is either its options, or just `from`. */
export function toSearchOptions(second: unknown): Unchecked {
  const isOptions = isRecord(second) && !isVFile(second) && !isUrl(second)
  return isOptions ? toOptions(second) : {from: second}
}

/** `maxHits` is 1 for a function that returns one file. */
export function toCommonOptions(
  test: unknown,
  options: Unchecked,
  context: ResultContext,
  maxHits: number
): CommonOptions {
  const maxSize = toMaxSize(options.maxSize)
  const members = Array.isArray(test) ? test.flat(Infinity) : [test]
  const exact = toBoolean('exact', options.exact)

  return {
    members,
    criteria: exact ? toExactCriteria(members) : toCriteria(members, context),
    exact,
    maxSize,
    limit: Math.min(maxHits, toCount('limit', options.limit) ?? maxHits),
    type: toType(options.type),
    allowSymlinks: toBoolean('allowSymlinks', options.allowSymlinks),
    load: toBoolean('read', options.read)
      ? toReader(context, maxSize)
      : undefined,
    signal: toSignal(options.signal),
    cache: toPathCache(options.cache),
    // These two only affect downward searches, but are validated in both directions.
    depth: toCount('depth', options.depth),
    strategy: toChoice('strategy', options.strategy, ['breadth', 'depth'])
  }
}

function toReader(context: ResultContext, maxSize: number): Load {
  return function* (hit, disk) {
    const [kept] = yield* readHits(disk, [hit], context, maxSize)
    return kept ? 'keep' : 'discard'
  }
}

function toExactCriteria(members: ReadonlyArray<unknown>): Criteria {
  const names = members.map((member) => {
    if (typeof member === 'string') return toName('test', member)
    throw invalid('test', 'a string or strings when `exact` is set', member)
  })

  return {
    names: withUnicodeForms(names),
    extensions: [],
    patterns: [],
    functions: []
  }
}

function toCriteria(
  members: ReadonlyArray<unknown>,
  context: ResultContext
): Criteria {
  const names = new Set<string>()
  const extensions: Array<string> = []
  const patterns: Array<RegExp> = []
  const functions: Array<(hit: Hit) => unknown> = []

  for (const member of members) {
    if (typeof member === 'function') {
      functions.push((hit) =>
        (member as Assert)(
          (hit.value = toFile(hit, context)),
          toEntry(hit.type)
        )
      )
    } else if (typeof member === 'string') {
      if (isGlob(member)) throw globError(member)
      names.add(toName('test', member))
      // An extension has exactly one dot, so `.toolrc.json` needs no listing.
      if (/^\.[^./\\]+$/.test(member)) extensions.push(compose(member))
    } else if (Object.prototype.toString.call(member) === '[object RegExp]') {
      const {flags, source} = member as RegExp
      patterns.push(new RegExp(source, flags.replace(/[gy]/g, '')))
    } else {
      const expected = 'a string, a RegExp, a function or an array of those'
      throw invalid('test', expected, member)
    }
  }

  const sorted = withUnicodeForms([...names]).toSorted(compareNames)
  return {names: sorted, extensions, patterns, functions}
}

/** The error says what to write in place of the last segment of the glob. */
function globError(glob: string): TypeError {
  const name = glob.slice(glob.lastIndexOf('/') + 1)
  // As in `*.md`, `.{md,mdx}` and `*.@(md|mdx)`.
  const [, list] = /^\*?\.[@+]?[{(]?([\w,|]+)[)}]?$/.exec(name) ?? []
  const strings = list?.split(/[,|]/).map((each) => '.' + each) ?? [name]
  const instead = strings.every((each) => /^[\w .-]+$/.test(each))
    ? inspect(strings.length > 1 ? strings : strings[0], {})
    : 'a RegExp'

  return new TypeError(
    `Expected \`test\` not to be a glob, got ${inspect(glob, {})}; write ${instead}, with any directory in \`from\`, or set \`exact\` if it is a name`
  )
}
