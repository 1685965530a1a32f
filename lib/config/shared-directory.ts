// Recognizing a config that another user has left in a directory such as `/tmp`.

import type {Disk, OwnerAndMode} from '../fs/disk.js'
import {directoriesBetween, parent, windows} from '../fs/paths.js'
import {isInaccessible} from '../fs/system.js'
import {settle, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import type {Location} from './names.js'

/** The mode bits of a directory such as `/tmp`: it is sticky, and anyone may write to it. */
const shared = 0o1002

/**
 * Whether another user has put a file, or a directory on the way to it, in a shared
 * directory. Linux has the same rule for symlinks, in `fs.protected_symlinks`.
 */
export function* isOfAnotherUser(
  disk: Disk,
  {directory, path}: Location
): Task<boolean> {
  if (windows) return false

  for (const entry of [...directoriesBetween(directory, path), path]) {
    const above = yield* ownerAndModeOfDirectory(disk, parent(entry) as string)
    if (!above || (above.mode & shared) !== shared) continue

    const owner = yield* settle(() => disk.call('ownerAndMode', entry))
    if ('error' in owner && !isInaccessible(owner.error)) throw owner.error
    const uid = 'value' in owner ? owner.value?.uid : undefined
    if (uid !== above.uid && uid !== process.geteuid?.()) return true
  }

  return false
}

/** A finder has mostly asked for the `attributes` already, to decide whether to list the directory. */
function* ownerAndModeOfDirectory(
  disk: Disk,
  path: string
): Task<OwnerAndMode | undefined> {
  const own = yield* wait(disk.call('attributes', path))
  return own?.type === 'link' ? yield* wait(disk.call('version', path)) : own
}
