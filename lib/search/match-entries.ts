// Matching by testing the entries of a directory one by one.

import {typeOf} from '../fs/disk.js'
import type {DirectoryEntry, FileType} from '../fs/disk.js'
import {matchesName, mayContain} from '../fs/listing.js'
import {basename, compareNames, join, samePath} from '../fs/paths.js'
import {awaitCallback, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {collect, collectNow, isFull} from './collect.js'
import {needsListing} from './criteria.js'
import type {Criteria} from './criteria.js'
import {matchNames, tryNames} from './match-names.js'
import {Hit} from './plan.js'
import type {DownwardPlan, Next, Search, Visit} from './plan.js'
import {listAndSelect, select} from './select.js'
import type {Selection} from './select.js'
import {EXIT, INCLUDE, SKIP, toFlags} from './verdict.js'

/** A path that `lstat` found. It is not an entry, so test functions do not see it. */
interface UnlistedMatch {
  readonly name: string
  readonly type: FileType
}

type Candidate = DirectoryEntry | UnlistedMatch

/** The visit of an upward search: test the directory itself, then its entries. */
export function matchUp(criteria: Criteria): Visit {
  const lists = needsListing(criteria)
  const byName = matchNames(criteria.names, 'all')

  return (search, directory) =>
    lists || isNamed(criteria, directory) || isNamed(criteria, search.previous)
      ? testDirectory(search, criteria, directory)
      : byName(search, directory)
}

/** The visit of a downward search: test the entries of the directory. */
export function matchDown(criteria: Criteria): Visit {
  const lists = needsListing(criteria)

  return function (search, directory, listing) {
    if (
      lists ||
      !listing ||
      criteria.names.some((name) => mayContain(listing, name))
    ) {
      return testEntries(search, criteria, directory, select(criteria, listing))
    }
  }
}

/** For a downward search: test a start that is not a directory. */
export function matchFile(criteria: Criteria): DownwardPlan['visitFile'] {
  return (search, hit) =>
    testPath(search, criteria, hit, matchesName(criteria, basename(hit.path)))
}

function isNamed({names}: Criteria, path = ''): boolean {
  return names.some((name) => samePath(name, basename(path)))
}

function* testDirectory(
  search: Search,
  criteria: Criteria,
  directory: string
): Task<Next> {
  const matched =
    matchesName(criteria, basename(directory)) || isNamed(criteria, directory)

  if (matched || criteria.functions.length > 0) {
    const type = yield* wait(search.disk.call('lstat', directory))
    const hit = type && new Hit(directory, directory, type)
    const next = hit && (yield* testPath(search, criteria, hit, matched))
    if (next === 'stop') return next
  }

  // The directory that the walk came from has been tested already.
  const nameToSkip = basename(search.previous ?? '')

  if (needsListing(criteria)) {
    const selection = yield* wait(listAndSelect(search, criteria, directory))
    return yield* testEntries(
      search,
      criteria,
      directory,
      selection,
      nameToSkip
    )
  }

  const names = criteria.names.filter((name) => !samePath(name, nameToSkip))
  return yield* tryNames(search, directory, names, 'all')
}

function* testEntries(
  search: Search,
  criteria: Criteria,
  directory: string,
  {entries, unlisted}: Selection,
  nameToSkip?: string
): Task<Next> {
  const {disk, scope} = search
  const extra: Array<Candidate> = []
  // Entries that the file system has matched to a name in another letter case.
  const caseVariants: Array<string> = []

  for (const {name, caseVariant} of unlisted) {
    if (nameToSkip && samePath(name, nameToSkip)) continue
    const type = yield* wait(disk.call('lstat', join(directory, name)))
    if (!type) continue

    const candidate = caseVariant ?? {name, type}
    if (caseVariant) caseVariants.push(caseVariant.name)
    if (entries.includes(candidate as DirectoryEntry)) continue
    if (!extra.includes(candidate)) extra.push(candidate)
  }

  const candidates: ReadonlyArray<Candidate> =
    extra.length > 0
      ? [...entries, ...extra].sort((a, b) => compareNames(a.name, b.name))
      : entries

  for (const candidate of candidates) {
    const {name} = candidate
    if (
      nameToSkip &&
      samePath(name, nameToSkip) &&
      !caseVariants.includes(name)
    ) {
      continue
    }

    const path = join(directory, name)
    const isListed = 'isFile' in candidate
    let type: FileType | undefined = isListed
      ? typeOf(candidate)
      : candidate.type

    if (isListed && mayBeInaccessible(path, name)) {
      type = yield* wait(disk.call('lstat', path))
    }

    if (!type) continue

    if (scope) {
      // Checking a directory may take disk calls, to see if it is a linked worktree.
      const ignored =
        isListed && type !== 'directory'
          ? scope.ignores(path, type)
          : yield* scope.ignoresNested(directory, path, type)
      if (ignored) continue
    }

    const hit = new Hit(path, directory, type)

    // The common case, without the cost of a task.
    if (criteria.functions.length === 0 && collectNow(search, hit)) {
      if (isFull(search)) return 'stop'
      continue
    }

    const matched = matchesName(criteria, name) || caseVariants.includes(name)
    const applied = isListed ? criteria : {...criteria, functions: []}
    const next = yield* testPath(search, applied, hit, matched)
    if (next === 'stop') return next
  }

  return 'continue'
}

/**
 * Whether a listed path may still be impossible to open. Either its name is not
 * valid UTF-8 on disk, or it may exceed the 1,024 bytes that macOS allows, at
 * three bytes a character.
 */
function mayBeInaccessible(path: string, name: string): boolean {
  return path.length > 340 || name.includes('\uFFFD')
}

/** Call the test functions for a path, and act on their combined flags. */
function* testPath(
  search: Search,
  {functions}: Criteria,
  hit: Hit,
  matchedByName: boolean
): Task<Next> {
  let flags = matchedByName ? INCLUDE : 0

  if (search.tested && functions.length > 0) {
    if (search.tested.has(hit.path)) return 'continue'
    search.tested.add(hit.path)
  }

  for (const test of functions) {
    flags |= toFlags(yield* awaitCallback(search.disk, 'test', test(hit)))
  }

  if (flags & INCLUDE) yield* collect(search, hit)
  if (flags & SKIP) (search.skipped ??= new Set()).add(hit.path)
  return flags & EXIT || isFull(search) ? 'stop' : 'continue'
}
