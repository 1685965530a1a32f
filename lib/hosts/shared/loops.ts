// Slowing down a loop, in which each build changes a path and so starts the next build.
//
// A change during a build, or just after one, may be the build's own. It may as well be a
// save, so it is never ignored. But if one path causes many such rebuilds in a row, the
// next one waits: 1 second, then 4, then 16, and so on.

import type {Warn} from './errors.js'

export interface Change {
  readonly path: string
  readonly mayBeByBuild: boolean
}

/** What is rebuilt, with the number of its rebuilds so far. */
type Target = {readonly rebuilds: number; readonly warn: Warn}

const rebuildsWithoutWait = 6
/** A person or a script that keeps saving cuts the first two waits short, with the next save. */
const rebuildsBeforeWarning = rebuildsWithoutWait + 2

/** By path: how many rebuilds it has caused in a row, and which was the last. */
const causes = new Map<string, {count: number; target: Target; last: number}>()

export function waitMsFor(change: Change): number {
  const earlierWaits = countOf(change) - rebuildsWithoutWait
  return earlierWaits < 0 ? 0 : 1000 * 4 ** earlierWaits
}

/** Call this for each change that a rebuild is for, before the target counts that rebuild. */
export function countCause(change: Change, target: Target): void {
  const {mayBeByBuild, path} = change
  const known = causes.get(path)
  // Many records have one path, which counts once for all of them.
  if (known && known.last > known.target.rebuilds) return

  const count = mayBeByBuild ? countOf(change) + 1 : 0
  causes.set(path, {count, target, last: target.rebuilds + 1})
  if (count !== rebuildsBeforeWarning) return
  target.warn(
    `each build changes \`${path}\`, which a page follows, so each rebuild for it now waits longer than the last`
  )
}

/** A rebuild that had only other causes ends the row. */
function countOf({mayBeByBuild, path}: Change): number {
  const known = mayBeByBuild && causes.get(path)
  return known && known.last === known.target.rebuilds ? known.count : 0
}
