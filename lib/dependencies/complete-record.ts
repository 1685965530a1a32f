// Completing the record of a search after its walk, with what its direction needs.

import type {FileType} from '../fs/disk.js'
import type {Resolution} from '../fs/links.js'
import {basename, contains, join, parent} from '../fs/paths.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {entryToText} from './listed.js'
import type {EndedWalk} from './record-search.js'
import {showsInListing, wasListed} from './recording-disk.js'

/**
 * A plugin nearly always reads what it finds going up. So the contents count too,
 * of each path that the search has tried or found.
 */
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

  record.listed = record.listed.filter(({path}) => !contains(start, path))
}

/**
 * For a downward search or a check of ignore rules. The contents of a file only count if
 * it was read. Otherwise an edit of one page would rebuild every page that lists it.
 */
export function* completeDownward(walk: EndedWalk): Task<void> {
  sortPathsInResultOrder(walk)
  yield* addDirectories(walk)

  for (const [path, type] of walk.types) {
    if (showsInListing(walk, path, type)) continue
    yield* addType(walk, path, type, 'lstat')
  }

  for (const [path, type] of walk.targets) {
    if (!wasListed(walk, path)) yield* addType(walk, path, type, 'stat')
  }
}

/**
 * An async search reads its results in parallel, so they enter `paths` in no fixed order.
 * Insert them again in the order of the results, so that each run publishes the same list.
 */
function sortPathsInResultOrder({hits, record: {paths}}: EndedWalk): void {
  if (paths.size === 0) return

  for (const {path} of hits) {
    const contents = paths.get(path)
    if (!contents) continue
    paths.delete(path)
    paths.set(path, contents)
  }
}

function* addDirectories(walk: EndedWalk): Task<void> {
  const {disk, listed, record, resolver, starts, targets, types} = walk
  const realPaths = new Map<string | undefined, string | undefined>()

  for (const [path, directory] of listed) {
    const above = parent(path)
    const realParent = realPaths.get(above)
    const isStart = starts.includes(path)
    // The walk calls `stat` before it enters a symlink below its start.
    const mayBeLink = targets.has(path) || isStart
    let resolution: Resolution = {links: [], target: path}

    if (realParent && !mayBeLink) {
      // This saves an `lstat` when the files that were read in it are resolved.
      if (record.paths.size > 0) types.set(path, 'directory')
      if (realParent !== above) {
        resolution = {links: [], target: join(realParent, basename(path))}
      }
    } else if (wasListed(walk, path)) {
      // Resolve it only if it could be listed. If not, it may be a symlink to a file,
      // and resolving would make the contents of that file count.
      resolution = yield* resolver.resolveDirectory(disk, path)
    }

    realPaths.set(path, resolution.target)
    record.addListed(isStart ? {...directory, isStart} : directory, resolution)
  }
}

/** Add a path of which only the type matters, and the symlinks on the way. `type` is what `operation` has answered. */
function* addType(
  walk: EndedWalk,
  path: string,
  type: FileType | undefined,
  operation: 'lstat' | 'stat'
): Task<void> {
  const {disk, record, resolver} = walk
  if (record.paths.has(path)) return

  // Given the type `'link'`, the resolver follows the last segment too, as `stat` does.
  const ownType =
    operation === 'stat' ? yield* wait(disk.call('lstat', path)) : undefined
  const {links, target} = yield* resolver.resolve(disk, path, ownType)

  for (const link of links) yield* addEntry(walk, link, 'link')
  if (target && type) yield* addEntry(walk, target, type)
  else if (target) record.add(target, 'missing')
}

/** Add a path as the one entry that matters in its directory. */
function* addEntry(
  {disk, page, record}: EndedWalk,
  path: string,
  type: FileType
): Task<void> {
  const directory = parent(path)
  // A host follows the page itself.
  if (!directory || path === page) return
  const entries = yield* entryToText(disk, path, type)
  record.listed.push({path: directory, filter: basename(path), entries})
}
