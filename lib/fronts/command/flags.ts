// From a command line to a plan for the core.

import {parseArgs} from 'node:util'
import {resolve} from '../../disk/paths.js'
import {matchNames} from '../../search/names.js'
import type {Plan} from '../../search/plan.js'
import {invalid, toNames, toPath, toStopAt, toType} from '../arguments.js'

export const help: string = `Usage: vfile-seek [flags] <name...>

Print the nearest file or directory that has one of the names.
Names are exact, and within a directory the first one wins.

  --all              print every match
  --cwd <place>      start here instead of in the working directory
  --stop-at <place>  the last directory to search, relative to --cwd
  --boundary <name>  end in the first directory that holds it; may be repeated
  --type <type>      file, directory or both (the default)
  --down             walk down, past node_modules and hidden directories
  --depth <levels>   with --down: how far; 0 is the start's own entries
  -0, --null         end each path with NUL instead of a line break
  --explain          tell on standard error where it looked and why it ended
  --help             print this
  --version          print the version

Exit status: 0 found, 1 not found, 2 error.
`

type Switch = 'all' | 'down' | 'explain' | 'help' | 'null' | 'version'
type Setting = 'cwd' | 'depth' | 'stop-at' | 'type'

export type Flags = Partial<
  Record<Switch, boolean> & Record<Setting, string>
> & {
  boundary?: Array<string>
  names: Array<string>
}

export function parseFlags(args: Array<string>): Flags {
  const {positionals, values} = parseArgs({
    args,
    allowPositionals: true,
    options: {
      all: {type: 'boolean'},
      boundary: {type: 'string', multiple: true},
      cwd: {type: 'string'},
      depth: {type: 'string'},
      down: {type: 'boolean'},
      explain: {type: 'boolean'},
      help: {type: 'boolean'},
      null: {type: 'boolean', short: '0'},
      'stop-at': {type: 'string'},
      type: {type: 'string'},
      version: {type: 'boolean'}
    }
  })

  return {...values, names: positionals}
}

export function toPlan(flags: Flags): Plan {
  const {depth, down, names} = flags

  if (names.length === 0) {
    throw new TypeError('Expected a `name` to find, got none; see --help')
  }

  for (const flag of down ? ['stop-at', 'boundary'] : ['depth']) {
    if (!(flag in flags)) continue
    const relation = down ? 'does not go with' : 'needs'
    throw new TypeError(`\`--${flag}\` ${relation} \`--down\``)
  }

  if (depth !== undefined && !/^\d+$/.test(depth)) {
    throw invalid('--depth', 'a whole number, 0 or more', depth)
  }

  const start = resolve('', toPath('--cwd', flags.cwd ?? ''))

  return {
    start,
    visit: matchNames(toNames('name', names), 'all'),
    limit: flags.all ? Infinity : 1,
    type: toType(flags.type, '--type') ?? 'both',
    stopAt: toStopAt(flags['stop-at'], start),
    boundary: toNames('--boundary', flags.boundary),
    depth: Number(depth ?? Infinity),
    prune: true
  }
}
