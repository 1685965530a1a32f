import type {Cache, EntryType, Place, StopTest, Strategy} from '../types.js'

// Registered, so that the ESM and the CommonJS build have the same one.
/** Return this from a matcher to end the search. */
export const findUpStop: unique symbol = Symbol.for('vfile-seek.findUpStop')

/** What a matcher returns: a path to check, `findUpStop`, or nothing. */
export type Match = string | typeof findUpStop | undefined

/** `Match`, and the other falsy values that mean "not here". */
export type LooseMatch = Match | false | null

/** A name or a path, or several by priority. */
export type Names = ReadonlyArray<string> | string

/** Gets each directory; a path that it returns is resolved against that. */
export type Matcher<Result> = (directory: string) => Result

interface CommonOptions {
  /** The start. Default: the working directory. */
  readonly cwd?: Place | undefined
  /** What a result has to be. Default: `'file'`. */
  readonly type?: EntryType | undefined
  /** Let links match, judged by their target. Default: `true`. */
  readonly allowSymlinks?: boolean | undefined
  /** From `createCache` of `vfile-seek`: remembers what the disk said. */
  readonly cache?: Cache | undefined
  /** Makes the search fail with the signal's reason. */
  readonly signal?: AbortSignal | undefined
}

/** How to search upward. */
export interface Options extends CommonOptions {
  /** The last directory to search, relative to `cwd`, or a function that says so. */
  readonly stopAt?: Place | StopTest | undefined
  /** The first directory that holds one of these names is the last. */
  readonly boundary?: Names | undefined
  /** The most results of `findUpMultiple`. Default: no limit. */
  readonly limit?: number | undefined
  /** In the types of find-up. It has no effect here. */
  readonly concurrency?: number | undefined
  /** In the types of find-up. It has no effect here: order is always kept. */
  readonly preserveOrder?: boolean | undefined
}

/** How to search downward. */
export interface FindDownOptions extends CommonOptions {
  /** Levels below `cwd`; `0` is its own entries. Default: `1`. */
  readonly depth?: number | undefined
  /** Level by level, or each subdirectory in full. Default: `'breadth'`. */
  readonly strategy?: Strategy | undefined
}
