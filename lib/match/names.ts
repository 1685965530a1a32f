// Matching by asking for names, which needs no listing.

import type {Result, Listing} from '../fs/disk.js'
import {isBasename, join, resolveName, resolve} from '../fs/paths.js'
import {wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import {collect, isFull} from '../walk/collect.js'
import {Hit} from '../walk/hit.js'
import type {Search, Visit} from '../walk/plan.js'

const simpleHead = /^[\w .@-]*\w(?:\/|$)/

/** Try `names` in order, and keep each directory's first hit or all of them. */
export function matchNames(
  names: ReadonlyArray<string>,
  keep: 'all' | 'first'
): Visit {
  const place = names.every(isBasename) ? join : resolve

  return function (search, directory, listing) {
    const likely = listing
      ? names.filter((name) => mayContain(listing, name))
      : names

    // Most directories hold none of them. When the disk says so at once, that
    // takes no task.
    for (let index = 0; index < likely.length; index++) {
      const path = place(directory, likely[index] as string)
      const first = search.disk.call('lstat', path)
      if (!first) continue
      return tryNames(search, directory, likely.slice(index), keep, first)
    }
  }
}

/** `first` is the answer for the first name, if it was asked for already. */
export function* tryNames(
  search: Search,
  directory: string,
  names: ReadonlyArray<string>,
  keep: 'all' | 'first',
  first?: Awaitable<Result<'lstat'>>
): Task<boolean> {
  const {disk, scope} = search
  const answers: Array<Awaitable<Result<'lstat'>>> = first ? [first] : []

  for (let index = 0; index < names.length; index++) {
    // An async search asks for all the names together.
    while (answers.length < (disk.sync ? index + 1 : names.length)) {
      const name = names[answers.length] as string
      answers.push(disk.call('lstat', resolveName(directory, name)))
    }

    const kind = yield* wait(answers[index])
    if (!kind) continue

    const path = resolveName(directory, names[index] as string)
    if (scope && (yield* scope.ignoresBelow(directory, path, kind))) continue

    const kept = yield* collect(search, new Hit(path, directory, kind))
    if (kept && (keep === 'first' || isFull(search))) break
  }

  return false
}

/**
 * Whether a name is worth asking for in a listed directory. Letter case is the
 * file system's to judge, and so is any name that is not simple ASCII.
 */
export function mayContain(listing: Listing, name: string): boolean {
  if (!simpleHead.test(name) || name.includes('..')) return true
  const slash = name.indexOf('/')
  const head = slash === -1 ? name : name.slice(0, slash)

  return listing.some(
    (entry) =>
      entry.name.length === head.length &&
      entry.name.toLowerCase() === head.toLowerCase()
  )
}
