// Reading regular files, with a limit on their size.

import pLimit from 'p-limit'
import {escapeControls} from '../escape.js'
import {abortable} from './abort.js'
import type {Disk, Result} from './disk.js'
import {after, isPromise, noop, wait} from './task.js'
import type {Awaitable, Task} from './task.js'

type Bytes = Result<'read'>

export const defaultMaxSize: number = 32 * 1024 * 1024

/** The limit on open files is per process, so all searches share this one. */
const limitOpenFiles = /* @__PURE__ */ pLimit(20)

/** The most reads that one search has in flight, which leaves room for others. */
const readsPerSearch = 16

/** How many `stat` calls start together. One by one, each would wake a pool thread. */
const batchSize = 32

/**
 * Read a regular file. Returns `undefined` if the path is absent or is anything
 * else, such as a pipe. Pass `size` if that call has been started already.
 */
export function readFile(
  disk: Disk,
  path: string,
  maxSize: number,
  size: Awaitable<Result<'size'>> = disk.call('size', path)
): Awaitable<Bytes> {
  return after(size, (expected) => {
    if (expected === undefined) return undefined
    checkSize(expected)
    return after(
      disk.sync ? disk.call('read', path) : limitOpenFiles(readUntilAborted),
      recheck
    )
  })

  /** An abort ends this at once, so that a call that hangs does not count towards the limit. */
  function readUntilAborted(): Promise<Bytes> {
    disk.signal?.throwIfAborted()
    return abortable(Promise.resolve(disk.call('read', path)), disk.signal)
  }

  /** The file may have grown between `stat` and the read. */
  function recheck(bytes: Bytes): Bytes {
    if (bytes) checkSize(bytes.length)
    return bytes
  }

  function checkSize(actual: number): void {
    if (actual <= maxSize) return
    throw new RangeError(
      `\`${escapeControls(path)}\` has ${actual} bytes, more than \`maxSize\` (${maxSize})`
    )
  }
}

/** Read many files in parallel. If several fail, the first in `paths` is thrown. */
export function* readFiles(
  disk: Disk,
  paths: ReadonlyArray<string>,
  maxSize: number
): Task<Array<Bytes>> {
  if (disk.sync) {
    return paths.map((path) => readFile(disk, path, maxSize) as Bytes)
  }

  const contents: Array<Bytes> = []
  const inFlight: Array<Awaitable<Bytes>> = []

  for (let first = 0; first < paths.length; first += batchSize) {
    const batch = paths.slice(first, first + batchSize)
    const sizes = batch.map((path) => disk.call('size', path))

    for (const [index, path] of batch.entries()) {
      if (inFlight.length === readsPerSearch) {
        contents.push(yield* wait(inFlight.shift()))
      }

      const bytes = readFile(disk, path, maxSize, sizes[index])
      if (isPromise(bytes)) bytes.catch(noop)
      inFlight.push(bytes)
    }
  }

  for (const bytes of inFlight) contents.push(yield* wait(bytes))
  return contents
}
