// What an upward search depends on. A plugin nearly always reads what it finds going
// up. So the contents count too, of each path that the search has tried or found.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import {join} from '../fs/paths.js'
import type {EndedWalk} from './record-search.js'
import {showsInListing} from './recording-disk.js'

export function* completeUpward(walk: EndedWalk): Task<void> {
  const {record} = walk
  const start = walk.starts[0] as string
  // The walk does not ask whether its start exists.
  if (!(yield* wait(walk.realStart))) record.add(start, 'not-a-file')

  for (const {path} of walk.hits) record.add(path)
  for (const path of walk.targets.keys()) record.add(path)
  for (const [path, type] of walk.types) {
    if (!showsInListing(walk, path, type)) record.add(path)
  }

  for (const [path, directory] of walk.listed) {
    const resolution = yield* walk.resolver.resolveDirectory(walk.disk, path)
    record.addListed(directory, resolution)
  }

  // The page is a file, so leave out the paths below it, such as `page.md/refs.bib`.
  if (start !== walk.page) return
  for (const path of record.paths.keys()) {
    if (path.startsWith(join(start, ''))) record.paths.delete(path)
  }
}
