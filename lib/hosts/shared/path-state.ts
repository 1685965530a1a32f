// Telling whether what is at a path has changed.
//
// | term      | meaning                                                       |
// | --------- | ------------------------------------------------------------- |
// | entry     | the result of `lstat`                                         |
// | signature | an entry as text, to store it or to use it as a key           |
// | digest    | a hash of a file's contents                                   |
// | state     | an entry, with a digest if its timestamps cannot be relied on |
// | seen      | what a look-up has recorded, which may be the file's contents |

import {createHash} from 'node:crypto'
import fs from 'node:fs'
import {detailsKey} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import {unknownContents} from '../../dependencies/record.js'
import type {Seen} from '../../dependencies/record.js'
import {isSameVersion, isSettled, versionToText} from '../../fs/stats.js'

/** What was at a path at some moment. */
export interface PathState {
  readonly entry: fs.Stats | undefined
  /** Whether the timestamps are old enough for the next change to show in them. */
  isSettled: boolean
  /** A hash of the contents, which shows a change that the timestamps do not. */
  digest: string | undefined
}

/** A larger file is compared by its stats alone. */
const maxReadSize = 1024 * 1024

/** The stats of the entry at a path, or `undefined` if there is none. Symlinks are not followed. */
export function entryAt(file: string): fs.Stats | undefined {
  // A search treats a path that it cannot look at as absent.
  return attempt(() => fs.lstatSync(file, {throwIfNoEntry: false}))
}

/** A directory counts only by its existence. */
export function isSameEntry(
  before: fs.Stats | undefined,
  after: fs.Stats | undefined
): boolean {
  const areDirectories = before?.isDirectory() && after?.isDirectory()
  return areDirectories || isSameVersion(before, after)
}

/** Text that changes when the entry at a path does. It is empty if there is none. */
export function signatureOf(file: string): string {
  return toSignature(entryAt(file))
}

export function toSignature(stats: fs.Stats | undefined): string {
  if (!stats) return ''
  return stats.isDirectory() ? 'directory' : versionToText(stats)
}

/** Follows symlinks. */
export function statsOf(file: string): fs.Stats | undefined {
  return attempt(() => fs.statSync(file, {throwIfNoEntry: false}))
}

/** `undefined` for anything but a regular file that can be read. */
function bytesOf(file: string): Uint8Array | undefined {
  return statsOf(file)?.isFile()
    ? attempt(() => fs.readFileSync(file))
    : undefined
}

/** A look-up often gives the same bytes for many pages. */
const digests = new WeakMap<Uint8Array, string>()

export function digestOf(bytes: Uint8Array): string {
  const digest =
    digests.get(bytes) ?? createHash('sha256').update(bytes).digest('base64')
  digests.set(bytes, digest)
  return digest
}

/** The digest of a file's contents, or `undefined` unless it is a regular file that can be read. */
export function digestAt(file: string): string | undefined {
  const bytes = bytesOf(file)
  return bytes && digestOf(bytes)
}

/** With `isAlwaysRead`, a small file gets a digest even if its timestamps can be trusted. */
export function stateOf(file: string, isAlwaysRead = false): PathState {
  const entry = entryAt(file)
  const stats = entry && statsOf(file)
  const settled = isSettled(stats, Date.now())
  const isRead =
    stats && stats.size <= maxReadSize && (isAlwaysRead || !settled)
  return {
    entry,
    isSettled: settled,
    digest: isRead ? digestAt(file) : undefined
  }
}

/** Whether a path has changed since `stateOf` was called. */
export function hasChanged(file: string, state: PathState): boolean {
  if (!isSameEntry(state.entry, entryAt(file))) return true
  if (state.isSettled || !state.digest) return false
  state.isSettled = isSettled(statsOf(file), Date.now())
  return digestAt(file) !== state.digest
}

/** The paths of a message, each with what its look-up saw there. */
export function* pathsOf(
  message: LookupMessage
): Generator<[path: string, seen: Seen]> {
  const seen = message[detailsKey]?.seen
  for (const path of message.files) {
    yield [path, seen?.get(path) ?? unknownContents]
  }

  for (const path of message.missing) {
    const bytes = seen?.get(path)
    yield [path, typeof bytes === 'object' ? bytes : 'missing']
  }
}

/**
 * Whether a path differs from what a look-up saw. If the look-up did not read the
 * file, as with `addDependency`, an edit does not show here. `hasChanged` finds it.
 */
export function isOutdated(path: string, seen: Seen): boolean {
  if (typeof seen === 'object') return digestAt(path) !== digestOf(seen)
  if (seen === 'not-a-file' && statsOf(path)?.isFile()) return true
  return (seen === 'missing') !== !entryAt(path)
}

export function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}
