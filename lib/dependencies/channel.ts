// The channel on which searches and plugin finders tell a host what a document depends on.
// Node.js finds it by name, so it serves every copy of this package in a process.

import {channel} from 'node:diagnostics_channel'
import {toPublicLists} from './list-paths.js'
import type {PathLists} from './list-paths.js'
import type {ListedDirectory} from './listed.js'
import type {Seen} from './record.js'

/**
 * The field of a message that only the integrations read. It is not enumerable.
 * Increase the number whenever a field of `Details` changes its form.
 */
export const detailsKey: unique symbol = Symbol.for('vfile-seek.details.1')

export interface LookupMessage {
  /** The absolute path of the document. */
  readonly path: string
  readonly files: ReadonlyArray<string>
  readonly missing: ReadonlyArray<string>
  /** The directories whose entries matter, if there are any. */
  readonly directories?: ReadonlyArray<string> | undefined
  /** Without it, an integration watches the paths in the public fields. */
  readonly [detailsKey]?: Details
}

export interface Details {
  /** By path: what was there when the look-up used it. */
  readonly seen: ReadonlyMap<string, Seen>
  /** For each directory whose entries matter: which those are, and what they were. */
  readonly listed: ReadonlyArray<ListedDirectory>
}

// Kept in a constant, because Node.js holds a channel weakly. In some versions, such as 24.8,
// collecting an unused one also removes a newer one of the same name, with its subscribers.
const lookups = /* @__PURE__ */ channel('vfile-seek:lookup')

export function hasSubscribers(): boolean {
  return lookups.hasSubscribers
}

/** Returns a function that unsubscribes. */
export function onLookup(
  listener: (message: LookupMessage) => void
): () => void {
  const onMessage = listener as (message: unknown) => void
  lookups.subscribe(onMessage)
  return () => lookups.unsubscribe(onMessage)
}

/** `undefined` if nobody listens, so that the paths need not be recorded. */
export function publisherFor(
  pages: ReadonlyArray<string>
): ((lists: PathLists) => void) | undefined {
  if (pages.length === 0 || !lookups.hasSubscribers) return undefined

  return (lists) => {
    const {listed, seen} = lists
    const value: Details = {seen, listed}
    const publicLists = toPublicLists(lists)

    for (const path of pages) {
      const message: LookupMessage = {path, ...publicLists}
      lookups.publish(Object.defineProperty(message, detailsKey, {value}))
    }
  }
}
