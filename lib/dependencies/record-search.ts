// Running a search so that a page, or a config, depends on what the search has used.
//
// The generators here, and in `complete-record.ts`, are declared at the top
// level. V8 keeps an inner one, with all results that it can reach, until its next full
// garbage collection. That made a search a third slower.

import type {Disk, FileType, Result} from '../fs/disk.js'
import {LinkResolver} from '../fs/links.js'
import {run, settle} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {listPaths} from './list-paths.js'
import type {PathLists} from './list-paths.js'
import type {DependencyRecord} from './record.js'
import {startRecording} from './recording-disk.js'
import type {Recording, SearchDescription} from './recording-disk.js'

/** What a search is for: a config that is being loaded, pages, or both. */
export interface Dependent {
  /** The record of the config. */
  readonly record?: DependencyRecord | undefined
  /** The path of the VFile that the search was given as its page. */
  readonly path?: string | undefined
  readonly publish?: ((lists: PathLists) => void) | undefined
}

type Hits = ReadonlyArray<{readonly path: string; readonly type: FileType}>

export interface RecordedSearch<Value> extends SearchDescription {
  readonly starts: ReadonlyArray<string>
  readonly signal: AbortSignal | undefined
  /** Run the search on a disk. */
  walk(disk: Disk): Awaitable<Value>
  /** After the walk, this adds what is not in the record yet. */
  complete(walk: EndedWalk): Task<void>
}

export interface EndedWalk extends Recording {
  /** Unlike that of the walk, this disk does not record. */
  readonly disk: Disk
  readonly resolver: LinkResolver
  readonly starts: ReadonlyArray<string>
  /** The real path of the first start, if it exists. */
  readonly realStart: Awaitable<string | undefined>
  /** It is empty if the walk has failed. */
  readonly hits: Hits
  /** The path of the page, unless the search is for a config. */
  readonly page: string | undefined
}

/** The dependent is told before the search returns or throws, unless it is aborted. */
export function* recordSearch<Value extends {hits: Hits}>(
  dependent: Dependent,
  disk: Disk,
  search: RecordedSearch<Value>
): Task<Value> {
  const {signal, starts} = search
  signal?.throwIfAborted()
  const recording = startRecording(disk, search)
  const resolver = new LinkResolver()
  // This call runs in parallel with the walk.
  const realStart = starts[0] && resolver.prefetch(disk, starts[0])

  const outcome = yield* settle(() => search.walk(recording.disk))
  const hits = 'value' in outcome ? outcome.value.hits : []
  const ended = {
    ...recording,
    disk,
    resolver,
    starts,
    realStart,
    hits,
    page: dependent.path
  }
  const report = yield* settle(() =>
    run(reportDependencies(dependent, search, ended), signal)
  )

  if ('error' in outcome) throw outcome.error
  if ('error' in report) throw report.error
  return outcome.value
}

function* reportDependencies(
  {publish, record: configRecord}: Dependent,
  {complete}: RecordedSearch<unknown>,
  ended: EndedWalk
): Task<void> {
  const {disk, hits, record, resolver, targets, types} = ended
  yield* complete(ended)
  configRecord?.include(record)
  if (!publish) return

  // Reuse the types of the hits, to save an `lstat` for each. Skip the hits that went
  // through `stat`: their type is that of the target.
  if (record.paths.size > 0) {
    for (const {path, type} of hits) {
      if (!targets.has(path)) types.set(path, type)
    }
  }

  const withKnownTypes: Disk = {
    ...disk,
    call: (operation, path) =>
      (operation === 'lstat' &&
        (types.get(path) as Result<typeof operation>)) ||
      disk.call(operation, path)
  }
  publish(yield* listPaths(withKnownTypes, record, resolver))
}
