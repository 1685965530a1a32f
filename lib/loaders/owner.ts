// Whether a module is one that another user can have planted.

import path from 'node:path'
import type {Disk, Stats} from '../fs/disk.js'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'

/**
 * Follow `file` to its real path. Throw if it, or a link on the way from
 * `directory` to it, is another user's, while anyone may write to `directory`
 * or to where that entry lies.
 */
export function* checkOwner(
  disk: Disk,
  directory: string,
  file: string
): Task<string> {
  const user = process.geteuid?.()
  // Windows has neither user ids nor these modes.
  if (user === undefined) return yield* realpath(file)

  const searched = yield* realpath(directory)
  const names = path.relative(directory, file).split('/')
  let holder = searched

  // The bound is for links that were made a circle just now.
  for (let links = 0; links <= 40;) {
    const entry = path.join(holder, names.shift() as string)
    const rights = yield* rightsOf(entry)
    const link = rights.isSymbolicLink()

    if ((link || names.length === 0) && ![0, user].includes(rights.uid)) {
      yield* refuseIfShared(searched, entry)
      yield* refuseIfShared(holder, entry)
    }

    if (link) {
      const target = (yield* wait(disk.call('readlink', entry))) as string
      names.unshift(...target.split('/'))
      if (path.isAbsolute(target)) holder = '/'
      links++
    } else if (names.length === 0) return entry
    else holder = entry
  }

  throw new Error('it is not run, as it lies behind too many links')

  function* realpath(entry: string): Task<string> {
    return (yield* wait(disk.call('realpath', entry))) as string
  }

  function* rightsOf(entry: string): Task<Stats> {
    return (yield* wait(disk.call('linkStats', entry))) as Stats
  }

  function* refuseIfShared(shared: string, entry: string): Task<void> {
    if (((yield* rightsOf(shared)).mode & 0o002) === 0) return
    throw new Error(
      `it is not run, as anyone may write to \`${shared}\`, and \`${entry}\` belongs to neither this user nor root`
    )
  }
}
