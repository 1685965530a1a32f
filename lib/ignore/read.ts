// Reading an ignore file. As in git it is bytes, so no content is an error.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {defaultMaxSize, readFile} from '../fs/read.js'
import {detectEncoding} from '../fs/text.js'
import {toByteString} from './glob.js'
import {parseRules} from './rules.js'
import type {ActiveNodes} from './rules.js'

/** Read the rules at a path that exists. A directory has none. */
export function* readRules(
  disk: Disk,
  path: string,
  isLink: boolean
): Task<ActiveNodes> {
  let bytes: Uint8Array | undefined

  try {
    bytes = yield* wait(readFile(disk, path, defaultMaxSize))
    // This throws for a broken symlink.
    if (!bytes && isLink) yield* wait(disk.call('realpath', path))
  } catch (cause) {
    const {code, message} = cause as NodeJS.ErrnoException
    const reason = `Cannot read ignore file \`${path}\`: ${message}`
    throw Object.assign(new Error(reason, {cause}), {code})
  }

  return bytes ? parseRules(toLines(bytes), path) : []
}

function toLines(bytes: Uint8Array): Array<string> {
  const encoding = detectEncoding(bytes)
  const content =
    encoding === 'UTF-8'
      ? Buffer.from(bytes).toString('latin1')
      : toByteString(new TextDecoder(encoding).decode(bytes))
  const text = content.replace(/^(?:\xEF\xBB\xBF)+/, '')

  // Git reads each line as a C string, which ends at a NUL.
  return text
    .split(lineEnding(text))
    .map((line) => line.split('\0', 1)[0] as string)
}

/**
 * Git takes a carriage return as part of a rule, except for one at the end of
 * the line. The usual macOS template relies on that, for the file `Icon\r`. In
 * two kinds of file, that would leave no rule working.
 */
function lineEnding(text: string): RegExp {
  // The line endings of classic Mac OS.
  if (!text.includes('\n')) return /\r/

  // Line endings that were converted twice: even the comments end that way.
  if (!/(?<!\r\r)\n/.test(text) && /^#.*\r\r\n/m.test(text)) return /\r\r\n/

  return /\r?\n|\r$/
}
