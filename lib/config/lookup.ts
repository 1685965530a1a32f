import type {VFile} from 'vfile'
import {StatCachedDisk} from '../cache/stat-cache.js'
import type {PathLists} from '../dependencies/list-paths.js'
import {DependencyRecord} from '../dependencies/record.js'
import type {Origin} from '../search/plan.js'
import type {OnSkipped} from './skipped.js'
import type {UserCall} from './user-calls.js'

/** One call of a finder's method. It is made once, and passed down. */
export interface Lookup extends Origin {
  readonly sync: boolean
  /** The document that the config is for, if the caller gave a VFile. */
  readonly file: VFile | undefined
  /** The path of that document, or the start if the caller gave a path. */
  readonly path: string | undefined

  // The API may set these.
  onSkipped: OnSkipped | undefined
  /** Called before the look-up returns, or throws for a broken config. */
  onListed: ((lists: PathLists) => void) | undefined

  // The finder sets these when the look-up begins.
  /** The call of a user's function that made this look-up, if one did. */
  caller: UserCall | undefined
  /** Left out if nothing would read it. */
  record: DependencyRecord | undefined
  /** The disk to use, if the finder has a `StatCache`. */
  statCachedDisk: StatCachedDisk | undefined
}

export function createLookup(
  origin: Origin & Pick<Lookup, 'path'> & {readonly file?: VFile | undefined},
  sync: boolean
): Lookup {
  return {
    start: origin.start,
    isDirectory: origin.isDirectory,
    cwd: origin.cwd,
    sync,
    file: origin.file,
    path: origin.path,
    onSkipped: undefined,
    onListed: undefined,
    caller: undefined,
    record: undefined,
    statCachedDisk: undefined
  }
}
