import {parseArgs} from 'node:util'

export const help: string = `Usage: vfile-seek [flags] <name...>

Print the nearest file or directory that has one of the names.
Names are exact, and within a directory the first one wins.

  --ext <extension>     match this too, after the names or in place of them *
  --all                 print every match
  --cwd <place>         start here instead of in the working directory
  --stop-at <place>     the last directory to go up to, relative to --cwd
  --boundary <name>     go no higher than the first directory that holds it *
  --type <type>         file, directory or both (the default)
  --down                walk down, past node_modules and hidden directories
  --depth <levels>      with --down: how far; 0 is the start's own entries
  --ignore <rule>       with --down: leave out what this gitignore rule matches *
  --ignore-file <name>  with --down: heed the rules in files of this name *
  -0, --null            end each path with NUL instead of a line break
  --explain             tell on standard error where it looked, what it left
                        out, and why it ended
  -h, --help            print this
  -v, --version         print the version

* May be repeated.

Exit status: 0 found, 1 not found, 2 error.
`

type BooleanFlag = 'all' | 'down' | 'explain' | 'help' | 'null' | 'version'
type StringFlag = 'cwd' | 'depth' | 'stop-at' | 'type'
type RepeatedFlag = 'boundary' | 'ext' | 'ignore' | 'ignore-file'

export type Flags = Partial<
  Record<BooleanFlag, boolean> &
    Record<StringFlag, string> &
    Record<RepeatedFlag, Array<string>>
> & {names: Array<string>}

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
      ext: {type: 'string', multiple: true},
      help: {type: 'boolean', short: 'h'},
      ignore: {type: 'string', multiple: true},
      'ignore-file': {type: 'string', multiple: true},
      null: {type: 'boolean', short: '0'},
      'stop-at': {type: 'string'},
      type: {type: 'string'},
      version: {type: 'boolean', short: 'v'}
    }
  })

  return {...values, names: positionals}
}
