// Dropping the cache entries that a change on disk may have made stale.

import type {FileType} from '../fs/entry.js'
import {parent} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'
import type {PathCache} from './path-cache.js'

/**
 * Drop the entries of `changed`, of everything below it, and of its ancestors,
 * which may have been created or removed along with it.
 *
 * A watcher reports a change under one path, but symlinks give a file other
 * paths too. So every entry that was reached through a symlink is dropped, and
 * if `changed` is itself behind a symlink, the caches are cleared. Finding out
 * which directories are symlinks takes an `lstat` of each. That is done here,
 * once, so that searches do not pay for it.
 *
 * `diskCache` holds the results of disk calls, so it may know the type of a path
 * without an `lstat`. `others` hold values that were made from files.
 */
export function invalidate(
  changed: string,
  diskCache: PathCache,
  ...others: Array<PathCache>
): void {
  const caches = [diskCache, ...others]
  const knownType = (path: string) => diskCache.tree.get(path)?.type

  for (const cache of caches) {
    for (const node of cache.tree.possibleLinks) {
      const type = knownType(node.path) ?? lstat(node.path)
      if (type === 'link') cache.drop([node])
      else cache.tree.setType(node.path, type)
    }
  }

  let behindLink = lstat(changed) === 'link'

  // A known directory is still one: replacing it would have been reported too.
  for (let path = parent(changed); path && !behindLink; path = parent(path)) {
    if (path === diskCache.tree.directoryWithoutLinks) break
    if (knownType(path) === 'directory') break
    const type = lstat(path)
    behindLink = type === 'link'
    diskCache.tree.setType(path, type)
  }

  // If there is a symlink in that path, `clear` below resets this.
  diskCache.tree.directoryWithoutLinks = parent(changed)

  for (const cache of caches) {
    const {ancestors, nodes} = cache.tree.find(changed)
    if (behindLink) cache.clear()
    else cache.drop(nodes, ancestors)
  }
}

function lstat(path: string): FileType | 'absent' {
  try {
    return (syncDisk.call('lstat', path) as FileType | undefined) ?? 'absent'
  } catch {
    // Dropping too much is safe. The next search reports the error.
    return 'link'
  }
}
