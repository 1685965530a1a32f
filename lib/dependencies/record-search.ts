// Running a search so that a page, or a config, depends on what the search has used.

import {run, settle} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import type {Disk, Result} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import type {LinkResolver} from '../fs/links.js'
import {listPaths} from './list-paths.js'
import type {PathLists} from './list-paths.js'
import type {DependencyRecord} from './record.js'
import {startRecording} from './recording-disk.js'
import type {Recording, SearchDescription} from './recording-disk.js'

/** What a search is for. A config that is being loaded has a record. A page has the other fields. */
export interface Dependent {
  readonly record?: DependencyRecord
  readonly path?: string | undefined
  readonly publish?: (lists: PathLists) => void
}

export type Hits = ReadonlyArray<{path: string; type: FileType}>

export interface RecordedSearch<Value> extends SearchDescription {
  readonly signal: AbortSignal | undefined
  /** Run the search on a disk. */
  walk(disk: Disk): Awaitable<Value>
}

/**
 * After the walk, `complete` adds what is not in the record yet. It gets no value if
 * the walk has failed. The dependent is told even then, unless the search is aborted.
 */
export function* recordSearch<Value>(
  {publish, record: config}: Dependent,
  base: Disk,
  search: RecordedSearch<Value>,
  resolver: LinkResolver,
  complete: (recording: Recording, value?: Value) => Task<void>
): Task<Value> {
  const recording = startRecording(base, search)
  const {disk, record, types} = recording

  if (config) config.unknownParts++
  const outcome = yield* settle(() => search.walk(disk))
  const report = yield* settle(() => run(tellDependent(), search.signal))
  if (config) config.unknownParts--

  if ('error' in outcome) throw outcome.error
  if ('error' in report) throw report.error
  return outcome.value

  function* tellDependent(): Task<void> {
    yield* complete(recording, (outcome as {value?: Value}).value)
    if (config) return config.include(record)

    const withKnownTypes: Disk = {
      ...base,
      call: (operation, path) =>
        (operation === 'lstat' &&
          (types.get(path) as Result<typeof operation>)) ||
        base.call(operation, path)
    }
    const lists = yield* listPaths(withKnownTypes, record, resolver)
    publish?.({...lists, isSearch: true})
  }
}
