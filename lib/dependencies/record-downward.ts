// What a downward search or a check of ignore rules depends on. The contents of a file
// only count if it was read. Otherwise an edit of one page would rebuild every page
// that lists it.

import {run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import {LinkResolver} from '../fs/links.js'
import type {Resolution} from '../fs/links.js'
import {basename, join, parent} from '../fs/paths.js'
import {entryToText} from './listed.js'
import {recordSearch} from './record-search.js'
import type {Dependent, Hits, RecordedSearch} from './record-search.js'
import {showsInListing} from './recording-disk.js'
import type {Recording} from './recording-disk.js'

export function recordDownward<Value extends {hits: Hits}>(
  dependent: Dependent,
  disk: Disk,
  starts: ReadonlyArray<string>,
  search: RecordedSearch<Value>
): Awaitable<Value> {
  const resolver = new LinkResolver()
  return run(recordSearch(dependent, disk, search, resolver, complete))

  function* complete(recording: Recording, value?: Value): Task<void> {
    const {record, targetTypes, types} = recording
    yield* addDirectories(recording)

    for (const [path, type] of types) {
      if (showsInListing(recording, path, type)) continue
      yield* addType(recording, path, type, false)
    }

    for (const [path, type] of targetTypes) {
      yield* addType(recording, path, type, true)
    }

    // This saves an `lstat` of each file that was read. After a `stat`, a hit has the type of its target.
    for (const {path, type} of (record.paths.size > 0 && value?.hits) || []) {
      if (record.paths.has(path) && !targetTypes.has(path)) {
        types.set(path, type)
      }
    }
  }

  function* addDirectories({
    listed,
    record,
    targetTypes
  }: Recording): Task<void> {
    const realPaths = new Map<string | undefined, string | undefined>()

    for (const [path, directory] of listed) {
      const above = parent(path)
      const realParent = realPaths.get(above)
      // The walk calls `stat` before it enters a symlink below its start.
      const mayBeLink = targetTypes.has(path) || starts.includes(path)
      let resolution: Resolution = {links: [], target: path}

      if (!realParent || mayBeLink) {
        // A start that is a file has only been tested, so its contents do not count.
        const isListed = directory.entries !== null
        if (isListed) resolution = yield* resolver.resolveDirectory(disk, path)
      } else if (realParent !== above) {
        resolution = {links: [], target: join(realParent, basename(path))}
      }

      realPaths.set(path, resolution.target)
      record.addListed(directory, resolution)
    }
  }

  /**
   * Add a path of which only the type matters, as the one entry that matters in its
   * directory. With `isFollowed`, `type` is that of its target if it is a symlink.
   */
  function* addType(
    {listed, record}: Recording,
    path: string,
    type: FileType | undefined,
    isFollowed: boolean
  ): Task<void> {
    const isListed = typeof listed.get(path)?.entries === 'string'
    if (isListed || record.paths.has(path)) return
    const ownType = isFollowed ? yield* wait(disk.call('lstat', path)) : 'file'
    const {links, target} = yield* resolver.resolve(disk, path, ownType)

    for (const link of links) yield* addEntry(link, 'link')
    if (target && type) yield* addEntry(target, type)
    else if (target) record.add(target, 'missing')

    function* addEntry(entry: string, entryType: FileType): Task<void> {
      const directory = parent(entry)
      // A host follows the page itself.
      if (!directory || entry === dependent.path) return
      const entries = yield* entryToText(disk, entry, entryType)
      record.listed.push({path: directory, filter: basename(entry), entries})
    }
  }
}
