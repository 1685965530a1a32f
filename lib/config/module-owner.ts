// Refusing to run a module that another user may have put in a shared directory.

import path from 'node:path'
import type {Disk, OwnerAndMode} from '../fs/disk.js'
import {followLinks} from '../fs/links.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'

const writableByAnyone = 0o002

/**
 * Return the real path of `file`, which was found by searching `directory`.
 * Throws if the file, or a symlink on the way to it, belongs to another user,
 * and anyone may write to `directory` or to the directory of that entry.
 */
export function* checkOwner(
  disk: Disk,
  directory: string,
  file: string
): Task<string> {
  const user = process.geteuid?.()
  // Windows has neither user ids nor these permission bits.
  if (user === undefined) return yield* realpath(file)

  const searched = yield* realpath(directory)
  const relative = path.relative(directory, file)
  const {links, target} = yield* followLinks(disk, searched, relative)
  if (!target) {
    throw new Error('it is not run, as it lies behind too many links')
  }

  for (const entry of [...links, target]) {
    const {uid} = yield* ownerAndMode(entry)
    if (uid === user || uid === 0) continue

    for (const shared of [searched, path.dirname(entry)]) {
      if ((yield* ownerAndMode(shared)).mode & writableByAnyone) {
        throw new Error(
          `it is not run, as anyone may write to \`${shared}\`, and \`${entry}\` belongs to neither this user nor root`
        )
      }
    }
  }

  return target

  function* realpath(entry: string): Task<string> {
    return (yield* wait(disk.call('realpath', entry))) as string
  }

  function* ownerAndMode(entry: string): Task<OwnerAndMode> {
    return (yield* wait(disk.call('ownerAndMode', entry))) as OwnerAndMode
  }
}
