// What a result knows of the search that found it, for when it is the start of another.

import type {VFile} from 'vfile'
import type {Origin} from '../../config/lookup.js'

interface Notes {
  /** The path that it was found at, if that is a directory or a symlink. */
  readonly directory?: string
  /** The page that it was found for. */
  readonly page?: Origin
}

/** Its constructor returns the file, so a subclass adds its fields to that file. */
class ExistingFile {
  constructor(file: VFile) {
    return file
  }
}

/** Keeps the notes in a private field. A `WeakMap` or a hidden property makes a search 10% slower. */
class NotedFile extends ExistingFile {
  #notes: Notes | undefined

  static get(file: VFile): Notes | undefined {
    return #notes in file ? file.#notes : undefined
  }

  static add(file: VFile, notes: Notes): void {
    if (#notes in file) file.#notes = {...file.#notes, ...notes}
    else new NotedFile(file).#notes = notes
  }
}

/** Each entry point has a copy of this module, and all have to use one class. */
const key: unique symbol = Symbol.for('vfile-seek.result-notes.1')
const shared = globalThis as {[key]?: typeof NotedFile}

export function addNotes(results: ReadonlyArray<VFile>, notes: Notes): void {
  const noted = (shared[key] ??= NotedFile)
  for (const result of results) noted.add(result, notes)
}

export function notesOf(file: VFile | undefined): Notes | undefined {
  return file && shared[key]?.get(file)
}

/** The page that a look-up from `origin` is for. */
export function pageOf(origin: Origin): Origin {
  return notesOf(origin.file)?.page ?? origin
}
