// Telling hosts, such as a dev server, which paths a document depends on.

import type {VFile} from 'vfile'
import {toPublicLists} from './list-paths.js'
import type {PathLists} from './list-paths.js'
import {detailsKey, lookupChannel} from './channel.js'
import type {Details, LookupMessage} from './channel.js'

/** `undefined` if nobody listens, so that the paths need not be recorded. */
export function publisherFor(
  {
    file,
    path
  }: {
    readonly file?: VFile | undefined
    readonly path: string | undefined
  },
  search?: Details['search']
): ((lists: PathLists) => void) | undefined {
  const channel = lookupChannel()
  if (!path || !channel.hasSubscribers) return undefined

  return (lists) => {
    const {listed, seen} = lists
    const message: LookupMessage = {path, ...toPublicLists(lists)}
    const value: Details = {seen, listed, search, data: file?.data}
    channel.publish(Object.defineProperty(message, detailsKey, {value}))
  }
}
