// Turning hits into VFiles, and giving those to the user by a promise or a callback.

import {VFile} from 'vfile'
import type {Disk} from '../../fs/disk.js'
import {readFiles} from '../../fs/read.js'
import {asyncDisk} from '../../fs/system.js'
import {after, toPromise} from '../../fs/task.js'
import type {Awaitable, Task} from '../../fs/task.js'
import type {Answer, Hit} from '../../search/plan.js'
import type {Find} from '../types/search.js'
import {invalid, isNil} from './arguments.js'
import {withNotes} from './result-notes.js'
import type {Notes} from './result-notes.js'

/** What all results of one search have in common. */
export interface ResultContext extends Notes {
  readonly cwd: string
}

/** If a test function saw a VFile, return that one: it may have added data to it. */
export function toFile(hit: Hit, context: ResultContext): VFile {
  if (hit.value) return hit.value as VFile
  const {path, type} = hit

  // This has the same result as passing `path`, and takes half the time.
  const file = new VFile({cwd: context.cwd})
  file.history.push(path)

  const mayBeDirectory = type === 'directory' || type === 'link'
  return withNotes(
    file,
    mayBeDirectory ? {pages: context.pages, directory: path} : context
  )
}

export function toFiles(
  answer: Awaitable<Answer>,
  context: ResultContext
): Awaitable<Array<VFile>> {
  return after(answer, ({hits}) => hits.map((hit) => toFile(hit, context)))
}

export function firstOf(
  files: Awaitable<Array<VFile>>
): Awaitable<VFile | undefined> {
  return after(files, ([first]) => first)
}

/** Read hits in parallel. Returns them without the files that were deleted meanwhile. */
export function* readHits(
  disk: Disk,
  hits: ReadonlyArray<Hit>,
  context: ResultContext,
  maxSize: number
): Task<Array<Hit>> {
  const files = hits.filter(({type}) => type === 'file' || type === 'link')
  const paths = files.map((hit) => hit.path)
  const contents = yield* readFiles(disk, paths, maxSize)
  const deleted = new Set<Hit>()

  for (const [index, hit] of files.entries()) {
    const value = contents[index]
    if (value) hit.value = Object.assign(toFile(hit, context), {value})
    // A symlink without content may point to a directory, and is still a result.
    else if (hit.type === 'file') deleted.add(hit)
  }

  return hits.filter((hit) => !deleted.has(hit))
}

/** Create a function that takes an optional callback, or else returns a promise. */
export function createFind<Result>(
  search: (test: unknown, from: unknown, disk: Disk) => Awaitable<Result>
): Find<Result, unknown> {
  const find = (test: unknown, from: unknown) =>
    toPromise(() => search(test, from, asyncDisk))

  return function (test: unknown, second?: unknown, third?: unknown): unknown {
    const omitsFrom = typeof second === 'function' && isNil(third)
    const from = omitsFrom ? undefined : second
    const callback = omitsFrom ? second : third

    if (isNil(callback)) return find(test, from)

    if (typeof callback !== 'function') {
      return Promise.reject(invalid('callback', 'a function', callback))
    }

    find(test, from).then(
      (result) => callback(undefined, result),
      // The callback would take a falsy error for success.
      (cause) => callback(cause || new Error('The search failed', {cause}))
    )
    return undefined
  } as Find<Result, unknown>
}
