import type {Awaitable} from './task.js'

/** What a path is. `other` is a pipe, a socket or a device. */
export type Kind = 'directory' | 'file' | 'link' | 'other'

export interface Entry {
  readonly name: string
  readonly kind: Kind
}

export type Listing = ReadonlyArray<Entry>

/** What can be asked about a path, and the answer when it is there. */
export interface Answers {
  /** What it is itself. */
  lstat: Kind
  /** What it leads to. */
  stat: Kind
  /** Its entries, by name. */
  list: Listing
  /** Its size in bytes, when it leads to a regular file. */
  size: number
  /** Its bytes. */
  read: Uint8Array
}

export type Question = keyof Answers

/** `undefined` says that the path is absent. */
export type Answer<Asked extends Question> = Answers[Asked] | undefined

export interface Disk {
  /** A sync disk never answers with a promise. */
  readonly sync: boolean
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
