// Which entries of a directory can change the result of a search.

import type {EntryFilter} from '../dependencies/listed.js'
import type {FileType} from '../fs/entry.js'
import {parent} from '../fs/paths.js'
import type {DownwardPlan} from '../walk/plan.js'
import type {Criteria} from './criteria.js'

/** The entries that a test could match, and those with `otherNames`. */
export function toFilter(
  {extensions, functions, names, patterns}: Criteria,
  otherNames: ReadonlyArray<string> = []
): EntryFilter {
  return {
    // For `a/b.json`, only `a` shows in the listing.
    names: [...names, ...otherNames].map(
      (name) => name.split('/')[0] as string
    ),
    // A function may match any name, and every name ends with the empty string.
    extensions: functions.length > 0 ? [''] : extensions,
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
