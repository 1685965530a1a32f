// The interface through which all other code reaches the file system.
// `system.ts` implements it with `node:fs`, once sync and once async. Caching
// and tracing are wrappers that implement it too.

import type {Awaitable} from '../async/task.js'
import type {Entry, FileType} from './entry.js'

export interface DirectoryEntry extends Entry {
  readonly name: string
}

/** The entries of a directory, sorted by name. */
export type Listing = ReadonlyArray<DirectoryEntry>

/** The part of `fs.Stats` that this package uses. */
export interface Stats extends Entry {
  readonly ctimeMs: number
  readonly dev: number
  readonly ino: number
  readonly mtimeMs: number
  readonly size: number
}

export interface OwnerAndMode {
  readonly uid: number
  readonly mode: number
}

export interface TypeAndSize {
  readonly type: FileType
  readonly size: number
}

/** The operations on a path, and what each returns when the path exists. */
export interface Results {
  /** Its type, without following a symlink. */
  lstat: FileType
  /** Its type and size, without following a symlink. */
  typeAndSize: TypeAndSize
  /** Its owner and permissions, without following a symlink. Throws if it is absent. */
  ownerAndMode: OwnerAndMode
  /** Its type, following symlinks. */
  stat: FileType
  /** The stats that tell its versions apart, following symlinks. */
  version: Stats
  /** Its size in bytes, if it is a regular file or a symlink to one. */
  size: number
  /** Its entries, if it is a directory that can be both listed and entered. */
  list: Listing
  /** The names of its entries, in any order. */
  names: ReadonlyArray<string>
  /** Its content. */
  read: Uint8Array
  /** The target of a symlink. Throws if it is absent. */
  readlink: string
  /** Its path with all symlinks resolved. Throws if it is absent. */
  realpath: string
  /** The same in one call, which asks nothing of the directories above it. */
  nativeRealpath: string
}

export type Operation = keyof Results

/** `undefined` means that the path is absent. */
export type Result<Name extends Operation> = Results[Name] | undefined

export interface Disk {
  /** A sync disk never returns a promise. */
  readonly sync: boolean
  /** The signal of the search that uses this disk. */
  readonly signal?: AbortSignal | undefined
  /**
   * An async search may start calls before it needs them, so that they run in
   * parallel. An error only counts once the search awaits that call. This keeps
   * async results equal to sync ones.
   */
  call<Name extends Operation>(
    operation: Name,
    path: string
  ): Awaitable<Result<Name>>
}
