import type {Awaitable} from '../async/task.js'

/** What a path is. `other` is a pipe, a socket or a device. */
export type Kind = 'directory' | 'file' | 'link' | 'other'

/** What stats and directory entries have in common. */
export interface Typed {
  isDirectory(): boolean
  isFile(): boolean
  isSymbolicLink(): boolean
}

export interface Entry extends Typed {
  readonly name: string
}

export type Listing = ReadonlyArray<Entry>

export interface Rights extends Typed {
  readonly mode: number
  readonly uid: number
}

export interface Outline {
  readonly kind: Kind
  readonly size: number
}

/** What can be asked about a path, and the answer when it is there. */
export interface Answers {
  /** What it is itself. */
  lstat: Kind
  /** What it is itself, and its size. */
  outline: Outline
  /** What it leads to. */
  stat: Kind
  /** Its entries by name, if it can be both listed and entered. */
  list: Listing
  /** The names of its entries, in any order. */
  names: ReadonlyArray<string>
  /** Its size in bytes, when it leads to a regular file. */
  size: number
  /** Its bytes. */
  read: Uint8Array
  /** Whose it is itself, and who may write to it. Absence is a failure. */
  rights: Rights
  /** What a link says. Absence is a failure. */
  readlink: string
  /** Its path without links. Absence is a failure, which tells why. */
  realpath: string
}

export type Question = keyof Answers

/** `undefined` says that the path is absent. */
export type Answer<Asked extends Question> = Answers[Asked] | undefined

export interface Disk {
  /** A sync disk never answers with a promise. */
  readonly sync: boolean
  /** That of the search that asks. */
  readonly signal?: AbortSignal | undefined
  /**
   * An answer may be asked for ahead, so that calls run side by side. A failure
   * only counts if the search gets as far as waiting for that answer, which is
   * what keeps async results equal to sync ones.
   */
  ask<Asked extends Question>(
    question: Asked,
    path: string
  ): Awaitable<Answer<Asked>>
}

export function kindOf(typed: Typed): Kind {
  if (typed.isFile()) return 'file'
  if (typed.isDirectory()) return 'directory'
  return typed.isSymbolicLink() ? 'link' : 'other'
}

export function toTyped(kind: Kind): Typed {
  return {
    isDirectory: () => kind === 'directory',
    isFile: () => kind === 'file',
    isSymbolicLink: () => kind === 'link'
  }
}
