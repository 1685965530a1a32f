// A record is what one look-up saw: a list of probes, each with its state.
// It never changes, and is named by its hash.

import {detailsKey} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import {anyName} from '../../dependencies/listed.js'
import type {EntryFilter, ListedDirectory} from '../../dependencies/listed.js'
import type {Seen} from '../../dependencies/record.js'
import {contains, join} from '../../fs/paths.js'
import {outputsReached, withoutOutputs} from './outputs.js'
import * as probes from './probe.js'
import type {Probe} from './probe.js'

export interface LookupRecord {
  readonly id: string
  readonly probes: ReadonlyArray<Probe>
}

/** No path has this state, so a record with it is outdated from the start. */
export const alreadyChanged = 'already changed'

/** The messages for many pages can share what was seen. The inner key is a list of outputs. */
const knownRecords = new WeakMap<object, Map<string, LookupRecord>>()
/** Pages that have seen the same get one object, to save memory. */
const recordsById = new Map<string, WeakRef<LookupRecord>>()
/** Most directories of a search have the same filter. */
const filters = new WeakMap<EntryFilter, string>()

/** Call it while the message is published, which is before the plugin reads what was found. */
export function toRecord(
  message: LookupMessage,
  hostOutputs: ReadonlyArray<string> = []
): LookupRecord {
  // A directory that contains the page has sources too.
  const outputs = hostOutputs.filter((each) => !contains(each, message.path))
  const shared = message[detailsKey]?.seen ?? {}
  const known = knownRecords.get(shared) ?? new Map<string, LookupRecord>()
  const record = known.get(outputs.join()) ?? createRecord(message, outputs)
  knownRecords.set(shared, known.set(outputs.join(), record))
  return record
}

/** Compares records with the disk. It reads each probe once, so use a new one when time has passed. */
export class RecordChecker {
  readonly #states = new Map<string, string>()
  readonly #results = new Map<string, boolean>()

  stateOf(probe: Probe): string {
    const key = probes.keyOf(probe)
    const state = this.#states.get(key) ?? probes.readState(probe)
    this.#states.set(key, state)
    return state
  }

  isCurrent(record: LookupRecord): boolean {
    const result =
      this.#results.get(record.id) ??
      record.probes.every((probe) => this.stateOf(probe) === probe.state)
    this.#results.set(record.id, result)
    return result
  }
}

function createRecord(
  message: LookupMessage,
  hostOutputs: ReadonlyArray<string>
): LookupRecord {
  const {directories = [], files, missing} = message
  const {listed, seen} = message[detailsKey] ?? {}
  const outputs = outputsReached(listed ?? [], hostOutputs)

  const all = [
    ...files.map((path) => toPathProbe(path, seen?.get(path), true)),
    ...missing.map((path) => toPathProbe(path, seen?.get(path), false)),
    ...(listed?.map((each) => toListedProbe(each, outputs)) ??
      directories.map(toProbeOfAllNames))
  ].filter(({path}) => !outputs.some((output) => contains(output, path)))

  const id = probes.hash(JSON.stringify(all))
  const record = recordsById.get(id)?.deref() ?? {id, probes: all}
  if (recordsById.size > 10_000) recordsById.clear()
  recordsById.set(id, new WeakRef(record))
  return record
}

function toPathProbe(
  path: string,
  seen: Seen | undefined,
  exists: boolean
): Probe {
  if (typeof seen === 'object') {
    const state = probes.contentsState(path, probes.hash(seen))
    return {kind: 'contents', path, state}
  }

  if (!exists) return {kind: 'entry', path, state: probes.missing}
  const state = probes.readState({kind: 'entry', path})
  const hasChanged =
    state === probes.missing ||
    (seen === 'not-a-file' && probes.stat(path)?.isFile())
  return {kind: 'entry', path, state: hasChanged ? alreadyChanged : state}
}

function toListedProbe(
  listed: ListedDirectory,
  outputs: ReadonlyArray<string>
): Probe {
  const {filter, path} = listed
  if (typeof filter === 'string') {
    return {kind: 'type', path: join(path, filter), state: listed.entries ?? ''}
  }

  const {entries, omitted} = withoutOutputs(listed, outputs)
  const state = probes.listingState(entries)
  return {kind: 'listing', path, filter: filterToJson(filter), omitted, state}
}

/** Any program may publish on the channel, and its messages only have the public fields. */
function toProbeOfAllNames(path: string): Probe {
  const probe = {kind: 'listing', path, filter: filterToJson(anyName)} as const
  return {...probe, state: probes.readState(probe)}
}

function filterToJson(filter: EntryFilter): string {
  if (!filters.has(filter)) {
    const patterns = filter.patterns.map(({flags, source}) => [source, flags])
    filters.set(filter, JSON.stringify({...filter, patterns}))
  }

  return filters.get(filter) as string
}
