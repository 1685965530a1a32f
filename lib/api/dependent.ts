// The option `file`: the page or the config that a search is for.

import {lookupChannel, publisherFor} from '../dependencies/channel.js'
import {recordOf} from '../dependencies/record.js'
import type {Dependent} from '../dependencies/record-search.js'
import {isNil} from './arguments.js'
import {isVFile, toOrigin, toVFile} from './start.js'

/** `undefined` if nothing would read the record of the search, so that none is made. */
export function toDependent(
  from: unknown,
  options: Partial<Record<'cache' | 'cwd' | 'file', unknown>>,
  ignoreMatcher?: unknown
): Dependent | undefined {
  const file = isNil(options.file) ? from : toVFile('file', options.file)
  const cacheOption = options.cache ? 'cache' : ignoreMatcher && 'ignoreMatcher'

  if (cacheOption && options.file) {
    throw new TypeError(
      `Expected \`file\` to be left out with \`${cacheOption}\`, which keeps what it has read`
    )
  }

  if (cacheOption || !isVFile(file)) return undefined
  const record = recordOf(file)
  if (record) return {record}
  if (!lookupChannel().hasSubscribers) return undefined

  const page = toOrigin(file, options.cwd)
  const publish = publisherFor(page, options.file ? 'file' : 'from')
  return publish && {path: page.path, publish}
}
