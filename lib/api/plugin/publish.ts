// Telling hosts, such as a dev server, which paths a document depends on.

import type {PathLists} from '../../config/list-paths.js'
import {lookupChannel, seenKey} from '../../hosts/channel.js'
import type {LookupMessage} from '../../hosts/channel.js'

/** Marks a plugin finder, which may be from another copy of this package. */
export const publishesItself: unique symbol = Symbol.for('vfile-seek.publishes')

/** `undefined` if nobody listens, so that the paths need not be recorded. */
export function publisherFor(
  path: string | undefined
): ((lists: PathLists) => void) | undefined {
  const channel = lookupChannel()
  if (!path || !channel.hasSubscribers) return undefined

  return ({files, missing, seen}) => {
    const message: LookupMessage = {path, files, missing}
    channel.publish(Object.defineProperty(message, seenKey, {value: seen}))
  }
}
