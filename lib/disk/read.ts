import type {Disk} from './disk.js'
import {wait} from './task.js'
import type {Task} from './task.js'
import {turn} from './traffic.js'

/** The bytes of a regular file; nothing for what is not one, or is gone. */
export function* readFile(
  disk: Disk,
  path: string,
  maxSize: number
): Task<Uint8Array | undefined> {
  const size = yield* wait(disk.ask('size', path))
  if (size === undefined) return undefined
  checkSize(size)

  if (!disk.sync) yield* wait(turn())
  const bytes = yield* wait(disk.ask('read', path))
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
