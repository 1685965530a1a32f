// Turning hits into the VFiles that the user gets.

import {VFile} from 'vfile'
import type {Disk} from '../../fs/disk.js'
import {readFile, readFiles} from '../../fs/read.js'
import {wait} from '../../fs/task.js'
import type {Task} from '../../fs/task.js'
import type {Decision, Hit} from '../../search/plan.js'

/** If a test function saw a VFile, return that one: it may have added data to it. */
export function toFile(hit: Hit, cwd: string): VFile {
  if (hit.value) return hit.value as VFile

  // This has the same result as passing `path`, and takes half the time.
  const file = new VFile({cwd})
  file.history.push(hit.path)
  return file
}

/** Read the content of a hit. A file that was deleted meanwhile is discarded. */
export function* readHit(
  disk: Disk,
  hit: Hit,
  cwd: string,
  maxSize: number
): Task<Decision> {
  if (!mayBeFile(hit)) return 'keep'
  return setContent(hit, yield* wait(readFile(disk, hit.path, maxSize)), cwd)
}

/** Read many hits in parallel, and return those to keep. */
export function* readHits(
  disk: Disk,
  hits: ReadonlyArray<Hit>,
  cwd: string,
  maxSize: number
): Task<Array<Hit>> {
  const paths = hits.filter(mayBeFile).map((hit) => hit.path)
  const contents = yield* readFiles(disk, paths, maxSize)
  let next = 0
  return hits.filter(
    (hit) =>
      !mayBeFile(hit) || setContent(hit, contents[next++], cwd) === 'keep'
  )
}

function mayBeFile({type}: Hit): boolean {
  return type === 'file' || type === 'link'
}

function setContent(
  hit: Hit,
  bytes: Uint8Array | undefined,
  cwd: string
): Decision {
  // A symlink without content may point to a directory, and is still a result.
  if (!bytes) return hit.type === 'link' ? 'keep' : 'discard'
  hit.value = Object.assign(toFile(hit, cwd), {value: bytes})
  return 'keep'
}
