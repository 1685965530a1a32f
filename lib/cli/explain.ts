// The output of `--explain`, which goes to standard error.

import type {Explanation, SkipReason} from '../config/explanation.js'
import {escapeControls} from '../escape.js'
import type {Disk} from '../fs/disk.js'
import {syncDisk} from '../fs/system.js'
import type {Ending, OnExcluded} from '../search/plan.js'

const endings: Record<Ending, string> = {
  boundary: 'this directory holds a --boundary name',
  exhausted: 'no directory is left to enter',
  exit: 'told to stop',
  limit: 'found a match',
  root: 'reached the root',
  stopAt: 'reached --stop-at'
}

const notEntered = {
  cycle: 'not entered, as it leads to a directory that it is in',
  entered: 'not entered, as this symlink was entered under another path',
  git: 'ignored, as it is .git or in a linked worktree',
  pruned: 'not entered, as it is hidden or node_modules',
  symlink: 'not entered, as it is a symlink; pass --follow to enter it'
}

const skipReasons: Record<SkipReason, string> = {
  execute: 'skipped, as it is a module, which this command does not run',
  owner: 'skipped, as it belongs to another user, in a shared directory',
  shadowed: 'skipped, as another config in its directory takes priority'
}

/** The sync disk, printing each call and its result. */
export const explainingDisk: Disk = {
  sync: true,
  call(operation, path) {
    const result = syncDisk.call(operation, path)
    if (operation === 'lstat') print(path, `${result ?? 'absent'}`)
    if (operation === 'stat') print(path, `leads to ${result ?? 'absent'}`)
    if (operation === 'list') print(path, result ? 'listed' : 'absent')
    if (operation === 'read') print(path, 'read')
    return result
  }
}

/** A directory can be excluded twice, as a match and as a place to search. */
const printed = new Set<string>()

export const explainExcluded: OnExcluded = (path, reason) => {
  if (printed.has(path)) return
  printed.add(path)

  if (typeof reason === 'string') {
    print(path, notEntered[reason])
  } else {
    const {file = '--ignore', line, text} = reason
    print(path, `ignored by ${file}:${line}: ${text}`)
  }
}

export function explainConfig({files, missing, skipped}: Explanation): void {
  for (const path of missing) print(path, 'absent')
  for (const path of files) {
    if (!skipped.some((each) => each.path === path)) print(path, 'read')
  }
  for (const {path, reason} of skipped) print(path, skipReasons[reason])
}

export function explainEnding(ending: Ending): void {
  print('ended', endings[ending])
}

function print(subject: string, detail: string): void {
  process.stderr.write(escapeControls(`${subject}: ${detail}`) + '\n')
}
