import type {VFile} from 'vfile'
import {currentCall} from '../config/user-calls.js'
import {publisherFor} from '../dependencies/channel.js'
import {listPaths} from '../dependencies/list-paths.js'
import type {PathLists} from '../dependencies/list-paths.js'
import {recordOf, unknownContents} from '../dependencies/record.js'
import type {Seen} from '../dependencies/record.js'
import {resolve} from '../fs/paths.js'
import {defaultMaxSize, readFile} from '../fs/read.js'
import {syncDisk} from '../fs/system.js'
import {run} from '../fs/task.js'
import {toPath} from './shared/arguments.js'
import {pagesOf} from './shared/result-notes.js'
import {toOrigin, toVFile} from './shared/start.js'
import type {Place} from './types/common.js'

/**
 * Say that `file` is made from what is at `location`, so that hosts build it again
 * when that changes. Call it before you read, so that a missing file counts too.
 * A relative location is relative to `file.cwd`.
 *
 * `file` is a page, or the config that `parse`, `transform` or a loader is given.
 *
 * @example
 * remark().use(() => (tree, file) => addDependency(file, 'package.json'))
 */
export function addDependency(file: VFile, location: Place): undefined {
  const origin = toOrigin(toVFile('file', file), undefined)
  const publish = publisherFor(pagesOf(origin))
  const path = resolve(origin.cwd, toPath('location', location))
  const ownRecord = recordOf(file)
  const record = ownRecord ?? currentCall()?.record

  // A config is published later, so a watcher needs to know what was there now.
  record?.add(path, publish && readCurrentState(path))
  if (ownRecord) return

  const paths = new Map<string, Seen>([[path, unknownContents]])
  publish?.(run(listPaths(syncDisk, {paths, listed: []})) as PathLists)
}

function readCurrentState(path: string): Seen {
  try {
    const bytes = readFile(syncDisk, path, defaultMaxSize) as
      Uint8Array | undefined
    return bytes ?? 'not-a-file'
  } catch {
    // The caller meets the error when it reads the file.
    return unknownContents
  }
}
