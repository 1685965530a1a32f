// Matching by offering the entries of a directory to a test, one by one.

import {kindOf} from '../disk/disk.js'
import type {Entry, Kind, Listing} from '../disk/disk.js'
import {basename, compareNames, fold, join, same} from '../disk/paths.js'
import {wait} from '../disk/task.js'
import type {Task} from '../disk/task.js'
import {collect, isFull} from './collect.js'
import {hear} from './hear.js'
import {matchNames, mayHold, tryNames} from './names.js'
import type {Hit, Search, Visit} from './plan.js'
import {EXIT, INCLUDE, SKIP, toFlags} from './verdict.js'

/** A test, sorted by what its members need from the disk. */
export interface Criteria<Subject> {
  /** Tidy paths inside a directory, in the order of `compareNames`. */
  names: ReadonlyArray<string>
  /** Tests of a basename. */
  patterns: ReadonlyArray<(name: string) => boolean>
  /** The caller's functions. */
  functions: ReadonlyArray<(subject: Subject) => unknown>
  /** Make what those functions get to see of a path. */
  toSubject(path: string): Subject
}

/** Found by asking for a name: not an entry, so not shown to functions. */
interface Asked {
  readonly name: string
  readonly kind: Kind
}

/** Going up: a directory itself, then its entries. */
export function matchUp<Subject>(criteria: Criteria<Subject>): Visit {
  const lists = needsListing(criteria)
  const byName = matchNames(criteria.names, 'all')
  const isNamed = (path = ''): boolean =>
    criteria.names.some((name) => same(name, basename(path)))

  return (search, directory) =>
    lists || isNamed(directory) || isNamed(search.below)
      ? offerDirectory(search, criteria, directory)
      : byName(search, directory)
}

/** Going down: the entries of a directory. */
export function matchDown<Subject>(criteria: Criteria<Subject>): Visit {
  const lists = needsListing(criteria)

  return function (search, directory, listing) {
    const worthALook =
      lists || !listing || criteria.names.some((name) => mayHold(listing, name))
    if (worthALook) return offerEntries(search, criteria, directory, listing)
  }
}

function* offerDirectory<Subject>(
  search: Search,
  criteria: Criteria<Subject>,
  directory: string
): Task<boolean> {
  const {below = '', disk} = search
  if (yield* offerItself(search, criteria, directory)) return true

  // The directory below had its turn already.
  const done = basename(below)
  const names = criteria.names.filter((name) => !same(name, done))
  if (!needsListing(criteria)) {
    return yield* tryNames(search, directory, names, 'all')
  }

  const all = yield* wait(disk.ask('list', directory))
  const listing = all?.filter((entry) => !same(entry.name, done))
  return yield* offerEntries(search, {...criteria, names}, directory, listing)
}

function* offerItself<Subject>(
  search: Search,
  criteria: Criteria<Subject>,
  path: string
): Task<boolean> {
  const matched = matches(criteria, basename(path))
  if (!matched && criteria.functions.length === 0) return false
  const hit: Hit = {path, directory: path, kind: undefined, value: undefined}

  // The start need not exist. Above the first path that does, all do.
  if (!search.exists) {
    hit.kind = yield* wait(search.disk.ask('lstat', path))
    if (!hit.kind) return false
    search.exists = true
  }

  return yield* offer(search, criteria, hit, matched)
}

function* offerEntries<Subject>(
  search: Search,
  criteria: Criteria<Subject>,
  directory: string,
  listing: Listing | undefined
): Task<boolean> {
  const hasFunctions = criteria.functions.length > 0
  const asked: Array<Asked> = []
  const respelled: Array<string> = []

  // A listing does not show nested names, nor how the file system compares.
  for (const name of criteria.names) {
    if (listing && !mayHold(listing, name)) continue
    if (listing?.some((entry) => entry.name === name)) continue
    const path = join(directory, name)
    const kind = yield* wait(search.disk.ask('lstat', path))
    if (!kind) continue

    const twin = listing?.find((entry) => fold(entry.name) === fold(name))
    if (twin) respelled.push(twin.name)
    else asked.push({name, kind})
  }

  const candidates: ReadonlyArray<Asked | Entry> =
    listing && asked.length > 0
      ? [...listing, ...asked].sort((a, b) => compareNames(a.name, b.name))
      : (listing ?? asked)

  let entered = false

  for (const candidate of candidates) {
    const {name} = candidate
    const matched = matches(criteria, name) || respelled.includes(name)
    if (!matched && !hasFunctions) continue

    const listed = 'isFile' in candidate
    const hit: Hit = {
      path: join(directory, name),
      directory,
      kind: listed ? trustedKind(candidate, entered) : candidate.kind,
      value: undefined
    }

    const shown = listed ? criteria : {...criteria, functions: []}
    if (yield* offer(search, shown, hit, matched)) return true
    if (hit.kind) entered = true
  }

  return false
}

/**
 * Without a kind, `collect` looks for itself. It has to until the directory
 * proves that it can be entered, and for a name that is not UTF-8 on disk.
 */
function trustedKind(entry: Entry, entered: boolean): Kind | undefined {
  return entered && !entry.name.includes('\uFFFD') ? kindOf(entry) : undefined
}

/** Act on the combined verdict for one path; `true` ends the search. */
function* offer<Subject>(
  search: Search,
  {functions, toSubject}: Criteria<Subject>,
  hit: Hit,
  matched: boolean
): Task<boolean> {
  let flags = matched ? INCLUDE : 0

  for (const test of functions) {
    const subject = (hit.value ??= toSubject(hit.path)) as Subject
    flags |= toFlags(yield* hear(search, 'test', test(subject)))
  }

  if (flags & INCLUDE) yield* collect(search, hit)
  if (flags & SKIP) (search.skipped ??= new Set()).add(hit.path)
  return Boolean(flags & EXIT) || isFull(search)
}

function matches<Subject>(criteria: Criteria<Subject>, name: string): boolean {
  return (
    criteria.names.includes(name) ||
    criteria.patterns.some((pattern) => pattern(name))
  )
}

function needsListing<Subject>(criteria: Criteria<Subject>): boolean {
  return criteria.patterns.length > 0 || criteria.functions.length > 0
}
