// Deciding from its record whether a config is stale, after a change to one path.
//
// A watcher reports a change under one path, but symlinks give a file other paths
// too. So if either side has a symlink in its path, the config counts as stale.

import type {DependencyRecord} from '../dependencies/record.js'
import {contains, foldName, join, parent, samePath} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'

interface RecordPaths {
  /** In lower case, because the file system may ignore case. */
  readonly folded: ReadonlyArray<string>
  readonly hasSymlink: boolean
}

/** A record is only examined once. A symlink that appears later is itself a reported change. */
const examined = new WeakMap<DependencyRecord, RecordPaths>()

export function toStaleTest(
  changed: string
): (record: DependencyRecord) => boolean {
  if (hasSymlink(changed)) return () => true
  const folded = foldName(changed)

  // A path above the change may be a listed directory, or have been created along with it.
  const isAffected = (path: string) =>
    contains(folded, path) || contains(path, folded)

  return (record) => {
    if (record.dependsOnAnything) return true
    const paths = examined.get(record) ?? examine(record)
    examined.set(record, paths)
    return paths.hasSymlink || paths.folded.some(isAffected)
  }
}

function examine(record: DependencyRecord): RecordPaths {
  const listed = record.listed.map(({filter, path}) =>
    typeof filter === 'string' ? join(path, filter) : path
  )
  const all = [...record.paths.keys(), ...listed]
  return {folded: all.map(foldName), hasSymlink: all.some(hasSymlink)}
}

/** Whether a path, or a directory above it, is a symlink. The path need not exist. */
function hasSymlink(path: string): boolean {
  try {
    for (let each: string | undefined = path; each; each = parent(each)) {
      const real = syncDisk.call('nativeRealpath', each)
      if (real) return !samePath(real as string, each)
      if (syncDisk.call('lstat', each) === 'link') return true
    }

    return false
  } catch {
    // Dropping too much is safe. The next look-up reports the error.
    return true
  }
}
