// The interface through which all other code reaches the file system.
// `system.ts` implements it with `node:fs`, once sync and once async. Caching
// and tracing are wrappers that implement it too.

import type {Awaitable, Caller} from './task.js'

/**
 * The type of a file system entry, as `fs.Dirent` and `fs.lstat` report it.
 * A symlink is neither a file nor a directory.
 */
export interface Entry {
  /** Whether it is a regular file. */
  isFile(): boolean
  /** Whether it is a directory. */
  isDirectory(): boolean
  /** Whether it is a symlink. */
  isSymbolicLink(): boolean
}

/** The same as a string. `other` is a pipe, a socket or a device. */
export type FileType = 'directory' | 'file' | 'link' | 'other'

export function typeOf(entry: Entry): FileType {
  if (entry.isFile()) return 'file'
  if (entry.isDirectory()) return 'directory'
  return entry.isSymbolicLink() ? 'link' : 'other'
}

export function toEntry(type: FileType): Entry {
  return {
    isDirectory: () => type === 'directory',
    isFile: () => type === 'file',
    isSymbolicLink: () => type === 'link'
  }
}

export interface DirectoryEntry extends Entry {
  readonly name: string
}

/** The entries of a directory, sorted by name. */
export type Listing = ReadonlyArray<DirectoryEntry>

export interface OwnerAndMode {
  readonly uid: number
  readonly mode: number
}

/** The part of `fs.Stats` that this package uses. */
export interface Stats extends Entry, OwnerAndMode {
  readonly ctimeMs: number
  readonly dev: number
  readonly ino: number
  readonly mtimeMs: number
  readonly size: number
}

export interface Attributes extends OwnerAndMode {
  readonly type: FileType
  readonly size: number
}

export function toAttributes(stats: Stats): Attributes {
  return {
    mode: stats.mode,
    size: stats.size,
    type: typeOf(stats),
    uid: stats.uid
  }
}

/** The operations on a path, and what each returns when the path exists. */
export interface Results {
  /** Its type, without following a symlink. */
  lstat: FileType
  /** A few of its stats, without following a symlink. */
  attributes: Attributes
  /** Its owner and permissions, without following a symlink. Throws if it is absent. */
  ownerAndMode: OwnerAndMode
  /** Its type, following symlinks. */
  stat: FileType
  /** The stats that tell its versions apart, following symlinks. */
  version: Stats
  /** The same without following a symlink. */
  linkVersion: Stats
  /** Its size in bytes, if it is a regular file or a symlink to one. */
  size: number
  /** Its entries, if it is a directory that can be both listed and entered. */
  list: Listing
  /** The names of its entries, in any order. */
  names: ReadonlyArray<string>
  /** Throws if access to it as a directory is denied. */
  assertReadable: unknown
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

/** The disk of one search. If that is sync, no call returns a promise. */
export interface Disk extends Caller {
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
