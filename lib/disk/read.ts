import type {Disk} from './disk.js'
import {withOpenFile} from './open-files.js'
import {wait} from './task.js'
import type {Task} from './task.js'

export const defaultMaxSize: number = 32 * 1024 * 1024

/** The bytes of a regular file; nothing for what is not one, or is gone. */
export function* readFile(
  disk: Disk,
  path: string,
  maxSize: number
): Task<Uint8Array | undefined> {
  const size = yield* wait(disk.ask('size', path))
  if (size === undefined) return undefined
  checkSize(size)

  const read = () => disk.ask('read', path)
  const bytes = yield* wait(
    disk.sync ? read() : withOpenFile(read, disk.signal)
  )
  // It may have grown since.
  if (bytes) checkSize(bytes.length)
  return bytes

  function checkSize(actual: number): void {
    if (actual <= maxSize) return
    throw new RangeError(
      `\`${path}\` has ${actual} bytes, more than \`maxSize\` (${maxSize})`
    )
  }
}
