// Reading, decoding, parsing and transforming one config into its VFile.

import {VFile} from 'vfile'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {readFile} from '../fs/read.js'
import {decode} from '../fs/text.js'
import {isTransient} from '../modules/errors.js'
import type {Imports} from '../modules/imports/snapshots.js'
import {copy} from '../values/copy.js'
import {toMessage} from './message.js'
import type {Message, Step} from './message.js'

export interface LoadOptions {
  readonly maxSize: number
  /** What these two throw counts as a read error. */
  readonly beforeRead?: () => Task<void>
  readonly afterRead?: (bytes: Uint8Array) => Task<void>
  /** Returns the value of the config, or `undefined` to keep searching. */
  readonly parse: (file: VFile) => unknown
}

/** What a path with the name of a config turned out to be. */
export type LoadResult = {
  /** Set for a module. */
  readonly imports?: Imports | undefined
} & (
  | {readonly status: 'config'; readonly file: VFile}
  /** Its content is invalid, and stays so until the file is edited. */
  | {readonly status: 'broken'; readonly message: Message}
  /** The search goes on, as for a `package.json` without the field. */
  | {readonly status: 'not-a-config'}
  /** It is absent, or is not a regular file. */
  | {readonly status: 'not-a-file'}
)

export function isFile(result: LoadResult): boolean {
  return result.status !== 'not-a-file'
}

/** Load `file`. Read errors and transient errors are thrown, so they are never cached. */
export function* loadConfig(
  disk: Disk,
  file: VFile,
  {afterRead, beforeRead, maxSize, parse}: LoadOptions
): Task<LoadResult> {
  let step: Step = 'read'

  try {
    if (beforeRead) yield* beforeRead()
    const bytes = yield* wait(readFile(disk, file.path, maxSize))
    if (!bytes) return {status: 'not-a-file'}
    if (afterRead) yield* afterRead(bytes)

    step = 'decode'
    file.value = decode(bytes)

    step = 'parse'
    const config = yield* wait(parse(file))
    if (config === undefined) return {status: 'not-a-config'}
    file.data.config = config
    return {status: 'config', file}
  } catch (error) {
    return toBroken(file, step, error)
  }
}

/** `transform` gets a copy, because the parsed config may be shared with other finders. */
export function* transformConfig(
  parsed: VFile,
  transform: (file: VFile) => unknown
): Task<LoadResult> {
  const file = copyConfig(parsed)

  try {
    const config = yield* wait(transform(file))
    if (config !== undefined) file.data.config = config
    return {status: 'config', file}
  } catch (error) {
    return toBroken(file, 'transform', error)
  }
}

/** Copy a VFile, with the plain objects and arrays in its config. */
export function copyConfig(config: VFile): VFile {
  const {data, messages} = config
  return new VFile({...config, data: copy(data), messages: [...messages]})
}

function toBroken(file: VFile, step: Step, error: unknown): LoadResult {
  const message = toMessage(file, step, error)
  if (step === 'read' || isTransient(error)) throw message
  return {status: 'broken', message}
}

/** The message for a path that is not a regular file. `realpath` finds out why. */
export function* notAFileMessage(disk: Disk, file: VFile): Task<Message> {
  try {
    yield* wait(disk.call('realpath', file.path))
    return toMessage(file, 'read', new Error('it is not a regular file'))
  } catch (error) {
    return toMessage(file, 'read', error)
  }
}
