import type {VFile} from 'vfile'
import type {StatCachedDisk} from '../cache/stat-cache.js'
import type {PathLists} from '../dependencies/list-paths.js'
import type {DependencyRecord} from '../dependencies/record.js'
import type {OnSkipped} from './skipped.js'
import type {UserCall} from './user-calls.js'

/** Where a search or a look-up starts: its `from` and `cwd`, resolved. */
export interface Origin {
  readonly start: string
  /** Whether `start` is known not to be a file, as it is the directory that contains a VFile. */
  readonly isDirectory: boolean
  /** The base of a relative `stopAt`, and the `cwd` of the VFiles that are returned. */
  readonly cwd: string
  /** `from` itself, if it is a VFile. */
  readonly file: VFile | undefined
  /** The path of `from` itself. A VFile may have none. */
  readonly path: string | undefined
}

/** One call of a finder's method. It is made once, and passed down. */
export interface Lookup {
  readonly origin: Origin
  readonly sync: boolean

  // The API may set these.
  /** Told of each module that is not run. */
  onSkipped?: OnSkipped | undefined
  /** Told of each config that loses to another in its directory, or belongs to another user. */
  onPassedOver?: OnSkipped | undefined
  /** Called before the look-up returns, or throws for a broken config. */
  onListed?: ((lists: PathLists) => void) | undefined

  // The finder sets these when the look-up begins.
  /** The call of a user's function that made this look-up, if one did. */
  userCall?: UserCall | undefined
  /** Left out if nothing would read it. */
  record?: DependencyRecord | undefined
  /** The disk to use, if the finder has a `StatCache`. */
  statCachedDisk?: StatCachedDisk | undefined
}
