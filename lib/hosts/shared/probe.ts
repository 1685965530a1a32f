// A probe is one question about a path. Its answer is a text, called its state.
//
// | kind       | state                                                          |
// | ---------- | -------------------------------------------------------------- |
// | `type`     | the type of the entry, and for a symlink where it points       |
// | `entry`    | the same, and for a file its digest and its stats              |
// | `contents` | the same as `type`, and the digest of the file                 |
// | `listing`  | the names and types of the entries that fit the probe's filter |

import {createHash} from 'node:crypto'
import fs from 'node:fs'
import {entryToText, listingToText} from '../../dependencies/listed.js'
import {typeOf} from '../../fs/disk.js'
import type {Listing} from '../../fs/disk.js'
import {isSameVersion, isSettled, versionToText} from '../../fs/stats.js'
import {syncDisk} from '../../fs/system.js'
import {run} from '../../fs/task.js'
import {attempt} from './errors.js'

export interface Probe {
  readonly kind: 'contents' | 'entry' | 'listing' | 'type'
  readonly path: string
  /** For a listing: an `EntryFilter` as JSON, with the source and the flags of each pattern. */
  readonly filter?: string
  /** For a listing: the names that do not count, even if they fit the filter. */
  readonly omitted?: ReadonlyArray<string> | undefined
  /** What a look-up has seen. */
  readonly state: string
}

/** The state of a path that does not exist, or cannot be looked at. */
export const missing = ''
/** An `entry` that is a larger file has no digest. */
const maxDigestedSize = 1024 * 1024
/** By path. Many pages depend on one file, which is then only read once. */
const digests = new Map<string, {stats: fs.Stats; digest: string}>()

export const hash = (data: Uint8Array | string): string =>
  createHash('sha256').update(data).digest('hex').slice(0, 20)
export const lstat = (path: string): fs.Stats | undefined =>
  attempt(() => fs.lstatSync(path, {throwIfNoEntry: false}))
export const stat = (path: string): fs.Stats | undefined =>
  attempt(() => fs.statSync(path, {throwIfNoEntry: false}))

/** It is the same for two probes that ask the same question. */
export function keyOf({filter, kind, omitted, path}: Probe): string {
  return `${kind}\0${path}\0${filter}\0${omitted}`
}

export function readState(probe: Omit<Probe, 'state'>): string {
  const {kind, path} = probe
  if (kind === 'listing') return listingState(attempt(() => list(probe)))
  const stats = kind === 'contents' ? stat(path) : lstat(path)
  if (kind === 'type' || !stats?.isFile()) return typeState(path, stats)
  if (kind === 'contents') return contentsState(path, digestOf(path, stats))

  // A plugin reads such a file after the look-up, perhaps in the middle of a save
  // that ends with the same contents. Only the stats show that.
  const digest = stats.size > maxDigestedSize ? '' : digestOf(path, stats)
  return `file ${digest} ${versionToText(stats)}`
}

/** Whether two states of an `entry` are of a file with the same contents, whatever its stats. */
export function hasSameDigest(left: string, right: string): boolean {
  const withoutStats = /^file \w+ /.exec(left)?.[0]
  return withoutStats !== undefined && right.startsWith(withoutStats)
}

export function contentsState(path: string, digest: string): string {
  return `${typeState(path, lstat(path))} ${digest}`
}

/** `entries` is from `listingToText`, if the directory could be listed. Hashing each short one would be slow. */
export function listingState(entries: string | null | undefined): string {
  if (typeof entries !== 'string') return missing
  return 'entries ' + (entries.length > 500 ? hash(entries) : entries)
}

function list({
  filter,
  omitted,
  path
}: Omit<Probe, 'state'>): string | undefined {
  const parsed = JSON.parse(filter as string)
  parsed.patterns = parsed.patterns.map(
    (each: [string, string]) => new RegExp(...each)
  )

  const listing = syncDisk.call('list', path) as Listing | undefined
  const kept = listing?.filter(({name}) => !omitted?.includes(name))
  return kept && (listingToText(syncDisk, path, parsed, kept) as string)
}

function typeState(path: string, stats: fs.Stats | undefined): string {
  return run(entryToText(syncDisk, path, stats && typeOf(stats))) as string
}

/** It is empty if the file cannot be read. */
function digestOf(path: string, stats: fs.Stats): string {
  const known = digests.get(path)
  if (known && isSameVersion(known.stats, stats)) return known.digest

  const canBeKept = isSettled(stats, Date.now())
  const digest = attempt(() => hash(syncDisk.call('read', path) as Uint8Array))
  if (digest && canBeKept) digests.set(path, {stats, digest})
  return digest ?? ''
}
