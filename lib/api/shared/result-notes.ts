// What a result knows of the search that found it, for when it is the start of another.

import type {VFile} from 'vfile'
import type {Origin} from '../../config/lookup.js'

export interface Notes {
  /** The paths of the pages that follow that search. */
  readonly pages: ReadonlyArray<string>
  /** The path that it was found at, if that is a directory or a symlink. */
  readonly directory?: string
}

/** Its constructor returns the file, so a subclass adds its fields to that file. */
class ExistingFile {
  constructor(file: VFile) {
    return file
  }
}

/** Keeps the notes in a private field. A `WeakMap` or a hidden property makes a search 10% slower. */
class NotedFile extends ExistingFile {
  readonly #notes: Notes

  constructor(file: VFile, notes: Notes) {
    super(file)
    this.#notes = notes
  }

  static notesOf(file: VFile): Notes | undefined {
    return #notes in file ? file.#notes : undefined
  }
}

/** Each entry point has a copy of this module, and all have to use one class. */
const key: unique symbol = Symbol.for('vfile-seek.result-notes.1')
const shared = globalThis as {[key]?: typeof NotedFile}

export function withNotes(result: VFile, notes: Notes): VFile {
  shared[key] ??= NotedFile
  return new shared[key](result, notes) as unknown as VFile
}

/** `undefined` for a file that is not a result. */
export function notesOf(file: VFile): Notes | undefined {
  return shared[key]?.notesOf(file)
}

/** The pages that a look-up is for. A result stands for those that it was found for, and may be a page itself. */
export function pagesOf({file, path}: Origin): ReadonlyArray<string> {
  const pages = (file && notesOf(file)?.pages) ?? []
  return !path || pages.includes(path) ? pages : [...pages, path]
}
