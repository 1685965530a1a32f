import type {Cache, EntryType, Place, StopTest, Strategy} from '../types.js'

// The symbol is registered, so that the ESM and the CommonJS build share it.
/** Return this from a matcher to end the search. */
export const findUpStop: unique symbol = Symbol.for('vfile-seek.findUpStop')

/** What a matcher returns: a path to check, `findUpStop`, or nothing. */
export type Match = string | typeof findUpStop | undefined

/** `Match`, and the other falsy values that mean "not here". */
export type LooseMatch = Match | false | null

/** A name or a path, or several in order of priority. */
export type Names = ReadonlyArray<string> | string

/** Called with each directory. A path that it returns is resolved against that directory. */
export type Matcher<Result> = (directory: string) => Result

interface CommonOptions {
  /** Where to start. Default: the working directory. */
  readonly cwd?: Place | undefined
  /** The type that a result must have. Default: `'file'`. */
  readonly type?: EntryType | undefined
  /** Let symlinks match, by the type of their target. Default: `true`. */
  readonly allowSymlinks?: boolean | undefined
  /** A cache for file system calls, from `createCache` of `vfile-seek`. */
  readonly cache?: Cache | undefined
  /** Aborts the search, which then throws or rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined
}

/** Options of an upward search. */
export interface Options extends CommonOptions {
  /** The last directory to search, relative to `cwd`, or a function that recognizes it. */
  readonly stopAt?: Place | StopTest | undefined
  /** Stop after the first directory that contains one of these names. */
  readonly boundary?: Names | undefined
  /** The maximum number of results of `findUpMultiple`. Default: no limit. */
  readonly limit?: number | undefined
  /** Accepted for compatibility with find-up. It has no effect. */
  readonly concurrency?: number | undefined
  /** Accepted for compatibility with find-up. Order is always preserved. */
  readonly preserveOrder?: boolean | undefined
}

/** Options of a downward search. */
export interface FindDownOptions extends CommonOptions {
  /** How many levels to go below `cwd`; `0` searches only its entries. Default: `1`. */
  readonly depth?: number | undefined
  /** Search breadth-first or depth-first. Default: `'breadth'`. */
  readonly strategy?: Strategy | undefined
}
