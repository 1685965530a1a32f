// From the flags of the command to a plan for the core.

import {resolve} from '../fs/paths.js'
import {isFull} from '../walk/collect.js'
import {matchDown, matchFile, matchUp} from '../match/entries.js'
import {ignoring} from '../ignore/ignore.js'
import {matchNames} from '../match/names.js'
import type {Plan, Test, Visit} from '../walk/plan.js'
import {invalid, toNames, toPath, toStopAt, toType} from '../api/arguments.js'
import type {Flags} from './flags.js'

export function toPlan(flags: Flags): Plan {
  checkFlags(flags)
  const {depth, down} = flags
  const start = resolve('', toPath('--cwd', flags.cwd ?? ''))
  const test: Test = {
    names: toNames('name', flags.names),
    extensions: flags.ext?.map(toExtension) ?? [],
    patterns: [],
    functions: []
  }

  return {
    start,
    visit: toVisit(test, down),
    visitFile: matchFile(test),
    limit: flags.all ? Infinity : 1,
    type: toType(flags.type, '--type') ?? 'both',
    stopAt: toStopAt(flags['stop-at'], start),
    boundary: toNames('--boundary', flags.boundary ?? (down ? '.git' : [])),
    depth: Number(depth ?? Infinity),
    prune: true,
    ignore: ignoring(
      flags.ignore ?? [],
      toNames('--ignore-file', flags['ignore-file'])
    )
  }
}

function checkFlags(flags: Flags): void {
  const {depth, down, ext, names} = flags

  if (names.length === 0 && !ext) {
    throw new TypeError(
      'Expected a `name` or `--ext` to find, got none; see --help'
    )
  }

  for (const flag of ['depth', 'ignore', 'ignore-file']) {
    if (flag in flags && !down) {
      throw new TypeError(`\`--${flag}\` needs \`--down\``)
    }
  }

  for (const flag of ['stop-at', 'boundary']) {
    if (!(flag in flags) || !down || flags['ignore-file']) continue
    throw new TypeError(
      `\`--${flag}\` does not go with \`--down\`, unless for \`--ignore-file\``
    )
  }

  if (depth !== undefined && !/^\d+$/.test(depth)) {
    throw invalid('--depth', 'a whole number, 0 or more', depth)
  }
}

function toExtension(given: string): string {
  const [, bare] = /^\.?([^*./\\][^*/\\]*)$/.exec(given) ?? []
  if (bare) return '.' + bare
  throw invalid('--ext', 'an extension such as `md` or `.md`', given)
}

/** In each directory: the names in their order, and then the extensions. */
function toVisit(test: Test, down: boolean | undefined): Visit {
  const byName = matchNames(test.names, 'all')
  const byExtension = (down ? matchDown : matchUp)({...test, names: []})

  return function* (search, directory, listing) {
    for (const visit of [byName, byExtension]) {
      const task = !isFull(search) && visit(search, directory, listing)
      if (task) yield* task
    }

    return false
  }
}
