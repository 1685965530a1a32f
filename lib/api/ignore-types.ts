import type {Start} from './vfile/types.js'

/** The rule that decided for a path. The fields that do not apply are left out. */
export interface IgnoreExplanation {
  ignored: boolean
  /** The rule as it is written. One that starts with `!` includes the path again. */
  rule?: string
  /** The absolute path of its ignore file. */
  file?: string
  /** Its line in that file, counting from 1. */
  line?: number
}

/** One set of ignore rules, for single paths and for the `ignoreMatcher` of a search. */
export interface IgnoreMatcher {
  /** Whether a path, or a directory above it, is ignored. One that ends in a slash is a directory. */
  ignores(from: Start): Promise<boolean>
  /** The same as `ignores`, synchronously. */
  ignoresSync(from: Start): boolean
  /** Which rule decides for a path. */
  explain(from: Start): Promise<IgnoreExplanation>
  /** The same as `explain`, synchronously. */
  explainSync(from: Start): IgnoreExplanation
}
