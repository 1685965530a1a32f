// Telling whether the entry at a path has changed.

import fs from 'node:fs'
import {detailsKey} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'

/** A string that changes when the entry at a path does. It is empty if there is none. */
export function signatureOf(file: string): string {
  // A search treats a path that it cannot look at as absent.
  const stats = attempt(() => fs.lstatSync(file, {throwIfNoEntry: false}))
  if (!stats || stats.isDirectory()) return stats ? 'directory' : ''
  return [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join()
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
  for (const path of message.files) yield [path, seen?.get(path) ?? 'unread']

  for (const path of message.missing) {
    const bytes = seen?.get(path)
    yield [path, typeof bytes === 'object' ? bytes : 'missing']
  }
}

export type Seen = Uint8Array | string

/** Whether a path has changed since a look-up saw it. */
export function isOutdated(path: string, seen: Seen): boolean {
  if (typeof seen === 'object') return !isSameBytes(bytesOf(path), seen)
  if (seen === 'not-a-file' && statsOf(path)?.isFile()) return true
  return (seen === 'missing') !== (signatureOf(path) === '')
}

export function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}
