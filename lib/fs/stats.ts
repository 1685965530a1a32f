import type {Stats} from './disk.js'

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
