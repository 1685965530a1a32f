// Likely mistakes, to tell of when nothing is found.

import {syncDisk} from '../fs/system.js'
import type {Flags} from './flags.js'
import {startOf} from './search.js'

export function hintsFor(flags: Flags): Array<string> {
  const glob = flags.names.find((name) => /[*?]|\[.+]|\{.*,.*}/.test(name))
  const list = flags.ext?.find((extension) => extension.includes(','))
  const start = startOf(flags)
  const hints: Array<string> = []

  if (glob) {
    hints.push(
      `names are exact, so \`${glob}\` is not a glob; for an extension, use --ext`
    )
  }

  if (list) {
    const repeated = list.split(',').map((each) => '--ext ' + each.trim())
    hints.push(`--ext takes one extension; repeat it: ${repeated.join(' ')}`)
  }

  if (!syncDisk.call('lstat', start)) hints.push(`\`${start}\` does not exist`)
  return hints
}
