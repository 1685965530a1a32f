// From the path of one config to its VFile.

import type {VFile} from 'vfile'
import type {Disk} from '../disk/disk.js'
import {readFile} from '../disk/read.js'
import {returned, wait} from '../disk/task.js'
import type {Task} from '../disk/task.js'
import {toMessage} from './message.js'
import type {Message} from './message.js'
import {decode} from '../disk/text.js'

export type Parse = (file: VFile) => unknown

/**
 * Fill `file`; gives nothing when it is gone or is not a config after all.
 * A fault in its content is returned, to be remembered until the file changes.
 * A failure to read it may pass, and is thrown.
 */
export function* loadConfig(
  disk: Disk,
  file: VFile,
  parse: Parse,
  maxSize: number
): Task<Message | VFile | undefined> {
  let bytes: Uint8Array | undefined
  let config: unknown

  try {
    bytes = yield* readFile(disk, file.path, maxSize)
    if (!bytes) return undefined
  } catch (error) {
    throw toMessage(file, 'read', error)
  }

  try {
    file.value = decode(bytes)
  } catch (error) {
    return toMessage(file, 'decode', error)
  }

  try {
    config = parse(file)
    if (!disk.sync) config = yield* wait(config)
  } catch (error) {
    return toMessage(file, 'parse', error)
  }

  // A promise in a sync search is the caller's mistake, not the config's.
  if (returned('parse', config, disk.sync) === undefined) return undefined
  file.data.config = config
  return file
}

export function parseJson(file: VFile): unknown {
  const text = String(file)
  return text.trim() === '' ? {} : JSON.parse(text)
}

export function parseField(field: string): Parse {
  return function (file) {
    const fields: Record<string, unknown> = Object(parseJson(file))
    return Object.hasOwn(fields, field) ? fields[field] : undefined
  }
}
