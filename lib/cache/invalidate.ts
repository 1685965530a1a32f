// Which facts a change on the disk can have made wrong.

import type {Kind} from '../fs/disk.js'
import {parent} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'
import type {Memory} from './memory.js'

/**
 * Forget `changed`, what is below it, and the directories above it, which may
 * have come or gone with it.
 *
 * A watcher reports a change under one path, but links give it others. So all
 * that was reached through a link goes too. A directory that no search happened
 * to look at is looked at here, once, so that searches do not pay for that.
 */
export function invalidate(
  changed: string,
  ...memories: [Memory, ...Array<Memory>]
): void {
  const [first] = memories
  const known = (path: string) => first.tree.get(path)?.kind

  for (const memory of memories) {
    for (const node of memory.tree.suspects) {
      const kind = known(node.path) ?? look(node.path)
      if (kind === 'link') memory.drop([node])
      else memory.tree.learn(node.path, kind)
    }
  }

  let linked = look(changed) === 'link'

  // A directory only turns into a link by a change that is reported itself.
  for (let path = parent(changed); path && !linked; path = parent(path)) {
    if (path === first.tree.lastChanged || known(path) === 'directory') break
    const kind = look(path)
    linked = kind === 'link'
    first.tree.learn(path, kind)
  }

  first.tree.lastChanged = parent(changed)

  for (const memory of memories) {
    const {above, at} = memory.tree.find(changed)
    if (linked) memory.clear()
    else memory.drop(at, above)
  }
}

function look(path: string): Kind | 'absent' {
  try {
    return (syncDisk.ask('lstat', path) as Kind | undefined) ?? 'absent'
  } catch {
    // To forget too much is safe; the next search meets the failure itself.
    return 'link'
  }
}
