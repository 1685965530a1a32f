import {parseArgs} from 'node:util'
import {toPath} from '../api/shared/arguments.js'
import {resolve} from '../fs/paths.js'

export const help: string = `Usage: vfile-seek [flags] <name...>
       vfile-seek [flags] --tool <name>

Print the nearest file or directory that has one of the names.
Names are exact. Within a directory, the first name takes priority.

  --ext <extension>     also match this extension; names are then optional *
  --tool <name>         print the config of this tool; modules are not run or picked
  --package-field <key> with --tool: its field in package.json, if not its name
  --all                 print every match
  --cwd <path>          start at this directory or file, not the working directory
  --stop-at <path>      the last directory to search, relative to --cwd
  --boundary <name>     stop after the first directory that contains this name *
  --type <type>         file, directory or both (the default)
  --down                search down, skipping node_modules and hidden directories
  --relative            print paths relative to the working directory
  -0, --null            end each path with NUL instead of a newline
  --explain             print each path that was checked or skipped to stderr
  -h, --help            print this help
  -v, --version         print the version

With --down:

  --depth <levels>      how many levels to go; 0 searches only the start
  --follow              enter symlinks to directories
  --git                 skip what git ignores
  --hidden              enter hidden directories, except .git
  --ignore <rule>       skip what this gitignore rule matches, relative to --cwd *
  --ignore-file <name>  apply the rules in files with this name *

* Can be repeated.

Exit status: 0 found, 1 not found, 2 error.
`

const options = {
  all: {type: 'boolean'},
  boundary: {type: 'string', multiple: true},
  cwd: {type: 'string'},
  depth: {type: 'string'},
  down: {type: 'boolean'},
  explain: {type: 'boolean'},
  ext: {type: 'string', multiple: true},
  follow: {type: 'boolean'},
  git: {type: 'boolean'},
  help: {type: 'boolean', short: 'h'},
  hidden: {type: 'boolean'},
  ignore: {type: 'string', multiple: true},
  'ignore-file': {type: 'string', multiple: true},
  null: {type: 'boolean', short: '0'},
  'package-field': {type: 'string'},
  relative: {type: 'boolean'},
  'stop-at': {type: 'string'},
  tool: {type: 'string'},
  type: {type: 'string'},
  version: {type: 'boolean', short: 'v'}
} as const

type Parsed = ReturnType<typeof parseArgs<{options: typeof options}>>

export type Flags = Parsed['values'] & {names: Array<string>}

export function parseFlags(args: Array<string>): Flags {
  const {positionals, values} = parseArgs({
    args,
    allowPositionals: true,
    options
  })
  return {...values, names: positionals}
}

export function startOf({cwd = ''}: Flags): string {
  return resolve('', toPath('--cwd', cwd))
}
