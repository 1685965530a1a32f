// Telling whether the entry at a path has changed.

import fs from 'node:fs'
import {detailsKey} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import {unknownContents} from '../../dependencies/record.js'
import type {Seen} from '../../dependencies/record.js'
import {isSameVersion, versionToText} from '../../fs/stats.js'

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
  const stats = entryAt(file)
  if (!stats) return ''
  return stats.isDirectory() ? 'directory' : versionToText(stats)
}

/** Follows symlinks. */
export function statsOf(file: string): fs.Stats | undefined {
  return attempt(() => fs.statSync(file, {throwIfNoEntry: false}))
}

/** `undefined` for anything but a regular file that can be read. */
export function bytesOf(file: string): Uint8Array | undefined {
  return statsOf(file)?.isFile()
    ? attempt(() => fs.readFileSync(file))
    : undefined
}

export function isSameBytes(
  left: Uint8Array | undefined,
  right: Uint8Array
): boolean {
  return left !== undefined && Buffer.compare(left, right) === 0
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

/** Whether a path has changed since a look-up saw it. */
export function isOutdated(path: string, seen: Seen): boolean {
  if (typeof seen === 'object') return !isSameBytes(bytesOf(path), seen)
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
