// What a result was made from: the files that were read, and the paths that were
// tried in vain. A load returns a record, and a look-up joins those of its loads
// with the paths of its walk. `explain`, the channel and `invalidate` read it.
//
// A user's `parse`, `transform` or loader may call a finder or `addDependency` of
// another release of this package, which then adds to this record. So `paths`,
// `unknownParts`, `add`, `include` and the strings of `Seen` have to stay as they are.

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
  /** How many modules and nested look-ups are still running, and have yet to add their paths. */
  unknownParts = 0
  /** Whether every call of `invalidate` drops the result, and not only one for `paths`. */
  dependsOnAnything = false

  /** The earliest known state is kept, so that a change during the look-up shows. */
  add(path: string, seen: Seen = unknownContents): void {
    const earlier = this.paths.get(path)
    if (!earlier || earlier === unknownContents) this.paths.set(path, seen)
  }

  include(other: DependencyRecord): void {
    for (const [path, seen] of other.paths) this.add(path, seen)
  }
}
