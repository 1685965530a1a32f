// From the path of one config to its VFile.

import type {VFile} from 'vfile'
import type {Disk} from '../fs/disk.js'
import {readFile} from '../fs/read.js'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import {decode} from '../fs/text.js'
import {isTransient} from '../loaders/errors.js'
import {toMessage} from './message.js'
import type {Message} from './message.js'

/** How to get what a config says. */
export interface Reader {
  readonly maxSize: number
  /** A say on whether it may be parsed, which is asked each time until it may. */
  readonly check?: ((bytes: Uint8Array) => Task<void>) | undefined
  readonly parse: (file: VFile) => unknown
}

/** What a path turned out to be. With no field, `parse` said to keep looking. */
export interface Loaded {
  readonly file?: VFile
  /** What is wrong with its content, which holds until the file changes. */
  readonly fault?: Message
  /** It is not a regular file, or not any more. */
  readonly gone?: true
}

/** Fill `file`. A failure that may pass is thrown, so as not to be remembered. */
export function* loadConfig(
  disk: Disk,
  file: VFile,
  {check, maxSize, parse}: Reader
): Task<Loaded> {
  let step: 'decode' | 'parse' | 'read' = 'read'

  try {
    const bytes = yield* wait(readFile(disk, file.path, maxSize))
    if (!bytes) return {gone: true}
    if (check) yield* check(bytes)

    step = 'decode'
    file.value = decode(bytes)

    step = 'parse'
    const config = yield* wait(parse(file))
    if (config === undefined) return {}
    file.data.config = config
    return {file}
  } catch (error) {
    const fault = toMessage(file, step, error)
    if (step === 'read' || isTransient(error)) throw fault
    return {fault}
  }
}

/** The message for a path that leads to no regular file. */
export function* explainAbsence(disk: Disk, file: VFile): Task<Message> {
  try {
    yield* wait(disk.call('realpath', file.path))
    return toMessage(file, 'read', new Error('it is not a regular file'))
  } catch (error) {
    return toMessage(file, 'read', error)
  }
}
