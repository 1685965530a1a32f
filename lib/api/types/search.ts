import type {VFile} from 'vfile'
import type {Entry} from '../../fs/disk.js'
import type {EntryType, StopTest, Strategy} from '../../search/options.js'
import type {Cache, Place} from './common.js'

/** Where a search starts: at a path or URL, in the directory of a VFile, or in a result that is a directory. */
export type Start = Place | VFile

/** A verdict as an object, as in vfile-find-up 7. */
export interface VerdictFields {
  /** Include this file in the results. */
  include?: boolean | null | undefined
  /** End the search after this file. */
  break?: boolean | null | undefined
  /** Do not enter this directory, in a downward search. */
  skip?: boolean | null | undefined
}

/**
 * What a test function returns: a bitmask of `INCLUDE`, `EXIT` and `SKIP`, or
 * an object with the same meaning. Any other truthy value includes the file.
 */
export type Verdict =
  VerdictFields | boolean | number | object | string | null | undefined | void

/** A test function. The file is not read. Async searches await the verdict. */
export type Assert = (
  file: VFile,
  entry: Entry
) => PromiseLike<Verdict> | Verdict

/**
 * What to find: a basename, an extension (`'.md'`), a nested path, a RegExp
 * for basenames, a function, or an array of which any member may match.
 */
export type Test = Assert | ReadonlyArray<Test> | RegExp | string

/** Options of a search. */
export interface Options {
  /** Where to start. Default: `cwd`. */
  from?: Start | null | undefined
  /**
   * The base of a relative `from` and `stopAt`, and the `cwd` of results.
   * Default: the `cwd` of the start VFile, or else `process.cwd()`.
   */
  cwd?: Place | null | undefined
  /** Upward: the last directory to search, or a function that recognizes it. */
  stopAt?: Place | StopTest | null | undefined
  /** Upward: stop after the first directory that contains one of these names. */
  boundary?: ReadonlyArray<string> | string | null | undefined
  /**
   * Treat strings only as names or nested paths, even `'.md'` or `'*'`, and
   * try them in the order given. Default: `false`.
   */
  exact?: boolean | null | undefined
  /** The type that a result must have. Default: any type. */
  type?: EntryType | null | undefined
  /** Let symlinks match. `type` then applies to their target. Default: `true`. */
  allowSymlinks?: boolean | null | undefined
  /** The maximum number of results. Default: no limit. */
  limit?: number | null | undefined
  /** Downward: how many levels to go below the start; `0` searches only its entries. Default: no limit. */
  depth?: number | null | undefined
  /** Downward: search breadth-first or depth-first. Default: `'breadth'`. */
  strategy?: Strategy | null | undefined
  /** Downward: gitignore rules, relative to the start and to `cwd`. They override ignore files. */
  ignore?: ReadonlyArray<string> | string | null | undefined
  /**
   * Downward: the names of ignore files, such as `'.gitignore'`. A later name
   * overrides an earlier one. Files above the start apply too, up to `stopAt`
   * or `boundary`, which here defaults to `'.git'`.
   */
  ignoreFiles?: ReadonlyArray<string> | string | null | undefined
  /**
   * Downward: do not enter `node_modules` and hidden directories.
   * Default: `true`, unless the test contains a function.
   */
  prune?: boolean | null | undefined
  /** Read each regular file into its `value`, as a buffer. Default: `false`. */
  read?: boolean | null | undefined
  /** With `read`: throw for a file that is larger than this many bytes. Default: 32 MiB. */
  maxSize?: number | null | undefined
  /**
   * The page that the search is for. A host then compiles that page again when the
   * result may have changed. It is an error beside `cache` or `ignoreMatcher`.
   * Default: the start, if that is a VFile.
   */
  file?: VFile | null | undefined
  /** A cache for file system calls, from `createCache`. */
  cache?: Cache | null | undefined
  /** Aborts the search, which then throws or rejects with the signal's reason. */
  signal?: AbortSignal | null | undefined
}

/** Options of a downward search. */
export interface DownOptions extends Omit<Options, 'from'> {
  /** Where to start, or several starts to search in order. Default: `cwd`. */
  from?: ReadonlyArray<Start> | Start | null | undefined
  /**
   * Enter symlinks to directories. They are entered after all real directories,
   * and each only once. Default: `false`.
   */
  followSymlinks?: boolean | null | undefined
  /**
   * Leave out what git ignores. The search then has a matcher with its own `cwd`,
   * `ignore`, `ignoreFiles`, `stopAt` and `boundary`. Default: `false`.
   */
  git?: boolean | null | undefined
  /** Leave out what this matcher ignores. It replaces `git`, `ignore` and `ignoreFiles`. */
  ignoreMatcher?: IgnoreMatcher | null | undefined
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

/** A search that calls a callback or, without one, returns a promise. */
export interface Find<Result, Where = From> {
  /** Search from the working directory, and call `callback`. */
  (test: Test, callback: Callback<Result>): undefined
  /** Search, and call `callback`. */
  (test: Test, from: Where, callback: Callback<Result>): undefined
  /** Search, and return a promise. */
  (test: Test, from?: Where): Promise<Result>
}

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
