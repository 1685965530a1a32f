// A dependency on the names in a directory.
//
// A search turns the entries that matter to it into text. An integration does the
// same later, and compares the two texts. It may be from another release of this
// package, so the types and the text in this file have to stay as they are.

import {run, settle, wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk, Listing} from '../fs/disk.js'
import {typeOf} from '../fs/entry.js'
import type {FileType} from '../fs/entry.js'
import {foldName, join} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'

/** Which entries of a directory matter. An entry has to fit only one of the fields. */
export interface EntryFilter {
  readonly names: ReadonlyArray<string>
  /** Suffixes of a name. The empty string fits all names. */
  readonly extensions: ReadonlyArray<string>
  readonly patterns: ReadonlyArray<RegExp>
  /** The types of entry that the search would enter, whatever their name. */
  readonly enteredTypes: ReadonlyArray<FileType>
  /** Whether it would not enter `node_modules` and hidden directories. */
  readonly prune: boolean
}

export interface ListedDirectory {
  readonly path: string
  /** A string is the name of the only entry that matters. */
  readonly filter: EntryFilter | string
  /** The entries that matter, as text. It is `null` if the directory could not be listed. */
  readonly entries: string | null
}

export function fitsFilter(
  filter: EntryFilter,
  name: string,
  type: FileType
): boolean {
  for (const extension of filter.extensions) {
    if (name.endsWith(extension)) return true
  }

  const isPruned = filter.prune && (name[0] === '.' || name === 'node_modules')

  return (
    (!isPruned && filter.enteredTypes.includes(type)) ||
    filter.names.includes(name) ||
    filter.patterns.some((pattern) => pattern.test(name))
  )
}

/** The type and the name of each entry that fits, as in `directory a/file b.md`. */
export function* listingToText(
  disk: Disk,
  directory: string,
  filter: EntryFilter,
  listing: Listing
): Task<string> {
  const parts: Array<string> = []
  let foldedNames: Array<string> | undefined

  for (const entry of listing) {
    const {name} = entry
    const type = typeOf(entry)
    let fits = fitsFilter(filter, name, type)

    if (!fits) {
      // The file system decides whether a name in another letter case is the same.
      foldedNames ??= filter.names.map(foldName)
      const variant = filter.names[foldedNames.indexOf(foldName(name))]
      if (!variant || listing.some((each) => each.name === variant)) continue
      fits = Boolean(yield* wait(disk.call('lstat', join(directory, variant))))
    }

    if (fits) parts.push(`${type} ${name}`)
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

/** What `entries` would be if the search ran now. */
export function currentEntries({path, filter}: ListedDirectory): string | null {
  if (typeof filter === 'string') {
    const entry = join(path, filter)
    const type = syncDisk.call('lstat', entry) as FileType | undefined
    return run(entryToText(syncDisk, entry, type)) as string
  }

  const listing = syncDisk.call('list', path) as Listing | undefined
  return listing
    ? (run(listingToText(syncDisk, path, filter, listing)) as string)
    : null
}
