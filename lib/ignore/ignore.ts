// Which rules hold in a directory, and what they leave out.

import type {Disk, Listing} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import {resolveName, parent} from '../fs/paths.js'
import {defaultMaxSize, readFile} from '../fs/read.js'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import {decode} from '../fs/text.js'
import {mayContain} from '../fs/listing.js'
import type {
  DownwardPlan,
  IgnoreScope as Scope,
  Next,
  OnExcluded,
  Search,
  UpperLimit
} from '../walk/plan.js'
import {Rules} from './rules.js'
import {searchUp} from '../walk/up.js'

export interface IgnoreOptions extends UpperLimit {
  readonly rules: ReadonlyArray<string>
  readonly names: ReadonlyArray<string>
  readonly onExcluded?: OnExcluded | undefined
}

/** The `ignoreScope` of a plan. */
export function toIgnoreScope(
  options: IgnoreOptions
): DownwardPlan['ignoreScope'] {
  const {names, onExcluded, rules} = options
  if (rules.length + names.length === 0) return undefined

  return function* (disk, start) {
    const given =
      rules.length > 0 ? [new Rules(undefined, rules.join('\n'), start)] : []
    const above =
      names.length > 0 ? yield* readAbove(disk, options, start, names) : []
    return toScope({disk, onExcluded}, names, given, above)
  }
}

/** `given` outranks `read`, and in each the first outranks the rest. */
function toScope(
  search: {disk: Disk; onExcluded: OnExcluded | undefined},
  names: ReadonlyArray<string>,
  given: ReadonlyArray<Rules>,
  read: ReadonlyArray<Rules>
): Scope {
  const ranked = [...given, ...read]

  const scope: Scope = {
    *enter(directory, listing) {
      const own = yield* readIn(search.disk, directory, names, listing)
      return own.length > 0
        ? toScope(search, names, given, [...own, ...read])
        : scope
    },

    ignores(path, kind) {
      for (const rules of ranked) {
        const rule = rules.judge(path, kind === 'directory')
        if (rule) search.onExcluded?.(path, rule)
        if (rule !== undefined) return Boolean(rule)
      }

      return false
    },

    ignoresNested: (directory, path, kind) =>
      descend(scope, directory, path, kind)
  }

  return scope
}

function* descend(
  top: Scope,
  directory: string,
  path: string,
  kind: FileType
): Task<boolean> {
  const between: Array<string> = []
  let scope = top

  for (
    let each = parent(path);
    each && each !== directory;
    each = parent(each)
  ) {
    between.unshift(each)
  }

  for (const each of between) {
    if (scope.ignores(each, 'directory')) return true
    scope = yield* scope.enter(each, undefined)
  }

  return scope.ignores(path, kind)
}

/** The rules of the directories above `start`, nearest first. */
function* readAbove(
  disk: Disk,
  {boundary, stopAt}: UpperLimit,
  start: string,
  names: ReadonlyArray<string>
): Task<Array<Rules>> {
  const all: Array<Rules> = []

  function* visit(_: Search, directory: string): Task<Next> {
    if (directory !== start) {
      all.push(...(yield* readIn(disk, directory, names)))
    }
    return 'continue'
  }

  yield* wait(
    searchUp(
      {start, visit, limit: 1, boundary, signal: disk.signal, stopAt},
      disk
    )
  )
  return all
}

/** The rules of one directory, those of the last name first. */
function* readIn(
  disk: Disk,
  directory: string,
  names: ReadonlyArray<string>,
  listing?: Listing
): Task<Array<Rules>> {
  const all: Array<Rules> = []

  for (const name of names) {
    if (listing && !mayContain(listing, name)) continue
    const path = resolveName(directory, name)
    const text = yield* readText(disk, path)
    if (text) all.unshift(new Rules(path, text, directory))
  }

  return all
}

function* readText(disk: Disk, path: string): Task<string | undefined> {
  const kind = yield* wait(disk.call('lstat', path))
  if (!kind) return undefined

  try {
    const bytes = yield* wait(readFile(disk, path, defaultMaxSize))
    // This fails for a link that leads nowhere.
    if (!bytes && kind === 'link') yield* wait(disk.call('realpath', path))
    return bytes && decode(bytes)
  } catch (cause) {
    const {code, message} = cause as NodeJS.ErrnoException
    const error = new Error(`Cannot read ignore file \`${path}\`: ${message}`, {
      cause
    })
    throw Object.assign(error, {code})
  }
}
