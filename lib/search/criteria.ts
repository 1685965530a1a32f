// What a search looks for, and which entries of a directory can change its result.

import {anyName} from '../dependencies/listed.js'
import type {EntryFilter} from '../dependencies/listed.js'
import type {FileType} from '../fs/disk.js'
import type {NameTest} from '../fs/listing.js'
import {parent} from '../fs/paths.js'
import type {DownwardPlan, Hit} from './plan.js'

/** The user's test, split up by what each kind of member needs from the disk. Its `names` are sorted with `compareNames`. */
export interface Criteria extends NameTest {
  /** Each returns a verdict, or a promise of one. */
  readonly functions: ReadonlyArray<(hit: Hit) => unknown>
}

/** Exact names can be checked one by one. Anything else needs all entries. */
export function needsListing(criteria: Criteria): boolean {
  const {extensions, functions, patterns} = criteria
  return extensions.length + functions.length + patterns.length > 0
}

/** The entries that a test could match, and those with `otherNames`. */
export function toFilter(
  {extensions, functions, names, patterns}: Criteria,
  otherNames: ReadonlyArray<string> = []
): EntryFilter {
  // A function may match any name.
  if (functions.length > 0) return anyName

  return {
    // For `a/b.json`, only `a` shows in the listing.
    names: [...names, ...otherNames].map(
      (name) => name.split('/')[0] as string
    ),
    extensions,
    patterns
  }
}

/** Going down, the subdirectories matter too, except at the last level of `depth`. */
export function toDownwardFilters(
  atLastLevel: EntryFilter,
  {depth = Infinity, followSymlinks, prune = false, starts}: DownwardPlan
): (directory: string) => EntryFilter {
  const enters: Array<FileType> = ['directory']
  if (followSymlinks) enters.push('link')
  const aboveLastLevel = {...atLastLevel, enters, prune}

  return (directory) => {
    if (depth === Infinity) return aboveLastLevel
    let above: string | undefined = directory

    for (let level = 0; above && level < depth; level++) {
      if (starts.includes(above)) return aboveLastLevel
      above = parent(above)
    }

    return atLastLevel
  }
}
