// Directory listings: sorting them, correcting them where a file system
// reports wrong types or none, and looking for names in them.

import {toEntry} from './disk.js'
import type {DirectoryEntry, Disk, Listing} from './disk.js'
import {compareNames, join} from './paths.js'
import {wait} from './task.js'
import type {Task} from './task.js'
import {compose, isAscii} from './unicode.js'

/** A name whose first segment is plain ASCII and does not end in a dot or space. */
const simpleFirstSegment = /^[\w .@-]*\w(?:\/|$)/

/**
 * Whether a listed directory may contain a name or a nested path. Only `false`
 * is certain. The file system decides whether letter case matters, and how two
 * names outside ASCII compare.
 */
export function mayContain(listing: Listing, name: string): boolean {
  if (name.includes('..')) return true

  if (!simpleFirstSegment.test(name)) {
    const [start = ''] = name.split(/[/\\]/)
    return isAscii(start) || listing.some((entry) => !isAscii(entry.name))
  }

  const slash = name.indexOf('/')
  const first = slash === -1 ? name : name.slice(0, slash)

  return listing.some(
    (entry) =>
      entry.name.length === first.length &&
      entry.name.toLowerCase() === first.toLowerCase()
  )
}

/** On POSIX, Node.js returns entries sorted, and checking that is cheaper than sorting. */
export function sortEntries(entries: Array<DirectoryEntry>): Listing {
  let previous = ''

  for (const {name} of entries) {
    if (compareNames(previous, name) > 0) {
      return entries.sort((a, b) => compareNames(a.name, b.name))
    }
    previous = name
  }

  return entries
}

/**
 * List a directory with one `lstat` for each entry. On a file system that
 * reports no types, Node.js makes those calls itself, and fails the whole
 * listing if one of them fails. This leaves out only that entry.
 */
export function* listOneByOne(
  disk: Disk,
  directory: string
): Task<Listing | undefined> {
  const names = yield* wait(disk.call('names', directory))
  return names && sortEntries(yield* lstatEach(disk, directory, names))
}

/**
 * Windows lists every reparse point as a symlink, OneDrive's directories too.
 * Get the true type of those entries with `lstat`.
 */
export function* correctWindowsLinks(
  disk: Disk,
  directory: string,
  entries: Array<DirectoryEntry>
): Task<Listing> {
  const others = entries.filter((entry) => !entry.isSymbolicLink())
  const links = entries
    .filter((entry) => entry.isSymbolicLink())
    .map((entry) => entry.name)

  return sortEntries([...others, ...(yield* lstatEach(disk, directory, links))])
}

function* lstatEach(
  disk: Disk,
  directory: string,
  names: ReadonlyArray<string>
): Task<Array<DirectoryEntry>> {
  const entries: Array<DirectoryEntry> = []

  for (const name of names) {
    const type = yield* wait(disk.call('lstat', join(directory, name)))
    if (type) entries.push({name, ...toEntry(type)})
  }

  return entries
}

/** The ways in which the name of a directory entry can match. */
export interface NameTest {
  /** Normalized paths inside a directory. */
  readonly names: ReadonlyArray<string>
  /** Each starts with a dot, and is in the composed form of Unicode. */
  readonly extensions: ReadonlyArray<string>
  /** Patterns for a name, without the stateful flags `g` and `y`. */
  readonly patterns: ReadonlyArray<RegExp>
}

/**
 * Names that end like that of a document, and stand beside it: the lock files of Emacs
 * (`.#a.md`) and of Microsoft Office (`~$a.docx`), and the metadata of macOS (`._a.md`).
 */
const sidecarFile = /^(?:\.[#_]|~\$)/

/** Whether a name, or its composed form, matches one of the names, extensions or patterns. */
export function matchesName(test: NameTest, name: string): boolean {
  for (const extension of test.extensions) {
    if (hasExtension(name, extension) && !sidecarFile.test(name)) return true
  }

  for (const pattern of test.patterns) {
    if (pattern.test(name)) return true
  }

  if (test.names.includes(name)) return true
  const composed = compose(name)
  return composed !== name && matchesName(test, composed)
}

/** Letter case is ignored, unless the extension is the whole name, as in `.git`. */
function hasExtension(name: string, extension: string): boolean {
  const start = name.length - extension.length
  if (start < 0 || name[start] !== '.') return false
  if (name.endsWith(extension)) return true
  const end = name.slice(start)
  return start > 0 && end.toLowerCase() === extension.toLowerCase()
}
