// What a result knows of the search that found it, for when it is the start of another.
// The fields are hidden, and their symbols are registered for the other entry points.

import type {VFile} from 'vfile'
import type {Origin} from '../../config/lookup.js'

const directoryKey: unique symbol = Symbol.for('vfile-seek.directory.1')
const pageKey: unique symbol = Symbol.for('vfile-seek.page.1')

interface Notes {
  /** The path that it was found at, if that is a directory or a symlink. */
  readonly [directoryKey]?: string
  readonly [pageKey]?: Origin
}

export function noteMayBeDirectory(result: VFile): void {
  Object.defineProperty(result, directoryKey, {value: result.path})
}

/** The note no longer holds once the user has changed the path. */
export function mayBeDirectory(file: VFile, path: string): boolean {
  return (file as Notes)[directoryKey] === path
}

/** A look-up from one of these results is then for the same page. */
export function notePage(results: ReadonlyArray<VFile>, page: Origin): void {
  const field = {configurable: true, value: page}
  for (const result of results) Object.defineProperty(result, pageKey, field)
}

/** The page that a file was found for, if it was. */
export function notedPage(file: VFile | undefined): Origin | undefined {
  return (file as Notes | undefined)?.[pageKey]
}

/** The page that a look-up from `origin` is for. */
export function pageOf(origin: Origin): Origin {
  return notedPage(origin.file) ?? origin
}
