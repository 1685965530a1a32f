// A dependency on the names in a directory.
//
// A search turns the entries that matter to it into text. An integration does the
// same later, and compares the two texts.

import {typeOf} from '../fs/disk.js'
import type {Disk, FileType, Listing} from '../fs/disk.js'
import {LinkResolver} from '../fs/links.js'
import {matchesName} from '../fs/listing.js'
import type {NameTest} from '../fs/listing.js'
import {basename, foldName, join, parent} from '../fs/paths.js'
import {after, settle, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'

/** Which entries of a directory matter: those whose name matches, and those that the search would enter. */
export interface EntryFilter extends NameTest {
  /** The types of entry that the search would enter. Default: none. */
  readonly enters?: ReadonlyArray<FileType>
  /** Whether it would not enter `node_modules` and hidden directories. */
  readonly prune?: boolean
}

export const anyName: EntryFilter = {extensions: [], names: [], patterns: [/^/]}

export interface ListedDirectory {
  readonly path: string
  /** A string is the name of the only entry that matters. */
  readonly filter: EntryFilter | string
  /** The entries that matter, as text. It is `null` if the directory could not be listed. */
  readonly entries: string | null
  /** Whether a downward search has started here. */
  readonly isStart?: boolean
  /** Whether the entry is a name of `boundary`, or part of `stopAt`. The lists that users get leave those out. */
  readonly isBoundary?: boolean
}

export function fitsFilter(
  filter: EntryFilter,
  name: string,
  type: FileType
): boolean {
  if (matchesName(filter, name)) return true
  if (!filter.enters?.includes(type)) return false
  return !filter.prune || !/^\.|^node_modules$/.test(name)
}

/** The type and the name of each entry that fits. `directory/a/file/b.md` means a directory `a` and a file `b.md`. */
export function listingToText(
  disk: Disk,
  directory: string,
  filter: EntryFilter,
  listing: Listing
): Awaitable<string> {
  const parts: Array<string> = []
  let foldedNames: Array<string> | undefined

  for (const entry of listing) {
    const {name} = entry
    const type = typeOf(entry)

    if (fitsFilter(filter, name, type)) {
      parts.push(type, name)
      continue
    }

    foldedNames ??= filter.names.map(foldName)
    const sought = filter.names[foldedNames.indexOf(foldName(name))]
    if (!sought || listing.some((each) => each.name === sought)) continue

    // This entry has a name of the filter in another letter case. Ask the file system
    // whether that is the same name, and start again with a filter that says so.
    return after(disk.call('lstat', join(directory, sought)), (isSame) => {
      const names = filter.names.filter((each) => each !== sought)
      if (isSame) names.push(name)
      return listingToText(disk, directory, {...filter, names}, listing)
    })
  }

  return parts.join('/')
}

/** One entry as text: its type, and for a symlink also where it points. */
export function* entryToText(
  disk: Disk,
  path: string,
  type: FileType | undefined
): Task<string> {
  if (type !== 'link') return type ?? ''
  // This fails if the symlink has been removed meanwhile.
  const outcome = yield* settle(() => disk.call('readlink', path))
  return 'value' in outcome ? `link ${outcome.value}` : ''
}

/** A name of `boundary` that was tried. `type` is what `lstat` has answered. */
export function* toBoundaryEntry(
  disk: Disk,
  path: string,
  type: FileType | undefined
): Task<ListedDirectory> {
  return {
    path: parent(path) ?? path,
    filter: basename(path),
    entries: yield* entryToText(disk, path, type),
    isBoundary: true
  }
}

/** Where `stopAt` leads: each symlink on the way, and the entry at the end. */
export function* toStopAtEntries(
  disk: Disk,
  stopAt: string
): Task<Array<ListedDirectory>> {
  const {links, target} = yield* new LinkResolver().resolveDirectory(
    disk,
    stopAt
  )
  const entries: Array<ListedDirectory> = []

  for (const path of target ? [...links, target] : links) {
    const type = yield* wait(disk.call('lstat', path))
    entries.push(yield* toBoundaryEntry(disk, path, type))
  }

  return entries
}
