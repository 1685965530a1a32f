// The arguments that can be a VFile: `from`, where a search starts, and `file`, the page
// or the config that it is for.

import type {VFile} from 'vfile'
import type {Origin} from '../../config/lookup.js'
import {currentCall} from '../../config/user-calls.js'
import {hasSubscribers, publisherFor} from '../../dependencies/channel.js'
import {recordOf} from '../../dependencies/record.js'
import type {Dependent} from '../../dependencies/record-search.js'
import type {Disk} from '../../fs/disk.js'
import {parent, resolve} from '../../fs/paths.js'
import {run, wait} from '../../fs/task.js'
import type {Awaitable, Task} from '../../fs/task.js'
import {isRecord} from '../../objects.js'
import {invalid, isNil, isUrl, toPath} from './arguments.js'
import type {Unchecked} from './arguments.js'
import {notesOf, pagesOf} from './result-notes.js'

type Direction = 'down' | 'up'

/** The start for a VFile is its directory, or its `cwd` if it has no path. */
export function toOrigin(from: unknown, cwd: unknown): Origin {
  const given = isNil(cwd) ? undefined : resolve('', toPath('cwd', cwd))

  if (isVFile(from)) {
    // Fumadocs sets `cwd` to `undefined` for a page that is in no collection.
    const fileCwd = resolve(given ?? '', toPath('from.cwd', from.cwd ?? ''))
    // mdsvex puts the path in `filename`.
    const {filename} = from as {filename?: unknown}
    const name = from.path || (typeof filename === 'string' ? filename : '')
    const path = name ? resolve(fileCwd, toPath('from.path', name)) : undefined
    const base = given ?? fileCwd

    // A finder can start at a file as well as at a directory. A search calls `toStarts`.
    if (path && path === notesOf(from)?.directory) {
      return {start: path, isDirectory: false, cwd: base, path, file: from}
    }

    const start = path ? (parent(path) ?? path) : fileCwd
    return {start, isDirectory: true, cwd: base, path, file: from}
  }

  if (!isNil(from) && typeof from !== 'string' && !isUrl(from)) {
    throw invalid('from', 'a path, a `file:` URL or a VFile', from)
  }

  const start = resolve(given ?? '', toPath('from', from ?? ''))
  const base = given ?? workingDirectory() ?? start
  return {start, isDirectory: false, cwd: base, path: start, file: undefined}
}

/** The same for a `from` that may be an array. The first start determines `cwd`. */
export function toOrigins(
  from: unknown,
  cwd: unknown
): {origins: Array<Origin>; cwd: string} {
  const origins = Array.isArray(from)
    ? Array.from(from, (each: unknown) => {
        if (isNil(each)) throw invalid('from', 'an array of starts', from)
        return toOrigin(each, cwd)
      })
    : [toOrigin(from, cwd)]

  const [first = toOrigin(undefined, cwd)] = origins
  return {origins, cwd: first.cwd}
}

/** Where a search starts. The VFile of a directory stands for that directory, and not for its parent. */
export function toStarts(
  origins: ReadonlyArray<Origin>,
  direction: Direction,
  disk: Disk,
  signal: AbortSignal | undefined
): Awaitable<Array<string>> {
  return origins.some((origin) => mayBeDirectory(origin, direction))
    ? run(checkStarts(origins, direction, disk), signal)
    : origins.map(({start}) => start)
}

/** Going up, only results are checked, because a `stat` for every VFile would slow short searches. */
function mayBeDirectory(
  {file, path, start}: Origin,
  direction: Direction
): boolean {
  if (!file || !path) return false
  return start === path || (direction === 'down' && file.value === undefined)
}

function* checkStarts(
  origins: ReadonlyArray<Origin>,
  direction: Direction,
  disk: Disk
): Task<Array<string>> {
  const starts: Array<string> = []

  for (const origin of origins) {
    const {start, path = start} = origin
    const type =
      mayBeDirectory(origin, direction) &&
      ((yield* wait(disk.call('stat', path))) ??
        (yield* wait(disk.call('lstat', path))))
    if (!type) starts.push(start)
    else starts.push(type === 'directory' ? path : (parent(path) as string))
  }

  return starts
}

/** Checks the shape, because the file may come from another copy of `vfile`. */
export function isVFile(value: unknown): value is VFile {
  return (
    isRecord(value) &&
    Array.isArray(value.history) &&
    Array.isArray(value.messages)
  )
}

export function toVFile(name: string, value: unknown): VFile {
  if (isVFile(value)) return value
  throw invalid(name, 'a VFile', value)
}

function workingDirectory(): string | undefined {
  try {
    return process.cwd()
  } catch {
    // It was deleted. A search from an absolute start works without it.
    return undefined
  }
}

/** `undefined` if nothing would read the record of the search, so that none is made. */
export function toDependent(
  from: unknown,
  options: Unchecked,
  ignoreMatcher?: unknown
): (Dependent & {pages: ReadonlyArray<string>}) | undefined {
  const start = Array.isArray(from) ? pickPage(from) : from
  const file = isNil(options.file) ? start : toVFile('file', options.file)
  const cacheOption = options.cache ? 'cache' : ignoreMatcher && 'ignoreMatcher'

  if (cacheOption && options.file) {
    throw new TypeError(
      `Expected \`file\` to be left out with \`${cacheOption}\`, which keeps what it has read`
    )
  }

  if (cacheOption || !isVFile(file)) return undefined
  const ownRecord = recordOf(file)
  if (ownRecord) return {pages: [], record: ownRecord}

  // In `transform`, the file may be a config that another finder has loaded.
  const record = currentCall()?.record
  if (!record && !hasSubscribers()) return undefined

  const origin = toOrigin(file, options.cwd)
  const pages = pagesOf(origin)
  const publish = publisherFor(pages)
  return record || publish
    ? {pages, path: origin.path, publish, record}
    : undefined
}

/** Among several starts, the page is the first VFile that is not a result, if there is one. */
function pickPage(starts: ReadonlyArray<unknown>): VFile | undefined {
  const files = starts.filter(isVFile)
  return files.find((file) => !notesOf(file)) ?? files[0]
}
