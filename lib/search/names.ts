// Matching by asking for names, which needs no listing.

import {askAhead} from '../disk/disk.js'
import type {Answer, Listing} from '../disk/disk.js'
import {locate} from '../disk/paths.js'
import type {Task} from '../disk/task.js'
import {collect, isFull} from './collect.js'
import type {Search, Visit} from './plan.js'

/** Try `names` in order, and keep each directory's first hit or all of them. */
export function matchNames(
  names: ReadonlyArray<string>,
  keep: 'all' | 'first'
): Visit {
  return function (search, directory, listing) {
    const likely = listing
      ? names.filter((name) => mayHold(listing, name))
      : names
    return tryNames(search, directory, likely, keep)
  }
}

export function* tryNames(
  search: Search,
  directory: string,
  names: ReadonlyArray<string>,
  keep: 'all' | 'first'
): Task<boolean> {
  const {disk} = search
  const paths = names.map((name) => locate(directory, name))
  const ahead =
    disk.sync || paths.length < 2
      ? undefined
      : paths.map((path) => askAhead(disk, 'lstat', path))

  for (let index = 0; index < paths.length; index++) {
    const path = paths[index] as string
    const asked = ahead ? ahead[index] : disk.ask('lstat', path)
    const kind = (yield asked) as Answer<'lstat'>
    if (!kind) continue

    const hit = {path, directory, kind, value: undefined}
    const kept = yield* collect(search, hit)
    if (kept && (keep === 'first' || isFull(search))) break
  }

  return false
}

/**
 * Whether a name is worth asking for in a listed directory. Letter case is the
 * file system's to judge, and so is any name that is not simple ASCII.
 */
export function mayHold(listing: Listing, name: string): boolean {
  const head = /^[\w .@-]*\w(?=\/|$)/.exec(name)?.[0].toLowerCase()
  if (!head || name.includes('..')) return true

  return listing.some(
    (entry) =>
      entry.name.length === head.length && entry.name.toLowerCase() === head
  )
}
