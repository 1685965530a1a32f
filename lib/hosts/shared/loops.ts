// Slowing down a loop, in which each build changes a path and so starts the next build.
//
// A change during a build, or just after one, may be the build's own. It may as well be a
// save, so it is never ignored. But if one path causes many such rebuilds in a row, the
// next one waits: 1 second, then 4, then 16, and so on.

import type {Warn} from './errors.js'

export interface Change {
  readonly path: string
  readonly mayBeFromBuild: boolean
}

/** An owner of records, with the number of its rebuilds so far. */
type Owner = {readonly rebuilds: number; readonly warn: Warn}

const rebuildsWithoutWait = 6
/** The warning only comes after two waits, so that frequent saves do not cause it. */
const rebuildsBeforeWarning = rebuildsWithoutWait + 2

/** By path: how many rebuilds it has caused in a row. The last was that owner's rebuild with that number. */
const causes = new Map<string, {inARow: number; owner: Owner; number: number}>()

export function waitMsFor(change: Change): number {
  const earlierWaits = rebuildsInARow(change) - rebuildsWithoutWait
  return earlierWaits < 0 ? 0 : 1000 * 4 ** earlierWaits
}

/** Call this for each change that causes a rebuild, before the owner counts that rebuild. */
export function countCause(change: Change, owner: Owner): void {
  const {mayBeFromBuild, path} = change
  const last = causes.get(path)
  const isCountedAlready = last && last.number > last.owner.rebuilds
  if (isCountedAlready) return

  const inARow = mayBeFromBuild ? rebuildsInARow(change) + 1 : 0
  causes.set(path, {inARow, owner, number: owner.rebuilds + 1})
  if (inARow !== rebuildsBeforeWarning) return
  owner.warn(
    `each build changes \`${path}\`, which a page follows, so each rebuild for it now waits longer than the last`
  )
}

/** It is 0 if the owner has since been rebuilt for other paths only. */
function rebuildsInARow({mayBeFromBuild, path}: Change): number {
  const last = mayBeFromBuild && causes.get(path)
  return last && last.number === last.owner.rebuilds ? last.inARow : 0
}
