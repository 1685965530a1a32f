// A finder with many names lists each small directory on its way up. That
// takes two calls, and rules out most names without a call for each.

import type {Disk, Listing} from '../fs/disk.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'

/** From this many names on, a listing is cheaper than an `lstat` for each. */
export const manyNames = 4

/** On most file systems, a directory of this size has at most 200 entries. */
const maxBytes = 4096
const maxEntries = 500

/**
 * Directories that were listed and had far more entries than their size
 * suggested, as happens on overlayfs (Docker). They are not listed again.
 * A stale member costs some speed, and never changes an answer.
 */
const knownLarge = new Set<string>()
const maxKnownLarge = 1000

/**
 * List a directory if that is cheap, and return `undefined` if it is not.
 * A regular file, which can be the start of a search, has no entries.
 */
export function* listIfSmall(
  disk: Disk,
  path: string
): Task<Listing | undefined> {
  // Wait a tick, so that the calls of look-ups that start together are made in
  // one batch. Spread out, each call would have to wake a thread of the pool.
  if (!disk.sync) yield Promise.resolve()

  const {size = 0, type} = (yield* wait(disk.call('attributes', path))) ?? {}
  if (type === 'file') return []

  // Size 0 says nothing about the entries, and such a listing may omit automounts.
  const isSmall = type === 'directory' && size > 0 && size <= maxBytes
  if (!isSmall || knownLarge.has(path)) return undefined

  const listing = yield* wait(disk.call('list', path))

  if (listing && listing.length > maxEntries) {
    const [oldest] = knownLarge.add(path)
    if (knownLarge.size > maxKnownLarge) knownLarge.delete(oldest as string)
  }

  return listing
}
