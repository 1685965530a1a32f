// The channel on which plugin finders tell a host what a document depends on.
// Node.js finds it by name, so it serves every copy of this package in a process.

import {channel} from 'node:diagnostics_channel'
import type {Channel} from 'node:diagnostics_channel'

/** The field of a message that only the integrations read. It is not enumerable. */
export const seenKey: unique symbol = Symbol.for('vfile-seek.seen.1')

export interface LookupMessage {
  /** The absolute path of the document. */
  readonly path: string
  readonly files: ReadonlyArray<string>
  readonly missing: ReadonlyArray<string>
  /** By path: the bytes that the look-up read, or a word for why it read none. */
  readonly [seenKey]?: ReadonlyMap<string, Uint8Array | string>
}

export function lookupChannel(): Channel {
  return channel('vfile-seek:lookup')
}

/** Returns a function that unsubscribes. */
export function onLookup(
  listener: (message: LookupMessage) => void
): () => void {
  const lookups = lookupChannel()
  const onMessage = listener as (message: unknown) => void
  lookups.subscribe(onMessage)
  return () => lookups.unsubscribe(onMessage)
}

/** The documents that a host compiles with remark, unless it is told otherwise. */
export const markdown: RegExp = /\.mdx?$/

export type OnError = (error: unknown) => void

/** An integration never fails a build. It tells of its first error, and goes on. */
export function toWarnOnce(warn: (text: string) => void): OnError {
  let hasWarned = false

  return (error) => {
    const reason = Object(error).message
    if (hasWarned) return
    hasWarned = true
    warn(`vfile-seek: pages may not follow a change to their config: ${reason}`)
  }
}
