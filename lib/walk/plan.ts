// What a front asks of the core, and what it gets back.

import type {Disk, Listing} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import type {PathCache} from '../cache/path-cache.js'
import type {Awaitable, Task} from '../async/task.js'
import type {Hit} from './hit.js'
import type {EntryType, StopTest, Strategy} from './options.js'

/** One search, with checked values and resolved paths. */
export interface Plan {
  start: string
  visit: Visit
  limit: number
  /** Any entry counts when this is not set. */
  type?: EntryType | undefined
  /** Default: `true`. */
  allowSymlinks?: boolean | undefined
  /** Let the same path be a result more than once. Default: `false`. */
  repeats?: boolean | undefined
  /** Finish a hit by setting its `value`, or turn it down with `false`. */
  load?: ((hit: Hit, disk: Disk) => Task<boolean>) | undefined
  /** In place of `load`: give the hits that stay, when the walk is over. */
  loadAll?: ((hits: Array<Hit>, disk: Disk) => Task<Array<Hit>>) | undefined
  signal?: AbortSignal | undefined
  memory?: PathCache | undefined
  /**
   * With `memory`: a name that only plans with the same outcome have, `start`
   * and `stopAt` aside. The outcome is then remembered as a whole.
   */
  cacheKey?: string | undefined

  /** Up: get a listing to pass to `visit`. */
  list?:
    ((disk: Disk, directory: string) => Task<Listing | undefined>) | undefined
  /** Up, also for ignore files: the last directory. */
  stopAt?: StopTest | string | undefined
  /** Up, also for ignore files: names that make the directory that holds one the last. */
  boundary?: ReadonlyArray<string> | undefined

  /** Down: all starts. Default: `start` alone. */
  starts?: ReadonlyArray<string> | undefined
  /** Down: what to do with a start that is not a directory; `true` ends the search. */
  visitFile?: ((search: Search, hit: Hit) => Task<boolean>) | undefined
  /** Down: levels below the start. Default: no limit. */
  depth?: number | undefined
  /** Down: the order. Default: `'breadth'`. */
  strategy?: Strategy | undefined
  /** Down: leave out `node_modules` and hidden directories. */
  prune?: boolean | undefined
  /** Down: the rules that hold for a start, its own ignore files aside. */
  ignore?: ((search: Search, start: string) => Task<Scope>) | undefined
  /** Down: hears of each path that is pruned, or is ignored by `rule`. */
  onLeftOut?: ((path: string, rule?: string) => void) | undefined
}

/** The ignore rules that hold in a directory. */
export interface Scope {
  /** Those that hold in one of its directories. */
  enter(directory: string, listing: Listing | undefined): Task<Scope>
  /** Whether they leave out one of its entries. */
  ignores(path: string, kind: FileType): boolean
  /** The same for a path at any depth in it. */
  ignoresBelow(directory: string, path: string, kind: FileType): Task<boolean>
}

/** What to find, sorted by what its members need from the disk. */
export interface Test {
  /** Tidy paths inside a directory, in the order of `compareNames`. */
  names: ReadonlyArray<string>
  /** Endings of a basename. */
  extensions: ReadonlyArray<string>
  /** For a basename; they keep no state. */
  patterns: ReadonlyArray<RegExp>
  /** Each gives a verdict, or a promise of one. */
  functions: ReadonlyArray<(hit: Hit) => unknown>
}

/** The state of a running search. */
export interface Search {
  readonly plan: Plan
  readonly disk: Disk
  readonly hits: Array<Hit>
  /** The paths of `hits`, once there is one. */
  taken?: Set<string>
  /** Up: get the cached outcome from a directory. */
  outcomeFrom?:
    | ((
        directory: string
      ) => Awaitable<{hits: ReadonlyArray<Hit>; ending: Ending}>)
    | undefined
  /** Up: the directory that was visited last. */
  below?: string
  /** Down: the rules of the directory that is being visited. */
  scope?: Scope | undefined
  /** Down, from several starts: the paths that functions have seen. */
  shown?: Set<string>
  /** Down: the directories that the test said to stay out of. */
  skipped?: Set<string>
}

/**
 * Collect the hits of one directory; `true` ends the search, and no task
 * means that there are none. A downward walk passes the listing that it has anyway.
 */
export type Visit = (
  search: Search,
  directory: string,
  listing?: Listing
) => Task<boolean> | undefined

/** Why a search ended. */
export type Ending =
  'boundary' | 'exhausted' | 'exit' | 'limit' | 'root' | 'stopAt'

export type Walk = (search: Search) => Task<Ending>
