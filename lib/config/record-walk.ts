// Adding the names that a look-up tries to its record.

import {toBoundaryEntry, toStopAtEntries} from '../dependencies/listed.js'
import type {DependencyRecord} from '../dependencies/record.js'
import {join} from '../fs/paths.js'
import {wait} from '../fs/task.js'
import type {Load, UpwardPlan} from '../search/plan.js'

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
    *onBoundaryName(disk, path, type) {
      record.listed.push(yield* toBoundaryEntry(disk, path, type))
    },
    *onStopAt(disk, stopAt) {
      record.listed.push(...(yield* toStopAtEntries(disk, stopAt)))
    },
    load(hit, disk) {
      addMissing(hit.path)
      record.add(hit.path)
      return (plan.load as Load)(hit, disk)
    }
  }
}
