// Turning a record into the two lists that `explain` and the channel give.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {LinkResolver} from '../fs/links.js'
import {parent} from '../fs/paths.js'
import {DependencyRecord} from './record.js'
import type {Seen} from './record.js'

export interface PathLists {
  readonly files: Array<string>
  readonly missing: Array<string>
  /** The state of each path that the result was made from. */
  readonly seen: ReadonlyMap<string, Seen>
}

/** List each path of a record, the symlinks on the way to it, and its real path. */
export function* listPaths(
  disk: Disk,
  {paths}: Pick<DependencyRecord, 'paths'>,
  resolver: LinkResolver = new LinkResolver()
): Task<PathLists> {
  const files = new Set<string>()
  const missing = new Set<string>()

  for (const [path, seen] of paths) {
    const type =
      seen === 'missing' ? undefined : yield* wait(disk.call('lstat', path))
    ;(type ? files : missing).add(path)
    if (type !== 'link' && resolver.isKnownReal(parent(path))) continue

    const {links, target} = yield* resolver.resolve(disk, path, type)
    for (const link of links) files.add(link)

    if (target && target !== path) {
      const exists = type && (yield* wait(disk.call('lstat', target)))
      ;(exists ? files : missing).add(target)
    }
  }

  return {files: [...files], missing: [...missing], seen: paths}
}
