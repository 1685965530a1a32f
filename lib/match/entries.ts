// Matching by offering the entries of a directory to a test, one by one.

import {typeOf} from '../fs/entry.js'
import type {DirectoryEntry as Entry} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import {basename, compareNames, join, samePath} from '../fs/paths.js'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import {collect, isFull, isReady, keep} from '../walk/collect.js'
import {awaitCallback} from '../walk/callback.js'
import {Hit} from '../walk/hit.js'
import {matchNames, mayContain, tryNames} from './names.js'
import type {Plan, Search, Test, Visit} from '../walk/plan.js'
import {listAndSelect, matches, select} from './select.js'
import type {Selection} from './select.js'
import {EXIT, INCLUDE, SKIP, toFlags} from './verdict.js'

/** Found by asking for a name: not an entry, so not shown to functions. */
interface Asked {
  readonly name: string
  readonly kind: FileType
}

/** Going up: a directory itself, then its entries. */
export function matchUp(test: Test): Visit {
  const lists = needsListing(test)
  const byName = matchNames(test.names, 'all')
  const isNamed = (path = ''): boolean =>
    test.names.some((name) => samePath(name, basename(path)))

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
      test.names.some((name) => mayContain(listing, name))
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

  const names = test.names.filter((name) => !samePath(name, done))
  return yield* tryNames(search, directory, names, 'all')
}

/** Going down: a start that is not a directory. */
export function matchFile(test: Test): Plan['visitFile'] {
  return (search, hit) =>
    offer(search, test, hit, matches(test, basename(hit.path)))
}

function* offerItself(search: Search, test: Test, path: string): Task<boolean> {
  const matched = matches(test, basename(path))
  if (!matched && test.functions.length === 0) return false

  const kind = yield* wait(search.disk.call('lstat', path))
  if (!kind) return false
  return yield* offer(search, test, new Hit(path, path, kind), matched)
}

function* offerEntries(
  search: Search,
  test: Test,
  directory: string,
  {entries, unlisted}: Selection,
  done?: string
): Task<boolean> {
  const {disk, scope} = search
  const more: Array<Asked | Entry> = []
  const respelled: Array<string> = []

  for (const {name, twin} of unlisted) {
    if (done && samePath(name, done)) continue
    const kind = yield* wait(disk.call('lstat', join(directory, name)))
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

  for (const candidate of candidates) {
    const {name} = candidate
    if (done && samePath(name, done)) continue

    const path = join(directory, name)
    const listed = 'isFile' in candidate
    let kind: FileType | undefined = listed ? typeOf(candidate) : candidate.kind
    if (listed && inDoubt(path, name)) {
      kind = yield* wait(disk.call('lstat', path))
    }
    if (!kind) continue

    if (scope) {
      const ignored = listed
        ? scope.ignores(path, kind)
        : yield* scope.ignoresBelow(directory, path, kind)
      if (ignored) continue
    }

    const hit = new Hit(path, directory, kind)

    if (test.functions.length === 0 && isReady(search, hit)) {
      if (keep(search, hit) && isFull(search)) return true
      continue
    }

    const matched = matches(test, name) || respelled.includes(name)
    const shown = listed ? test : {...test, functions: []}
    if (yield* offer(search, shown, hit, matched)) return true
  }

  return false
}

/**
 * Whether a listed path may be one that cannot be looked at: its name is not
 * UTF-8 on disk, or it is too long for macOS, at three bytes a character.
 */
function inDoubt(path: string, name: string): boolean {
  return path.length > 340 || name.includes('\uFFFD')
}

/** Act on the combined verdict for one path; `true` ends the search. */
function* offer(
  search: Search,
  test: Test,
  hit: Hit,
  matched: boolean
): Task<boolean> {
  let flags = matched ? INCLUDE : 0

  if (search.shown && test.functions.length > 0) {
    if (search.shown.has(hit.path)) return false
    search.shown.add(hit.path)
  }

  for (const each of test.functions) {
    flags |= toFlags(yield* awaitCallback(search.disk, 'test', each(hit)))
  }

  if (flags & INCLUDE) yield* collect(search, hit)
  if (flags & SKIP) (search.skipped ??= new Set()).add(hit.path)
  return Boolean(flags & EXIT) || isFull(search)
}

function needsListing({extensions, functions, patterns}: Test): boolean {
  return extensions.length + functions.length + patterns.length > 0
}
