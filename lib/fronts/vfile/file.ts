// From a hit to the VFile that a caller gets.

import {VFile} from 'vfile'
import type {Disk} from '../../disk/disk.js'
import {readFile} from '../../disk/read.js'
import type {Task} from '../../disk/task.js'
import type {Hit} from '../../search/hit.js'

/** A function may have left notes on the file that it saw: keep that one. */
export function toFile(hit: Hit, cwd: string): VFile {
  if (hit.value) return hit.value as VFile

  // The same as to pass `path`, in half the time.
  const file = new VFile({cwd})
  file.history.push(hit.path)
  return file
}

/** Give a hit its bytes; `false` says that it has vanished. */
export function* readHit(
  disk: Disk,
  hit: Hit,
  cwd: string,
  maxSize: number
): Task<boolean> {
  if (hit.kind !== 'file' && hit.kind !== 'link') return true
  const bytes = yield* readFile(disk, hit.path, maxSize)
  // A link may lead to anything.
  if (!bytes) return hit.kind === 'link'
  hit.value = Object.assign(toFile(hit, cwd), {value: bytes})
  return true
}
