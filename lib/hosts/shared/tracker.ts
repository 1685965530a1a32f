// The tracker follows records, and tells their owners when one is outdated.
// Owners share records, and records share probes.
//
// It polls, as esbuild does. `fs.watch` has a limit on watchers, loses events on macOS,
// gets none from some volumes, and misses a directory that is swapped for another.

import {parent} from '../../fs/paths.js'
import {attempt} from './errors.js'
import type {Warn} from './errors.js'
import {countCause, waitMsFor} from './loops.js'
import type {Change} from './loops.js'
import {ProbeReader, poll} from './poll.js'
import type {DirectoryStats} from './poll.js'
import {keyOf, missing} from './probe.js'
import type {Probe} from './probe.js'
import {alreadyChanged} from './record.js'
import type {LookupRecord} from './record.js'

/** It gets the id of each outdated record once. The owner then no longer follows that record. */
type OnOutdated = (ids: Array<string>) => void

interface TrackedRecord {
  readonly id: string
  readonly owners: Set<Owner>
  /** Each with the key that it has in `probes`. */
  readonly probes: Map<string, TrackedProbe>
  /** The probes whose state is not that in the record. */
  readonly changes: Map<TrackedProbe, Change>
  outdatedSince: number
}

class TrackedProbe extends ProbeReader {
  /** The state that each record has for it. */
  readonly expected = new Map<TrackedRecord, string>()
  /** Whether a new record expects another state than the last one read. */
  needsComparing = false
  lastRead = 0
}

/** A change this long after a build may still be the build's own. */
const afterBuildMs = 1000

const records = new Map<string, TrackedRecord>()
const probes = new Map<string, TrackedProbe>()
const outdated = new Set<TrackedRecord>()
const building = new Set<Owner>()
let lastBuildActivity = -Infinity
let isPolling = false

/** What a host rebuilds as a whole, such as a page or a compiler. */
export class Owner {
  readonly onOutdated: OnOutdated
  readonly warn: Warn
  rebuilds = 0
  readonly #ids = new Set<string>()

  constructor(onOutdated: OnOutdated, warn: Warn) {
    this.onOutdated = onOutdated
    this.warn = warn
  }

  follow(added: Iterable<LookupRecord>): void {
    for (const record of added) {
      ;(records.get(record.id) ?? track(record)).owners.add(this)
      this.#ids.add(record.id)
    }

    if (!isPolling) void poll(startRound)
    isPolling = true
  }

  /** Stop following some records. Default: all. */
  unfollow(ids: Iterable<string> = this.#ids): void {
    for (const id of ids) {
      const tracked = records.get(id) as TrackedRecord
      this.#ids.delete(id)
      tracked.owners.delete(this)
      if (tracked.owners.size === 0) untrack(tracked)
    }
  }

  /** Until `endBuild`, the owner is told nothing. */
  startBuild(): void {
    building.add(this)
  }

  endBuild(): void {
    building.delete(this)
    noteBuildActivity()
  }
}

/** For a host that does not say when a build starts and ends. */
export function noteBuildActivity(): void {
  lastBuildActivity = performance.now()
}

/** Check some paths and their directories at once, because the host has just seen them change. */
export function checkNow(changed: Iterable<string>): void {
  const paths = new Set([...changed].flatMap((each) => [each, parent(each)]))
  const directories: DirectoryStats = new Map()

  for (const each of probes.values()) {
    if (!paths.has(each.probe.path)) continue
    // The change is known to be from just now, and not from any time since the last round.
    each.lastRead = performance.now()
    check(each, directories, false, each.lastRead)
  }

  report()
}

function startRound(isFull: boolean): Iterator<void> | undefined {
  isPolling = probes.size > 0
  return isPolling ? round(isFull) : undefined
}

function* round(isFull: boolean): Generator<void> {
  const directories: DirectoryStats = new Map()
  const start = performance.now()
  for (const each of probes.values()) {
    yield check(each, directories, isFull, start)
  }
  report()
}

/** Read a probe, and compare it with its records if that may give a new result. */
function check(
  tracked: TrackedProbe,
  directories: DirectoryStats,
  isFull: boolean,
  time: number
): void {
  const {lastRead, needsComparing, state: before} = tracked
  if (needsComparing) tracked.canTrustStats = false
  tracked.read(directories, isFull)
  tracked.lastRead = time
  tracked.needsComparing = false
  const {expected, probe, state} = tracked
  if (state === before && !needsComparing) return

  const change = {
    // A build may delete a file with a new name each time, so that counts for its directory.
    path: (state === missing && parent(probe.path)) || probe.path,
    // If a new record differs already, the path has changed during its build.
    mayBeFromBuild:
      needsComparing ||
      building.size > 0 ||
      lastRead < lastBuildActivity + afterBuildMs
  }

  for (const [record, recorded] of expected) {
    if (record.changes.size === 0) record.outdatedSince = time
    if (recorded === state) record.changes.delete(tracked)
    else record.changes.set(tracked, change)

    if (record.changes.size === 0) outdated.delete(record)
    else outdated.add(record)
  }
}

/** An owner is told of all its outdated records, as soon as one of them need not wait. */
function report(): void {
  const reports = new Map<Owner, Array<string>>()

  for (const {changes, outdatedSince, owners} of outdated) {
    const waitedMs = performance.now() - outdatedSince
    if ([...changes.values()].every((each) => waitedMs < waitMsFor(each))) {
      continue
    }
    for (const owner of owners) if (!building.has(owner)) reports.set(owner, [])
  }

  for (const {changes, id, owners} of outdated) {
    const told = [...owners].filter((owner) => reports.has(owner))
    for (const owner of told) reports.get(owner)?.push(id)
    if (told[0]) for (const each of changes.values()) countCause(each, told[0])
  }

  for (const [owner, ids] of reports) owner.unfollow(ids)

  for (const [owner, ids] of reports) {
    owner.rebuilds++
    attempt(() => owner.onOutdated(ids), owner.warn)
  }
}

function track({id, probes: recorded}: LookupRecord): TrackedRecord {
  const record: TrackedRecord = {
    id,
    owners: new Set(),
    probes: new Map(),
    changes: new Map(),
    outdatedSince: 0
  }

  for (const probe of recorded) addProbe(record, probe)
  records.set(id, record)
  return record
}

function addProbe(record: TrackedRecord, probe: Probe): void {
  const key = keyOf(probe)
  const tracked = probes.get(key) ?? new TrackedProbe(probe)
  // A look-up can ask one question twice. If the answers differ, the path has changed.
  const earlier = tracked.expected.get(record) ?? probe.state
  const state = earlier === probe.state ? earlier : alreadyChanged

  tracked.expected.set(record, state)
  tracked.needsComparing ||= tracked.state !== state
  record.probes.set(key, tracked)
  probes.set(key, tracked)
}

function untrack(record: TrackedRecord): void {
  records.delete(record.id)
  outdated.delete(record)

  for (const [key, {expected}] of record.probes) {
    expected.delete(record)
    if (expected.size === 0) probes.delete(key)
  }
}
