// Narrowing a listing down to the entries that may match.

import type {CacheKey} from '../cache/path-cache.js'
import type {DirectoryEntry, Listing} from '../fs/disk.js'
import {matchesName, mayContain} from '../fs/listing.js'
import {foldName} from '../fs/paths.js'
import {after} from '../fs/task.js'
import type {Awaitable} from '../fs/task.js'
import type {Criteria} from './criteria.js'
import type {Search} from './plan.js'

export interface Selection {
  /** The entries that match by name. With a test function, all entries. */
  readonly entries: Listing
  /** The names that are not in the listing as they are, and need an `lstat`. */
  readonly unlisted: ReadonlyArray<UnlistedName>
  /** The number of entries in the listing. */
  readonly total: number
}

/** A nested path, or a name that the file system may treat as that of an entry. */
interface UnlistedName {
  readonly name: string
  /** The entry that differs from it only in letter case or Unicode normalization. */
  readonly caseVariant: DirectoryEntry | undefined
}

export function select(
  criteria: Criteria,
  listing: Listing | undefined
): Selection {
  const all = listing ?? []

  return {
    entries:
      criteria.functions.length > 0
        ? all
        : all.filter((entry) => matchesName(criteria, entry.name)),
    unlisted: criteria.names
      .filter((name) => !listing || mayContain(listing, name))
      .filter((name) => !all.some((entry) => entry.name === name))
      .map((name) => ({name, caseVariant: findCaseVariant(all, name)})),
    total: all.length
  }
}

/**
 * List a directory and select from it. With a cache, the selection from a large
 * directory is cached. Otherwise one search from each of its files would take
 * quadratic time.
 */
export function listAndSelect(
  {disk, plan}: Search,
  criteria: Criteria,
  directory: string
): Awaitable<Selection> {
  const compute = (): Awaitable<Selection> =>
    after(disk.call('list', directory), (listing) => select(criteria, listing))

  if (!plan.cache) return compute()

  const key: CacheKey<Selection> = {
    name: JSON.stringify([
      'selection',
      criteria.names,
      criteria.extensions,
      criteria.patterns.map(String),
      criteria.functions.length > 0
    ]),
    keep: (selection) => selection.total > 50,
    weigh: (selection) => selection.entries.length + 1
  }

  return plan.cache.getOrCompute(key, directory, disk, compute)
}

function findCaseVariant(
  listing: Listing,
  name: string
): DirectoryEntry | undefined {
  const folded = foldName(name)
  return listing.find((entry) => foldName(entry.name) === folded)
}
