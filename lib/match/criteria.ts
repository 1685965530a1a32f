import type {NameTest} from '../fs/name-test.js'
import type {Hit} from '../walk/hit.js'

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
