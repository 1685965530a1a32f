// Filling a record while a search walks.
//
// The result of a search follows from what the disk has answered. So the search is
// given a disk that notes each answer, and the walks need to know nothing of records.
//
// | the search calls          | its result depends on                               |
// | ------------------------- | --------------------------------------------------- |
// | `lstat` of a missing path | that path                                           |
// | `size`, `read`            | the contents of the file                            |
// | `list`                    | the entries that fit the filter of the search       |
// | `lstat` of any other path | its type                                            |
// | `stat`                    | the type of its target, and each symlink on the way |
//
// The first two rows go straight into the record. The others are added after the
// walk, by `complete-record.ts`.

import type {Disk, FileType, Listing, Operation} from '../fs/disk.js'
import {basename, parent} from '../fs/paths.js'
import {after, isPromise, run} from '../fs/task.js'
import type {Awaitable} from '../fs/task.js'
import {
  fitsFilter,
  listingToText,
  toBoundaryEntry,
  toStopAtEntries
} from './listed.js'
import type {EntryFilter, ListedDirectory} from './listed.js'
import {DependencyRecord} from './record.js'

/** What has to be known of a search to record it. */
export interface SearchDescription {
  /** Which entries of a directory matter. Only a search that lists none may leave it out. */
  readonly filterFor?: (directory: string) => EntryFilter
  /** Of a path that ends in one of these names, only the type is recorded. */
  readonly boundary: ReadonlyArray<string>
  /** The option of the search. If the search resolves it as a path, the record has where that leads. */
  readonly stopAt: unknown
  /** The names that the search looks for. They are recorded in full, even if they are in `boundary`. */
  readonly names: ReadonlyArray<string>
}

/** A disk, with what it has answered to one search. */
export interface Recording {
  readonly disk: Disk
  readonly record: DependencyRecord
  /** The answers of `list`, in the order of the walk. */
  readonly listed: Map<string, ListedDirectory & {filter: EntryFilter}>
  /** The answers of `lstat`, for the paths that exist. */
  readonly types: Map<string, FileType>
  /** The answers of `stat`: for a symlink, the type of its target. */
  readonly targets: Map<string, FileType | undefined>
}

export function startRecording(
  base: Disk,
  {boundary, filterFor, names, stopAt}: SearchDescription
): Recording {
  const record = new DependencyRecord()
  const listed: Recording['listed'] = new Map()
  const types: Recording['types'] = new Map()
  const targets: Recording['targets'] = new Map()
  const boundaryNames = new Set(boundary.map(basename))
  for (const name of names) boundaryNames.delete(basename(name))

  const disk: Disk = {
    sync: base.sync,
    call: (operation, path) =>
      whenAwaited(base.call(operation, path), (answer) =>
        after(note(operation, path, answer), () => answer)
      )
  }

  return {disk, record, listed, types, targets}

  function note(
    operation: Operation,
    path: string,
    answer: unknown
  ): Awaitable<void> {
    if (operation === 'list') return noteListing(path, answer as Listing)
    if (operation === 'stat') targets.set(path, answer as FileType)
    if (operation === 'read') record.add(path, answer as Uint8Array)

    if (operation === 'nativeRealpath' && path === stopAt) {
      const entries = run(toStopAtEntries(base, path))
      return after(entries, (all) => void record.listed.push(...all))
    }

    if (boundaryNames.has(basename(path))) {
      if (operation !== 'lstat') return
      const entry = run(toBoundaryEntry(base, path, answer as FileType))
      return after(entry, (each) => void record.listed.push(each))
    }

    if (operation === 'size') {
      record.add(path, answer === undefined ? 'not-a-file' : undefined)
    } else if (operation === 'lstat') {
      if (answer) types.set(path, answer as FileType)
      else record.add(path, 'missing')
    }
  }

  function noteListing(path: string, listing?: Listing): Awaitable<void> {
    // Two starts may lead to one directory. Keep the first listing, so that a change
    // between the two is detected later.
    if (listed.has(path)) return
    const filter = filterFor?.(path) as EntryFilter

    return after(
      listing ? listingToText(base, path, filter, listing) : null,
      (entries) => void listed.set(path, {path, filter, entries})
    )
  }
}

export function wasListed({listed}: Recording, path: string): boolean {
  return typeof listed.get(path)?.entries === 'string'
}

/** Whether a change to the type of a path shows in a listing: its own, or that of its directory. */
export function showsInListing(
  recording: Recording,
  path: string,
  type: FileType
): boolean {
  const above = recording.listed.get(parent(path) as string)
  return above?.entries && fitsFilter(above.filter, basename(path), type)
    ? true
    : wasListed(recording, path)
}

/**
 * Like `after`, but `next` only runs if the result is awaited. An async search starts
 * calls ahead of time, and does not depend on those that it turns out not to need.
 */
function whenAwaited<Value>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Value>
): Awaitable<Value> {
  if (!isPromise(value)) return next(value)

  const thenable: PromiseLike<Value> = {
    // oxlint-disable-next-line unicorn/no-thenable
    then: (onValue, onError) => value.then(next).then(onValue, onError)
  }
  return thenable as Promise<Value>
}
