// Matching exact names, with one `lstat` for each. That needs no listing.

import type {Result} from '../fs/disk.js'
import {mayContain} from '../fs/listing.js'
import {isBasename, join, resolve, resolveName} from '../fs/paths.js'
import {wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {collect, isFull} from './collect.js'
import {Hit} from './plan.js'
import type {Next, Search, Visit} from './plan.js'

/** Whether a directory contributes its first match, or all of them. */
type PerDirectory = 'all' | 'first'

/** A visit that tries `names` in order. */
export function matchNames(
  names: ReadonlyArray<string>,
  perDirectory: PerDirectory
): Visit {
  const toPath = names.every(isBasename) ? join : resolve

  return function (search, directory, listing) {
    const candidates = listing
      ? names.filter((name) => mayContain(listing, name))
      : names

    // Most directories contain none of the names. If the disk says so without
    // a promise, because it is sync or cached, no task has to be created.
    for (let index = 0; index < candidates.length; index++) {
      const path = toPath(directory, candidates[index] as string)
      const first = search.disk.call('lstat', path)
      if (!first) continue
      const rest = candidates.slice(index)
      return tryNames(search, directory, rest, perDirectory, first)
    }
  }
}

/** Try `names` in one directory. Pass `first` if the first `lstat` has been started. */
export function* tryNames(
  search: Search,
  directory: string,
  names: ReadonlyArray<string>,
  perDirectory: PerDirectory,
  first?: Awaitable<Result<'lstat'>>
): Task<Next> {
  const {disk, scope} = search
  const types: Array<Awaitable<Result<'lstat'>>> = first ? [first] : []

  for (let index = 0; index < names.length; index++) {
    // An async search starts the calls for all names at once.
    while (types.length < (disk.sync ? index + 1 : names.length)) {
      const name = names[types.length] as string
      types.push(disk.call('lstat', resolveName(directory, name)))
    }

    const type = yield* wait(types[index])
    if (!type) continue

    const path = resolveName(directory, names[index] as string)
    if (scope && (yield* scope.ignoresNested(directory, path, type))) continue

    const decision = yield* collect(search, new Hit(path, directory, type))
    if (decision === 'discard') continue
    if (perDirectory === 'first' || isFull(search)) break
  }

  return 'continue'
}
