// What a result was made from: the files that were read, and the paths that were
// tried in vain. A load returns a record, and a look-up joins those of its loads
// with the paths of its walk. `explain`, the channel and `invalidate` read it.

import {wait} from '../async/task.js'
import {join} from '../fs/paths.js'
import type {UpwardPlan} from '../walk/plan.js'

/**
 * What was at a path when it was used: the bytes that were read, no entry at all,
 * no regular file, or something that this package did not read.
 */
export type Seen = Uint8Array | 'missing' | 'not-a-file' | 'unread'

export class DependencyRecord {
  /** In the order of their first use, and as they were written: symlinks are not resolved. */
  readonly paths: Map<string, Seen> = new Map()
  /** How many of its parts are not known path by path. While any is, any change counts. */
  unknownParts = 0

  /** The earliest state is kept, so that a change during the look-up shows. */
  add(path: string, seen: Seen = 'unread'): void {
    const earlier = this.paths.get(path)
    if (!earlier || earlier === 'unread') this.paths.set(path, seen)
  }

  include(other: DependencyRecord): void {
    for (const [path, seen] of other.paths) this.add(path, seen)
  }
}

/** Extend a plan so that its search records each name that it tries. They must be normalized. */
export function withRecord(
  plan: UpwardPlan,
  names: ReadonlyArray<string>,
  record: DependencyRecord,
  startIsDirectory: boolean
): UpwardPlan {
  let untried: Array<string> = []

  /** The walk loads each name that exists, so those that it has passed do not. */
  function addMissing(before?: string): void {
    for (let path; (path = untried.shift()) && path !== before;) {
      record.add(path, 'missing')
    }
  }

  return {
    ...plan,
    *visit(search, directory, listing) {
      // A start that is a file contains nothing, so nothing is missing from it.
      if (directory === plan.start && !startIsDirectory) {
        const type = yield* wait(search.disk.call('stat', directory))
        if (type === 'file') return 'continue'
      }

      const hitsBefore = search.hits.length
      untried = names.map((name) => join(directory, name))
      const task = plan.visit(search, directory, listing)
      const next = task ? yield* task : 'continue'
      if (search.hits.length === hitsBefore) addMissing()
      return next
    },
    load(hit, disk) {
      addMissing(hit.path)
      record.add(hit.path)
      return (plan.load as NonNullable<UpwardPlan['load']>)(hit, disk)
    }
  }
}
