// From a hit to the VFile that a caller gets.

import {VFile} from 'vfile'
import type {Disk} from '../../fs/disk.js'
import {readFile, readFiles} from '../../fs/read.js'
import {wait} from '../../async/task.js'
import type {Task} from '../../async/task.js'
import type {Hit} from '../../walk/hit.js'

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
  if (!mayHaveBytes(hit)) return true
  return fill(hit, yield* wait(readFile(disk, hit.path, maxSize)), cwd)
}

/** The same for many, side by side; gives those that have not vanished. */
export function* readHits(
  disk: Disk,
  hits: ReadonlyArray<Hit>,
  cwd: string,
  maxSize: number
): Task<Array<Hit>> {
  const paths = hits.filter(mayHaveBytes).map((hit) => hit.path)
  const contents = yield* readFiles(disk, paths, maxSize)
  let next = 0
  return hits.filter(
    (hit) => !mayHaveBytes(hit) || fill(hit, contents[next++], cwd)
  )
}

function mayHaveBytes({kind}: Hit): boolean {
  return kind === 'file' || kind === 'link'
}

function fill(hit: Hit, bytes: Uint8Array | undefined, cwd: string): boolean {
  // A link may lead to anything.
  if (!bytes) return hit.kind === 'link'
  hit.value = Object.assign(toFile(hit, cwd), {value: bytes})
  return true
}
