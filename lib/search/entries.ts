// Matching by offering the entries of a directory to a test, one by one.

import {kindOf} from '../disk/disk.js'
import type {Entry, Kind} from '../disk/disk.js'
import {basename, compareNames, join, same} from '../disk/paths.js'
import {wait} from '../disk/task.js'
import type {Task} from '../disk/task.js'
import {collect, isFull} from './collect.js'
import {hear} from './hear.js'
import {matchNames, mayHold, tryNames} from './names.js'
import type {Hit, Search, Test, Visit} from './plan.js'
import {listAndSelect, matches, select} from './select.js'
import type {Selection} from './select.js'
import {EXIT, INCLUDE, SKIP, toFlags} from './verdict.js'

/** Found by asking for a name: not an entry, so not shown to functions. */
interface Asked {
  readonly name: string
  readonly kind: Kind
}

/** Going up: a directory itself, then its entries. */
export function matchUp(test: Test): Visit {
  const lists = needsListing(test)
  const byName = matchNames(test.names, 'all')
  const isNamed = (path = ''): boolean =>
    test.names.some((name) => same(name, basename(path)))

  return (search, directory) =>
    lists || isNamed(directory) || isNamed(search.below)
      ? offerDirectory(search, test, directory)
      : byName(search, directory)
}

/** Going down: the entries of a directory. */
export function matchDown(test: Test): Visit {
  const lists = needsListing(test)

  return function (search, directory, listing) {
    if (
      lists ||
      !listing ||
      test.names.some((name) => mayHold(listing, name))
    ) {
      return offerEntries(search, test, directory, select(test, listing))
    }
  }
}

function* offerDirectory(
  search: Search,
  test: Test,
  directory: string
): Task<boolean> {
  if (yield* offerItself(search, test, directory)) return true

  // The directory below had its turn already.
  const done = basename(search.below ?? '')

  if (needsListing(test)) {
    const selection = yield* wait(listAndSelect(search, test, directory))
    return yield* offerEntries(search, test, directory, selection, done)
  }

  const names = test.names.filter((name) => !same(name, done))
  return yield* tryNames(search, directory, names, 'all')
}

function* offerItself(search: Search, test: Test, path: string): Task<boolean> {
  const matched = matches(test, basename(path))
  if (!matched && test.functions.length === 0) return false
  const hit: Hit = {path, directory: path, kind: undefined, value: undefined}

  // The start need not exist. Above the first path that does, all do.
  if (!search.exists) {
    hit.kind = yield* wait(search.disk.ask('lstat', path))
    if (!hit.kind) return false
    search.exists = true
  }

  return yield* offer(search, test, hit, matched)
}

function* offerEntries(
  search: Search,
  test: Test,
  directory: string,
  {entries, unlisted}: Selection,
  done?: string
): Task<boolean> {
  const more: Array<Asked | Entry> = []
  const respelled: Array<string> = []

  for (const {name, twin} of unlisted) {
    if (done && same(name, done)) continue
    const kind = yield* wait(search.disk.ask('lstat', join(directory, name)))
    if (!kind) continue

    const found = twin ?? {name, kind}
    if (twin) respelled.push(twin.name)
    if (!entries.includes(twin as Entry) && !more.includes(found)) {
      more.push(found)
    }
  }

  const candidates: ReadonlyArray<Asked | Entry> =
    more.length > 0
      ? [...entries, ...more].sort((a, b) => compareNames(a.name, b.name))
      : entries

  let entered = false

  for (const candidate of candidates) {
    const {name} = candidate
    if (done && same(name, done)) continue

    const listed = 'isFile' in candidate
    const hit: Hit = {
      path: join(directory, name),
      directory,
      kind: listed ? trustedKind(candidate, entered) : candidate.kind,
      value: undefined
    }

    const matched = matches(test, name) || respelled.includes(name)
    const shown = listed ? test : {...test, functions: []}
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
function* offer(
  search: Search,
  test: Test,
  hit: Hit,
  matched: boolean
): Task<boolean> {
  let flags = matched ? INCLUDE : 0

  for (const each of test.functions) {
    flags |= toFlags(yield* hear(search, 'test', each(hit)))
  }

  if (flags & INCLUDE) yield* collect(search, hit)
  if (flags & SKIP) (search.skipped ??= new Set()).add(hit.path)
  return Boolean(flags & EXIT) || isFull(search)
}

function needsListing({extensions, functions, patterns}: Test): boolean {
  return extensions.length + functions.length + patterns.length > 0
}
