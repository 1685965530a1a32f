// What `--explain` tells on standard error.

import type {Disk} from '../fs/disk.js'
import {syncDisk} from '../fs/system.js'
import type {Ending} from '../walk/plan.js'

const endings: Record<Ending, string> = {
  boundary: 'this directory holds a --boundary name',
  exhausted: 'no directory is left to enter',
  exit: 'told to stop',
  limit: 'found a match',
  root: 'reached the root',
  stopAt: 'reached --stop-at'
}

export const explainingDisk: Disk = {
  sync: true,
  call(question, path) {
    const answer = syncDisk.call(question, path)
    if (question === 'lstat') tell(path, `${answer ?? 'absent'}`)
    if (question === 'stat') tell(path, `leads to ${answer ?? 'absent'}`)
    if (question === 'list') tell(path, answer ? 'listed' : 'absent')
    if (question === 'read') tell(path, 'read')
    return answer
  }
}

/** A directory can be left out twice: as a match, and as a place to search. */
const told = new Set<string>()

export function explainLeftOut(path: string, rule?: string): void {
  if (told.has(path)) return
  told.add(path)
  const why = rule?.replace(/^ignore:/, '--ignore:')
  tell(
    path,
    why
      ? `ignored by ${oneLine(why)}`
      : 'not entered, as it is hidden or node_modules'
  )
}

export function explainEnding(ending: Ending): void {
  tell('ended', endings[ending])
}

function tell(subject: string, news: string): void {
  process.stderr.write(`${oneLine(subject)}: ${news}\n`)
}

function oneLine(path: string): string {
  return /[\n\r]/.test(path) ? JSON.stringify(path) : path
}
