// Turning a record into the lists that `explain` and the channel give.

import type {Disk} from '../fs/disk.js'
import {LinkResolver} from '../fs/links.js'
import {parent} from '../fs/paths.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import type {ListedDirectory} from './listed.js'
import {DependencyRecord} from './record.js'
import type {Seen} from './record.js'

export interface PathLists {
  readonly files: Array<string>
  readonly missing: Array<string>
  /** The state of each path that the result was made from. */
  readonly seen: ReadonlyMap<string, Seen>
  readonly listed: ReadonlyArray<ListedDirectory>
}

/** List each path of a record, the symlinks on the way to it, and its real path. */
export function* listPaths(
  disk: Disk,
  {listed, paths}: Pick<DependencyRecord, 'listed' | 'paths'>,
  resolver: LinkResolver = new LinkResolver()
): Task<PathLists> {
  let files: Array<string> = []
  let missing: Array<string> = []
  let realDirectory: string | undefined

  for (const [path, seen] of paths) {
    const type =
      seen === 'missing' ? undefined : yield* wait(disk.call('lstat', path))
    ;(type ? files : missing).push(path)

    // Most paths are in the same directory as the one before, and have no symlink.
    const above = parent(path)
    if (above !== realDirectory && resolver.isKnownReal(above)) {
      realDirectory = above
    }
    if (type !== 'link' && above === realDirectory) continue

    const {links, target} = yield* resolver.resolve(disk, path, type)
    files.push(...links)

    if (target && target !== path) {
      const exists = type && (yield* wait(disk.call('lstat', target)))
      ;(exists ? files : missing).push(target)
    }
  }

  // Only symlinks can list a path twice.
  if (files.length + missing.length !== paths.size) {
    files = unique(files)
    missing = unique(missing)
  }

  return {files, missing, seen: paths, listed}
}

/** The lists that users get. They only have `directories` if there are any. */
export function toPublicLists({files, listed, missing}: PathLists): {
  files: Array<string>
  missing: Array<string>
  directories?: Array<string>
} {
  const directories = unique(
    listed
      .filter((each) => each.entries !== null && !each.isBoundary)
      .map((each) => each.path)
  )
  return directories[0] ? {files, missing, directories} : {files, missing}
}

function unique(paths: ReadonlyArray<string>): Array<string> {
  return [...new Set(paths)]
}
