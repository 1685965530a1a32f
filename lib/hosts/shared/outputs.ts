// Keeping the output of a host out of what a page follows. A search that goes down from
// the root of a project comes across that output. If the page followed it, each build
// would start the next.

import {sep} from 'node:path'
import {detailsKey} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import type {ListedDirectory} from '../../dependencies/listed.js'
import {contains} from '../../fs/paths.js'

/** Hosts keep writing to these while they run. */
const cacheDirectories = [`node_modules${sep}.cache`, '.next']

/**
 * Returns a test for the paths of one search: whether a path is in an output directory,
 * and was only reached from a start above that. A directory that contains `sitePath`
 * has sources too, so it does not count as output. `outputs` is read on each call.
 */
export function toOutputTest(
  listed: ReadonlyArray<ListedDirectory>,
  sitePath: string,
  outputs: Iterable<string>
): (path: string) => boolean {
  const starts = listed.flatMap((each) => (each.isStart ? each.path : []))

  return (path) => {
    const startsAbove = starts.filter((start) => contains(start, path))

    return (
      startsAbove.length > 0 &&
      [...outputs, ...cachesAbove(path)].some(
        (output) =>
          contains(output, path) &&
          !contains(output, sitePath) &&
          !startsAbove.some((start) => contains(output, start))
      )
    )
  }
}

/** A message without the files that its search has read in an output directory. */
export function withoutOutput(
  message: LookupMessage,
  outputs: Iterable<string>
): LookupMessage {
  const details = message[detailsKey]
  if (!details?.listed?.length) return message

  const isOutput = toOutputTest(details.listed, message.path, outputs)
  return {
    ...message,
    files: message.files.filter((path) => !isOutput(path)),
    missing: message.missing.filter((path) => !isOutput(path)),
    [detailsKey]: details
  }
}

function cachesAbove(path: string): Array<string> {
  return cacheDirectories.flatMap((name) => {
    const index = (path + sep).indexOf(sep + name + sep)
    return index === -1 ? [] : path.slice(0, index + name.length + 1)
  })
}
