// An API turns its arguments into a plan, and passes that to `searchUp` or
// `searchDown`. The walk chooses the directories, and the plan's `visit`
// function finds the hits in each. Nothing here knows about VFiles.

import type {PathCache} from '../cache/path-cache.js'
import type {Disk, FileType, Listing} from '../fs/disk.js'
import type {Task} from '../fs/task.js'
import type {EntryType, StopTest, Strategy} from './options.js'

/** What both directions have in common. Values are validated, and paths resolved. */
export interface Plan {
  readonly visit: Visit
  /** The search ends when it has this many hits. */
  readonly limit: number
  /** Default: any type. */
  readonly type?: EntryType | undefined
  /** Default: `true`. */
  readonly allowSymlinks?: boolean | undefined
  /** Check that no path is a hit twice. Default: `true`. */
  readonly deduplicate?: boolean | undefined
  readonly load?: Load | undefined
  readonly signal?: AbortSignal | undefined
  readonly cache?: PathCache | undefined
}

/** Where going up ends, before the root of the volume. */
export interface UpperLimit {
  /** The last directory, or a function that recognizes it. */
  readonly stopAt?: StopTest | string | undefined
  /** A directory that contains one of these names is the last. */
  readonly boundary?: ReadonlyArray<string> | undefined
}

/** `type` is `undefined` if the path is missing. */
export type OnName = (
  disk: Disk,
  path: string,
  type: FileType | undefined
) => Task<void>

export interface UpwardPlan extends Plan, UpperLimit {
  readonly start: string
  /**
   * Set this, with `cache`, to cache the answer from each directory. Plans with
   * the same key must give the same answer from the same directory and `stopAt`.
   */
  readonly cacheKey?: string | undefined
  /** Called for each name of `boundary` that is tried. */
  readonly onBoundaryName?: OnName | undefined
  /** Called before the disk is asked where `stopAt` leads. */
  readonly onStopAt?: ((disk: Disk, stopAt: string) => Task<void>) | undefined
  /** Get a listing to pass to `visit`. By default no directory is listed. */
  readonly list?:
    ((disk: Disk, directory: string) => Task<Listing | undefined>) | undefined
}

export interface DownwardPlan extends Plan {
  readonly starts: ReadonlyArray<string>
  /** Test a start that is not a directory. By default such a start has no hits. */
  readonly visitFile?: ((search: Search, hit: Hit) => Task<Next>) | undefined
  /** How many levels to go below a start. Default: no limit. */
  readonly depth?: number | undefined
  /** Default: `'breadth'`. */
  readonly strategy?: Strategy | undefined
  /** Do not enter `node_modules` and hidden directories. */
  readonly prune?: boolean | undefined
  /** With `prune`: of the hidden directories, leave out only `.git`. */
  readonly enterHidden?: boolean | undefined
  /** Enter symlinks to directories, after all real directories. */
  readonly followSymlinks?: boolean | undefined
  readonly ignore?: DownwardIgnore | undefined
  /** Like `load`, for all hits at once after the walk. Returns those to keep. */
  readonly loadAll?:
    ((hits: Array<Hit>, disk: Disk) => Task<Array<Hit>>) | undefined
  /** For `--explain`. */
  readonly onExcluded?: OnExcluded | undefined
}

/** The ignore rules of a downward search. */
export interface DownwardIgnore {
  /** The scope from which to `enter` a start. */
  scopeAbove(disk: Disk, start: string): Task<IgnoreScope>
  /** Whether a start that is not a directory is ignored. By default it never is. */
  ignoresStart?(disk: Disk, path: string, type: FileType): Task<boolean>
}

/** The ignore rules that apply in one directory. */
export interface IgnoreScope {
  /** The scope of a subdirectory. A listing saves looking for its ignore files. */
  enter(directory: string, listing: Listing | undefined): Task<IgnoreScope>
  /** Whether the walk need not enter a subdirectory. */
  prunes(path: string): boolean
  /** Whether the rules ignore an entry of the directory that is not a directory itself. */
  ignores(path: string, type: FileType): boolean
  /** Whether they ignore a path at any depth below it, or a directory in between. */
  ignoresNested(directory: string, path: string, type: FileType): Task<boolean>
}

export interface IgnoreRule {
  /** The path of its ignore file, or `undefined` for the `ignore` option. */
  readonly file: string | undefined
  readonly line: number
  readonly text: string
}

/** Told of a path that a downward search leaves out, and why. */
export type OnExcluded = (
  path: string,
  reason: IgnoreRule | 'cycle' | 'entered' | 'git' | 'pruned' | 'symlink'
) => void

/** The state of a running search. */
export interface Search<Direction extends Plan = Plan> {
  readonly plan: Direction
  readonly disk: Disk
  readonly hits: Array<Hit>
  /** The paths of `hits`, for `deduplicate`. */
  hitPaths?: Set<string>
  /** Those of them that are not ASCII, by their composed form. */
  composedPaths?: Map<string, string>
  /** Going up: the directory that was visited before the current one. */
  previous?: string
  /** Going down: the ignore rules of the current directory. */
  scope?: IgnoreScope | undefined
  /** Going down from several starts: the paths that test functions have seen. */
  tested?: Set<string>
  /** Going down: the directories for which the test returned `SKIP`. */
  skipped?: Set<string>
}

/**
 * Add the hits of one directory to the search. It may return `undefined` in
 * place of a task when there are none, which is faster.
 */
export type Visit = (
  search: Search,
  directory: string,
  listing?: Listing
) => Task<Next> | undefined

/** Read or parse a hit, and set its `value`. */
export type Load = (hit: Hit, disk: Disk) => Task<Decision>

/** What the walk does after a visit. */
export type Next = 'continue' | 'stop'

/** What becomes of a path that matched. */
export type Decision = 'discard' | 'keep'

/** Why a search ended. */
export type Ending =
  'boundary' | 'exhausted' | 'exit' | 'limit' | 'root' | 'stopAt'

/** The result of a search. With a cache, several searches may share one. */
export interface Answer {
  readonly hits: ReadonlyArray<Hit>
  readonly ending: Ending
}

/**
 * A path that matched.
 *
 * This is a class for speed. Once many objects from one object literal have
 * survived a garbage collection, V8 allocates all later ones in its old
 * generation, which slows down a walk with thousands of results.
 */
export class Hit {
  readonly path: string
  /** The directory that was being searched. For a nested name it is not the parent. */
  readonly directory: string
  /** Its type. For a symlink and the `type` option, the type of its target. */
  type: FileType
  /** The VFile that a test function saw, or what `load` made of it. */
  value: unknown

  constructor(path: string, directory: string, type: FileType) {
    this.path = path
    this.directory = directory
    this.type = type
  }
}
