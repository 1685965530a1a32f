import type {VFile} from 'vfile'
import type {Entry} from '../../fs/entry.js'
import type {Cache, EntryType, Place, StopTest, Strategy} from '../types.js'

/** Where a search starts: at a place, or in the directory of a VFile. */
export type Start = Place | VFile

/** A verdict as an object, the form of vfile-find-up 7. */
export interface VerdictFields {
  /** Keep this file. */
  include?: boolean | null | undefined
  /** End the search after this file. */
  break?: boolean | null | undefined
  /** Stay out of this directory, in a downward search. */
  skip?: boolean | null | undefined
}

/**
 * What a test says of a file: a bitmask of `INCLUDE`, `EXIT` and `SKIP`, or
 * the same as fields. Any other value keeps the file when it is truthy.
 */
export type Verdict =
  VerdictFields | boolean | number | object | string | null | undefined | void

/** A test of one file, which is not read. Async searches await it. */
export type Assert = (
  file: VFile,
  entry: Entry
) => PromiseLike<Verdict> | Verdict

/**
 * What to find: a basename, an extension (`'.md'`), a nested path, a RegExp
 * for basenames, a function, or an array of which any member may match.
 */
export type Test = Assert | ReadonlyArray<Test> | RegExp | string

/** How to search. */
export interface Options {
  /** The start. Default: `cwd`. */
  from?: Start | null | undefined
  /**
   * The base of a relative `from` and `stopAt`, and the `cwd` of results.
   * Default: that of the start VFile, else that of the process.
   */
  cwd?: Place | null | undefined
  /** Up: the last directory to search, or a function that says so. */
  stopAt?: Place | StopTest | null | undefined
  /** Up: the first directory that holds one of these names is the last. */
  boundary?: ReadonlyArray<string> | string | null | undefined
  /**
   * Take strings as paths inside a directory only, never as extensions, and
   * try them in the order given. Default: `false`.
   */
  exact?: boolean | null | undefined
  /** What a result has to be. Default: any entry. */
  type?: EntryType | null | undefined
  /** Let links match, judged by their target if `type` is set. Default: `true`. */
  allowSymlinks?: boolean | null | undefined
  /** The most results. Default: no limit. */
  limit?: number | null | undefined
  /** Down: levels below the start; `0` is its own entries. Default: no limit. */
  depth?: number | null | undefined
  /** Down: level by level, or each subdirectory in full. Default: `'breadth'`. */
  strategy?: Strategy | null | undefined
  /** Down: gitignore rules, relative to each start; they outrank those in files. */
  ignore?: ReadonlyArray<string> | string | null | undefined
  /**
   * Down: the names of files with gitignore rules; a later one outranks an
   * earlier. Those above the start count up to `stopAt`, or to `boundary`,
   * which for this is `'.git'` by default.
   */
  ignoreFiles?: ReadonlyArray<string> | string | null | undefined
  /**
   * Down: stay out of `node_modules` and hidden directories.
   * Default: `true`, unless the test holds a function.
   */
  prune?: boolean | null | undefined
  /** Put the bytes of each regular file in its `value`. Default: `false`. */
  read?: boolean | null | undefined
  /** With `read`: fail on a file of more bytes than this. Default: 32 MiB. */
  maxSize?: number | null | undefined
  /** From `createCache`: remembers what the disk said. */
  cache?: Cache | null | undefined
  /** Makes the search fail with the signal's reason. */
  signal?: AbortSignal | null | undefined
}

/** How to search down. */
export interface DownOptions extends Omit<Options, 'from'> {
  /** The start, or starts to search in order. Default: `cwd`. */
  from?: ReadonlyArray<Start> | Start | null | undefined
}

/** The second argument of a downward search: starts, or options. */
export type DownFrom = DownOptions | From | ReadonlyArray<Start>

/** The second argument of a search: a start, or options. */
export type From = Options | Start | null | undefined

/** Called once, with an error or with the result. */
export type Callback<Result> = (
  error: Error | undefined,
  result?: Result
) => unknown

/** A search that answers by callback or, without one, by promise. */
export interface Find<Result, Where = From> {
  /** Search from the working directory, and call `callback`. */
  (test: Test, callback: Callback<Result>): undefined
  /** Search, and call `callback`. */
  (test: Test, from: Where, callback: Callback<Result>): undefined
  /** Search, and give a promise. */
  (test: Test, from?: Where): Promise<Result>
}
