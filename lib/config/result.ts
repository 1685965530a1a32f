// Reading, decoding, parsing and transforming one config into its VFile.

import {VFile} from 'vfile'
import type {Disk} from '../fs/disk.js'
import {readFile} from '../fs/read.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {decodeConfig} from '../fs/text.js'
import {isTransient} from './transient-errors.js'
import type {Imports} from '../modules/imports/snapshots.js'
import {copy} from '../objects.js'
import {toMessage} from './message.js'
import type {Message, Step} from './message.js'

export interface ReadOptions {
  readonly maxSize: number
  /** What these two throw counts as a read error. */
  readonly beforeRead?: () => Task<void>
  readonly afterRead?: (bytes: Uint8Array) => Task<void>
  /** Returns the value of the config, or `undefined` to keep searching. */
  readonly parse: (file: VFile) => unknown
}

/** What a path with the name of a config turned out to be. */
export type LoadResult = {
  /** Set if the file was read. */
  readonly bytes?: Uint8Array | undefined
  /** Set for a module. */
  readonly imports?: Imports | undefined
} & (
  | {readonly status: 'config'; readonly file: VFile}
  /** It cannot be used. If that is transient, another attempt may succeed without an edit. */
  | {
      readonly status: 'broken'
      readonly message: Message
      readonly isTransient: boolean
    }
  /** The search goes on, as for a `package.json` without the field. */
  | {readonly status: 'not-a-config'}
  /** It is absent, or is not a regular file. */
  | {readonly status: 'not-a-file'}
)

/** Whether a result holds until a file changes, so that it may be cached. */
export function isCacheable(result: LoadResult): boolean {
  return result.status === 'broken'
    ? !result.isTransient
    : result.status !== 'not-a-file'
}

export function* loadConfig(
  disk: Disk,
  file: VFile,
  {afterRead, beforeRead, maxSize, parse}: ReadOptions
): Task<LoadResult> {
  let step: Step = 'read'
  let bytes: Uint8Array | undefined

  try {
    if (beforeRead) yield* beforeRead()
    bytes = yield* wait(readFile(disk, file.path, maxSize))
    if (!bytes) return {status: 'not-a-file'}
    if (afterRead) yield* afterRead(bytes)

    step = 'decode'
    file.value = decodeConfig(bytes)

    step = 'parse'
    const config = yield* wait(parse(file))
    if (config === undefined) return {status: 'not-a-config', bytes}
    file.data.config = config
    return {status: 'config', file, bytes}
  } catch (error) {
    return {...toBroken(file, step, error), bytes}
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
  return {
    status: 'broken',
    message,
    isTransient: step === 'read' || isTransient(error)
  }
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
