// Which entries of a directory a test has to see.

import type {CacheKey} from '../cache/path-cache.js'
import type {DirectoryEntry as Entry, Listing} from '../fs/disk.js'
import {foldName} from '../fs/paths.js'
import {run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import {mayContain} from './names.js'
import type {Search, Test} from '../walk/plan.js'

export interface Selection {
  /** What matches; with functions in the test, all entries. */
  readonly entries: Listing
  /**
   * The names to ask for: a listing does not show nested ones, nor how the file
   * system compares. `twin` is the entry that a name may be another spelling of.
   */
  readonly unlisted: ReadonlyArray<{name: string; twin: Entry | undefined}>
  /** How many entries there were. */
  readonly size: number
}

export function select(test: Test, listing: Listing | undefined): Selection {
  const all = listing ?? []

  return {
    entries:
      test.functions.length > 0
        ? all
        : all.filter((entry) => matches(test, entry.name)),
    unlisted: test.names
      .filter((name) => !listing || mayContain(listing, name))
      .filter((name) => !all.some((entry) => entry.name === name))
      .map((name) => ({name, twin: findTwin(all, name)})),
    size: all.length
  }
}

/**
 * List a directory and select from it. A cache keeps the selection from a large
 * one, or searches from each of its files would each go through all of them.
 */
export function listAndSelect(
  search: Search,
  test: Test,
  directory: string
): Awaitable<Selection> {
  const {disk, plan} = search
  if (!plan.memory) return run(look())

  const key: CacheKey<Selection> = {
    name: JSON.stringify([
      'selection',
      test.names,
      test.extensions,
      test.patterns.map(String),
      test.functions.length > 0
    ]),
    dependsOn: 'anything',
    keep: (selection) => selection.size > 50,
    weigh: (selection) => selection.entries.length + 1
  }

  return plan.memory.getOrCompute(key, directory, disk, () => run(look()))

  function* look(): Task<Selection> {
    return select(test, yield* wait(disk.call('list', directory)))
  }
}

/** Whether a name passes the test, its functions aside. */
export function matches(test: Test, name: string): boolean {
  for (const extension of test.extensions) {
    if (name.endsWith(extension)) return true
  }

  for (const pattern of test.patterns) {
    if (pattern.test(name)) return true
  }

  return test.names.includes(name)
}

function findTwin(listing: Listing, name: string): Entry | undefined {
  const folded = foldName(name)
  return listing.find((entry) => foldName(entry.name) === folded)
}
