// Likely mistakes, which go to standard error.

import {isGlob} from '../api/shared/arguments.js'
import type {SkippedConfig} from '../config/explanation.js'
import {escapeControls} from '../escape.js'
import {resolve} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'
import {startOf} from './flags.js'
import type {Flags} from './flags.js'

function printHint(hint: string): void {
  process.stderr.write(`vfile-seek: hint: ${escapeControls(hint)}\n`)
}

export function hintAtModule({path}: SkippedConfig): void {
  printHint(
    `\`${path}\` was passed over, as it is a module, which this command does not run`
  )
}

/** With `--ext`, a directory among the names was probably meant as the start. */
export function hintAtDirectories(flags: Flags): void {
  for (const name of flags.down && flags.ext ? flags.names : []) {
    if (syncDisk.call('stat', resolve(startOf(flags), name)) !== 'directory') {
      continue
    }
    printHint(
      `\`${name}\` is taken as a name to find; to search in it, use --cwd ${name}`
    )
  }
}

export function hintAtNoMatch(flags: Flags): void {
  const glob = flags.names.find((name) => isGlob(name) || /\?|\[.+]/.test(name))
  const list = flags.ext?.find((extension) => extension.includes(','))
  const start = startOf(flags)

  if (glob) {
    printHint(
      `names are exact, so \`${glob}\` is not a glob; for an extension, use --ext`
    )
  }

  if (list) {
    const repeated = list.split(',').map((each) => '--ext ' + each.trim())
    printHint(`--ext takes one extension; repeat it: ${repeated.join(' ')}`)
  }

  if (!syncDisk.call('lstat', start)) printHint(`\`${start}\` does not exist`)
}
