// Validating the flags of the command, and running the search that they describe.

import type {Task} from '../async/task.js'
import {resolve} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'
import {toIgnoreScope} from '../ignore/ignore.js'
import type {Criteria} from '../match/criteria.js'
import {matchDown, matchFile, matchUp} from '../match/entries.js'
import {matchNames} from '../match/names.js'
import {isFull} from '../walk/collect.js'
import {searchDown} from '../walk/down.js'
import type {
  Answer,
  DownwardPlan,
  Next,
  Plan,
  UpperLimit,
  Visit
} from '../walk/plan.js'
import {searchUp} from '../walk/up.js'
import {invalid, toNames, toPath, toStopAt, toType} from '../api/arguments.js'
import {explainExcluded, explainingDisk} from './explain.js'
import type {Flags} from './flags.js'

export function search(flags: Flags): Answer {
  checkFlags(flags)
  const {down, explain} = flags
  const disk = explain ? explainingDisk : syncDisk
  const start = resolve('', toPath('--cwd', flags.cwd ?? ''))
  const criteria: Criteria = {
    names: toNames('name', flags.names),
    extensions: flags.ext?.map(toExtension) ?? [],
    patterns: [],
    functions: []
  }
  const plan: Plan = {
    visit: toVisit(criteria, down),
    limit: flags.all ? Infinity : 1,
    type: toType(flags.type, '--type') ?? 'both'
  }
  const upperLimit: UpperLimit = {
    stopAt: toStopAt(flags['stop-at'], start),
    boundary: toNames('--boundary', flags.boundary ?? (down ? '.git' : []))
  }

  if (!down) return searchUp({...plan, ...upperLimit, start}, disk) as Answer

  const onExcluded = explain ? explainExcluded : undefined
  const downward: DownwardPlan = {
    ...plan,
    starts: [start],
    visitFile: matchFile(criteria),
    depth: Number(flags.depth ?? Infinity),
    prune: true,
    followSymlinks: flags.follow,
    ignoreScope: toIgnoreScope({
      ...upperLimit,
      rules: flags.ignore ?? [],
      names: toNames('--ignore-file', flags['ignore-file']),
      onExcluded
    }),
    onExcluded
  }

  return searchDown(downward, disk) as Answer
}

function checkFlags(flags: Flags): void {
  const {depth, down, ext, names} = flags

  if (names.length === 0 && !ext) {
    throw new TypeError(
      'Expected a `name` or `--ext` to find, got none; see --help'
    )
  }

  for (const flag of ['depth', 'follow', 'ignore', 'ignore-file']) {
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

/** In each directory, try the names in their order, and then the extensions. */
function toVisit(criteria: Criteria, down: boolean | undefined): Visit {
  const byName = matchNames(criteria.names, 'all')
  const byExtension = (down ? matchDown : matchUp)({...criteria, names: []})

  return function* (search, directory, listing): Task<Next> {
    for (const visit of [byName, byExtension]) {
      const task = !isFull(search) && visit(search, directory, listing)
      if (task) yield* task
    }

    return 'continue'
  }
}
