// Validating the flags of the command, and running the search that they describe.

import {
  invalid,
  isGlob,
  toName,
  toNames,
  toRules,
  toStopAt,
  toType
} from '../api/shared/arguments.js'
import {syncDisk} from '../fs/system.js'
import type {Task} from '../fs/task.js'
import {compose, withUnicodeForms} from '../fs/unicode.js'
import {defaultBoundary} from '../ignore/git.js'
import {ignoreByOptions} from '../ignore/walk.js'
import {isFull} from '../search/collect.js'
import type {Criteria} from '../search/criteria.js'
import {searchDown} from '../search/down.js'
import {matchDown, matchFile, matchUp} from '../search/match-entries.js'
import {matchNames} from '../search/match-names.js'
import type {
  Answer,
  DownwardPlan,
  Next,
  Plan,
  UpperLimit,
  Visit
} from '../search/plan.js'
import {searchUp} from '../search/up.js'
import {explainEnding, explainExcluded, explainingDisk} from './explain.js'
import {startOf} from './flags.js'
import type {Flags} from './flags.js'
import {findConfigs} from './tool.js'

/** Returns the paths to print. */
export async function search(flags: Flags): Promise<Array<string>> {
  checkFlags(flags)
  const start = startOf(flags)
  const upperLimit: UpperLimit = {
    stopAt: toStopAt(flags['stop-at'], start),
    boundary: toNames(
      '--boundary',
      flags.boundary ?? (flags.down ? defaultBoundary(flags.git) : [])
    )
  }

  if (flags.tool !== undefined) return findConfigs(flags, start, upperLimit)
  const {ending, hits} = findPaths(flags, start, upperLimit)
  if (flags.explain) explainEnding(ending)
  return hits.map((hit) => hit.path)
}

function findPaths(
  flags: Flags,
  start: string,
  upperLimit: UpperLimit
): Answer {
  const {down, explain, git} = flags
  const disk = explain ? explainingDisk : syncDisk
  const criteria: Criteria = {
    names: withUnicodeForms(flags.names.map((name) => toName('name', name))),
    extensions: flags.ext?.map(toExtension) ?? [],
    patterns: [],
    functions: []
  }
  const plan: Plan = {
    visit: toVisit(criteria, down),
    limit: flags.all ? Infinity : 1,
    type: toType(flags.type, '--type') ?? 'both'
  }

  if (!down) return searchUp({...plan, ...upperLimit, start}, disk) as Answer

  const onExcluded = explain ? explainExcluded : undefined
  const ignoreOptions = {
    ...upperLimit,
    git,
    rules: toRules('--ignore', flags.ignore),
    names: toNames('--ignore-file', flags['ignore-file'])
  }
  const downward: DownwardPlan = {
    ...plan,
    starts: [start],
    visitFile: matchFile(criteria),
    depth: Number(flags.depth ?? Infinity),
    prune: true,
    enterHidden: flags.hidden,
    followSymlinks: flags.follow,
    ignore: ignoreByOptions(ignoreOptions, start, onExcluded),
    onExcluded
  }

  return searchDown(downward, disk) as Answer
}

function checkFlags(flags: Flags): void {
  const {depth, down, ext, names} = flags

  if ('tool' in flags) {
    const flag = ['down', 'ext', 'type'].find((each) => each in flags)
    const other = names.length > 0 ? 'a name' : flag && `\`--${flag}\``
    if (other) throw new TypeError(`\`--tool\` does not go with ${other}`)
  } else if ('package-field' in flags) {
    throw new TypeError('`--package-field` needs `--tool`')
  } else if (names.length === 0 && !ext) {
    throw new TypeError(
      'Expected a `name` or `--ext` to find, got none; see --help'
    )
  }

  for (const flag of [
    'depth',
    'follow',
    'git',
    'hidden',
    'ignore',
    'ignore-file'
  ]) {
    if (flag in flags && !down) {
      throw new TypeError(`\`--${flag}\` needs \`--down\``)
    }
  }

  for (const flag of ['stop-at', 'boundary']) {
    if (!(flag in flags) || !down || flags['ignore-file'] || flags.git) continue
    throw new TypeError(
      `\`--${flag}\` does not go with \`--down\`, unless for \`--ignore-file\``
    )
  }

  if (depth !== undefined && !/^\d+$/.test(depth)) {
    throw invalid('--depth', 'a whole number, 0 or more', depth)
  }
}

function toExtension(given: string): string {
  const [, bare] = /^\.?([^./\\][^/\\]*)$/.exec(given) ?? []
  if (bare && !isGlob(bare)) return '.' + compose(bare)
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
