// Telling hosts, such as a dev server, which paths a document's config depends on.

import type {Observer} from '../../config/finder.js'
import {lookupChannel} from '../../hosts/channel.js'
import type {LookupMessage} from '../../hosts/channel.js'
import type {ResolvedStart} from '../start.js'

/** `undefined` if nobody listens, so that the search need not record its paths. */
export function publisherFor({path}: ResolvedStart): Observer['onExplained'] {
  const channel = lookupChannel()
  if (!path || !channel.hasSubscribers) return undefined

  return ({files, missing}) =>
    channel.publish({path, files, missing} satisfies LookupMessage)
}
