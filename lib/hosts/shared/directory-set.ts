// The directories that one search has listed, as one value. Many pages make the same
// search. Their sets then have the same id, and so they share a watcher or a marker.

import {detailsKey} from '../../dependencies/channel.js'
import type {Details, LookupMessage} from '../../dependencies/channel.js'
import {currentEntries} from '../../dependencies/listed.js'
import type {ListedDirectory} from '../../dependencies/listed.js'
import {toMarkerName} from './markers.js'
import {attempt} from './path-state.js'

export interface DirectorySet {
  /** A hash of the directories, their filters and their entries. */
  readonly id: string
  readonly directories: ReadonlyArray<ListedDirectory>
}

const sets = new WeakMap<ReadonlyArray<ListedDirectory>, DirectorySet>()

/** `undefined` if the message has no listed directory. */
export function directorySetOf(
  message: LookupMessage
): DirectorySet | undefined {
  const directories = message[detailsKey]?.listed
  if (!directories?.length) return undefined
  const set = sets.get(directories) ?? {id: idOf(directories), directories}
  sets.set(directories, set)
  return set
}

/** A message that takes little memory to keep, because it shares its directories with those in `known`. */
export function withSharedDirectories(
  message: LookupMessage,
  known: Map<string, DirectorySet>
): LookupMessage {
  const own = directorySetOf(message)
  if (!own) return message

  const set = known.get(own.id) ?? own
  const {files, missing, path} = message
  const details = {...(message[detailsKey] as Details), listed: set.directories}
  known.set(set.id, set)
  return {path, files, missing, [detailsKey]: details}
}

/** The entries of a directory as they are now. After a system error, it counts as one that cannot be listed. */
export function tryCurrentEntries(directory: ListedDirectory): string | null {
  return attempt(() => currentEntries(directory)) ?? null
}

export function filterToJson(filter: ListedDirectory['filter']): unknown {
  if (typeof filter === 'string') return filter
  const patterns = filter.patterns.map(({flags, source}) => [source, flags])
  return {...filter, patterns}
}

export function filterFromJson(json: unknown): ListedDirectory['filter'] {
  if (typeof json === 'string') return json
  const patterns = Object(json).patterns.map(
    ([source, flags]: [string, string]) => new RegExp(source, flags)
  )
  return {...Object(json), patterns}
}

function idOf(directories: ReadonlyArray<ListedDirectory>): string {
  const parts: Array<string> = []
  let previous: unknown

  for (const {entries, filter, isStart, path} of directories) {
    // Most directories have the filter of the one before.
    const filterText =
      filter === previous ? '' : JSON.stringify(filterToJson(filter))
    parts.push(path, filterText, entries ?? '/', isStart ? 'start' : '')
    previous = filter
  }

  return toMarkerName(parts)
}
