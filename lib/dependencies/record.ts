// What a result was made from: the files that were read, the paths that were tried
// in vain, and the directories that were listed. A load returns a record, and so does
// a search. A look-up joins those of its loads with the paths of its walk. `explain`,
// the channel and `invalidate` read it.

import type {VFile} from 'vfile'
import type {Resolution} from '../fs/links.js'
import type {ListedDirectory} from './listed.js'

/** The path was used, but this package did not read it. So its contents are not known. */
export const unknownContents = 'unread'

/**
 * What was at a path when it was used: the bytes that were read, no entry at all,
 * no regular file, or contents that are not known.
 */
export type Seen =
  Uint8Array | 'missing' | 'not-a-file' | typeof unknownContents

export class DependencyRecord {
  /** The paths as they were written: symlinks are not resolved. */
  readonly paths: Map<string, Seen> = new Map()
  listed: Array<ListedDirectory> = []
  /** Whether every call of `invalidate` drops the result, and not only one for `paths`. */
  dependsOnAnything = false

  /** The earliest known state is kept, so that a change during the look-up shows. */
  add(path: string, seen: Seen = unknownContents): void {
    const earlier = this.paths.get(path)
    if (!earlier || earlier === unknownContents) this.paths.set(path, seen)
  }

  /** A directory behind symlinks is added by its real path too. */
  addListed(directory: ListedDirectory, {links, target}: Resolution): void {
    for (const link of links) this.add(link)
    this.listed.push(directory)
    if (target && target !== directory.path) {
      this.listed.push({...directory, path: target})
    }
  }

  include(other: DependencyRecord): void {
    for (const [path, seen] of other.paths) this.add(path, seen)
    for (const directory of other.listed) this.listed.push(directory)
  }
}

/**
 * The VFile of a config has its record under this key, while a user's function has that file.
 * The symbol is registered, because `addDependency` may be from another bundle.
 */
const key: unique symbol = Symbol.for('vfile-seek.record.2')

/** Returns a function that detaches it again. */
export function attachRecord(
  file: VFile,
  record: DependencyRecord
): () => void {
  Object.defineProperty(file, key, {configurable: true, value: record})
  return () => Reflect.deleteProperty(file, key)
}

export function recordOf(file: VFile): DependencyRecord | undefined {
  return (file as {[key]?: DependencyRecord})[key]
}
