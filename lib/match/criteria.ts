import type {Hit} from '../walk/hit.js'

/** The user's test, split up by what each kind of member needs from the disk. */
export interface Criteria {
  /** Normalized paths inside a directory, sorted with `compareNames`. */
  readonly names: ReadonlyArray<string>
  /** Suffixes of a basename. */
  readonly extensions: ReadonlyArray<string>
  /** Patterns for a basename, without the stateful flags `g` and `y`. */
  readonly patterns: ReadonlyArray<RegExp>
  /** Each returns a verdict, or a promise of one. */
  readonly functions: ReadonlyArray<(hit: Hit) => unknown>
}

/** Whether a name matches one of the names, extensions or patterns. */
export function matchesName(criteria: Criteria, name: string): boolean {
  for (const extension of criteria.extensions) {
    if (name.endsWith(extension)) return true
  }

  for (const pattern of criteria.patterns) {
    if (pattern.test(name)) return true
  }

  return criteria.names.includes(name)
}

/** Exact names can be checked one by one. Anything else needs all entries. */
export function needsListing(criteria: Criteria): boolean {
  const {extensions, functions, patterns} = criteria
  return extensions.length + functions.length + patterns.length > 0
}
