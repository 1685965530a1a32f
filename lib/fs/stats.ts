import type {Disk, Stats} from './disk.js'
import {wait} from './task.js'
import type {Task} from './task.js'

/** Whether two paths lead to one file or directory, or both lead nowhere. */
export function* isSameFile(
  disk: Disk,
  left: string,
  right: string
): Task<boolean> {
  const first = yield* wait(disk.call('version', left))
  const second = yield* wait(disk.call('version', right))
  return first?.dev === second?.dev && first?.ino === second?.ino
}

/**
 * Whether two `stat` calls saw the same version of a file or directory. These
 * are the fields that git compares for its index. Timestamps are coarse, so a
 * change made just after the previous one may not show.
 */
export function isSameVersion(
  before: Stats | undefined,
  after: Stats | undefined
): boolean {
  if (!before || !after) return before === after

  return (
    before.dev === after.dev &&
    before.ino === after.ino &&
    before.size === after.size &&
    before.mtimeMs === after.mtimeMs &&
    before.ctimeMs === after.ctimeMs
  )
}

/**
 * The version as text, to be stored in a file. It leaves out `dev`, which can
 * differ after the system has restarted.
 */
export function versionToText({ctimeMs, ino, mtimeMs, size}: Stats): string {
  return [ino, size, mtimeMs, ctimeMs].join()
}

/** File timestamps advance in steps of up to about this long. */
export const timestampStepMs = 20

/** A change can leave a recent timestamp as it is. FAT rounds them to 2 seconds. */
const minTimestampAgeMs = 3000

/** Whether the timestamps were old enough at `time` for any later change to show in them. */
export function isSettled(stats: Stats | undefined, time: number): boolean {
  const {ctimeMs = 0, mtimeMs = 0} = stats ?? {}
  return time - Math.max(ctimeMs, mtimeMs) >= minTimestampAgeMs
}
