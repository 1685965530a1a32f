import type {Answer, Disk} from './disk.js'
import {readsPerSearch, withOpenFile} from './open-files.js'
import {after, ignore, isPending, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'

type Bytes = Answer<'read'>

export const defaultMaxSize: number = 32 * 1024 * 1024

/** How many sizes are asked for in one go, so that not each wakes a thread. */
const burst = 32

/** The bytes of a regular file; nothing for what is not one, or is gone. */
export function readFile(
  disk: Disk,
  path: string,
  maxSize: number,
  size: Awaitable<Answer<'size'>> = disk.ask('size', path)
): Awaitable<Bytes> {
  return after(size, (expected) => {
    if (expected === undefined) return undefined
    checkSize(expected)
    const read = () => disk.ask('read', path)
    return after(disk.sync ? read() : withOpenFile(read, disk.signal), recheck)
  })

  /** The file may have grown since. */
  function recheck(bytes: Bytes): Bytes {
    if (bytes) checkSize(bytes.length)
    return bytes
  }

  function checkSize(actual: number): void {
    if (actual <= maxSize) return
    throw new RangeError(
      `\`${path}\` has ${actual} bytes, more than \`maxSize\` (${maxSize})`
    )
  }
}

/** The same for many, side by side. The first failure in their order is the one thrown. */
export function* readFiles(
  disk: Disk,
  paths: ReadonlyArray<string>,
  maxSize: number
): Task<Array<Bytes>> {
  if (disk.sync) {
    return paths.map((path) => readFile(disk, path, maxSize) as Bytes)
  }

  const contents: Array<Bytes> = []
  const underWay: Array<Awaitable<Bytes>> = []

  for (let first = 0; first < paths.length; first += burst) {
    const some = paths.slice(first, first + burst)
    const sizes = some.map((path) => disk.ask('size', path))

    for (const [index, path] of some.entries()) {
      if (underWay.length === readsPerSearch) {
        contents.push(yield* wait(underWay.shift()))
      }

      const bytes = readFile(disk, path, maxSize, sizes[index])
      if (isPending(bytes)) bytes.catch(ignore)
      underWay.push(bytes)
    }
  }

  for (const bytes of underWay) contents.push(yield* wait(bytes))
  return contents
}
