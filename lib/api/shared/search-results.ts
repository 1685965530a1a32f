// Turning hits into VFiles, and giving those to the user by a promise or a callback.

import {VFile} from 'vfile'
import type {Origin} from '../../config/lookup.js'
import type {Disk} from '../../fs/disk.js'
import {readFiles} from '../../fs/read.js'
import {asyncDisk} from '../../fs/system.js'
import {after, toPromise} from '../../fs/task.js'
import type {Awaitable, Task} from '../../fs/task.js'
import type {Answer, Hit} from '../../search/plan.js'
import type {Find} from '../types/search.js'
import {invalid, isNil} from './arguments.js'
import {addNotes} from './result-notes.js'

/** If a test function saw a VFile, return that one: it may have added data to it. */
export function toFile(hit: Hit, cwd: string): VFile {
  if (hit.value) return hit.value as VFile

  // This has the same result as passing `path`, and takes half the time.
  const file = new VFile({cwd})
  file.history.push(hit.path)
  if (hit.type === 'directory' || hit.type === 'link') {
    addNotes([file], {directory: hit.path})
  }
  return file
}

/** `page` is what the search was for, if that follows it. */
export function toFiles(
  answer: Awaitable<Answer>,
  cwd: string,
  page: Origin | undefined
): Awaitable<Array<VFile>> {
  return after(answer, ({hits}) => {
    const files = hits.map((hit) => toFile(hit, cwd))
    if (page) addNotes(files, {page})
    return files
  })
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
  cwd: string,
  maxSize: number
): Task<Array<Hit>> {
  const files = hits.filter(({type}) => type === 'file' || type === 'link')
  const paths = files.map((hit) => hit.path)
  const contents = yield* readFiles(disk, paths, maxSize)
  const deleted = new Set<Hit>()

  for (const [index, hit] of files.entries()) {
    const value = contents[index]
    if (value) hit.value = Object.assign(toFile(hit, cwd), {value})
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
