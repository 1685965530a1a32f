// What an upward search depends on. A plugin nearly always reads what it finds going
// up. So the contents count too, of each path that the search has tried or found.

import {run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {LinkResolver} from '../fs/links.js'
import {join} from '../fs/paths.js'
import {recordSearch} from './record-search.js'
import type {Dependent, Hits, RecordedSearch} from './record-search.js'
import {showsInListing} from './recording-disk.js'
import type {Recording} from './recording-disk.js'

export function recordUpward<Value extends {hits: Hits}>(
  dependent: Dependent,
  disk: Disk,
  start: string,
  search: RecordedSearch<Value>
): Awaitable<Value> {
  const resolver = new LinkResolver()
  search.signal?.throwIfAborted()
  // This runs in parallel with the walk, which does not ask whether its start exists.
  const realStart = resolver.prefetch(disk, start)
  return run(recordSearch(dependent, disk, search, resolver, complete))

  function* complete(recording: Recording, value?: Value): Task<void> {
    const {listed, record, targetTypes, types} = recording
    if (!(yield* wait(realStart))) record.add(start, 'not-a-file')

    for (const {path} of value?.hits ?? []) record.add(path)
    for (const path of targetTypes.keys()) record.add(path)
    for (const [path, type] of types) {
      if (!showsInListing(recording, path, type)) record.add(path)
    }

    for (const [path, directory] of listed) {
      record.addListed(directory, yield* resolver.resolveDirectory(disk, path))
    }

    // If the start is the page's own file, nothing can appear below it.
    for (const path of start === dependent.path ? record.paths.keys() : []) {
      if (path.startsWith(join(start, ''))) record.paths.delete(path)
    }
  }
}
