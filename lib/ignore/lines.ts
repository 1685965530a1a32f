// Splitting an ignore file into lines. As in git it is bytes, so no content is an error.

import {isUtf8} from 'node:buffer'
import {detectEncoding} from '../fs/text.js'
import {toByteString} from './glob.js'

export interface Line {
  readonly number: number
  readonly text: string
}

/** The content of an ignore file, as a byte string of UTF-8. */
export function decodeRules(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes)
  const end = encoding === 'UTF-8' ? 0 : endOfUtf16(bytes)
  const utf16 = new TextDecoder(encoding).decode(bytes.subarray(0, end))
  const rest = Buffer.from(bytes.subarray(end)).toString('latin1')
  return (toByteString(utf16) + rest).replace(/^(?:\xEF\xBB\xBF)+/, '')
}

/**
 * A tool that appends lines to a file in UTF-16 writes UTF-8, and git reads those.
 * They start after the last NUL, which UTF-16 has in every ASCII character.
 */
function endOfUtf16(bytes: Uint8Array): number {
  const lastNul = bytes.lastIndexOf(0)
  const end = Math.max(lastNul + 2 - (lastNul % 2), 2)
  const rest = bytes.subarray(end)
  return rest.includes(0x0a) && isUtf8(rest) ? end : bytes.length
}

/** The lines that are not empty. Git reads each as a C string, which ends at a NUL. */
export function* linesOfFile(text: string): Generator<Line> {
  for (const line of splitLines(text, lineEnding(text))) {
    yield {number: line.number, text: line.text.split('\0', 1)[0] as string}
  }
}

/** The same for the `ignore` option. */
export function linesOfOption(text: string): Generator<Line> {
  return splitLines(text, '\n')
}

/** One at a time, because an array of millions of lines could fill the heap. */
function* splitLines(text: string, ending: string): Generator<Line> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const index = text.indexOf(ending, start)
    const end = index === -1 ? text.length : index
    const hasReturn = ending === '\n' && text[end - 1] === '\r'
    const length = end - start - Number(hasReturn)
    if (length > 0) yield {number, text: text.slice(start, start + length)}
    start = end + ending.length
  }
}

/**
 * Git takes a carriage return as part of a rule, except for one at the end of
 * the line. The usual macOS template relies on that, for the file `Icon\r`. In
 * two kinds of file, that would leave no rule working.
 */
function lineEnding(text: string): string {
  // The line endings of classic Mac OS.
  if (!text.includes('\n')) return '\r'

  // Line endings that were converted twice: even the comments end that way.
  if (!/(?<!\r\r)\n/.test(text) && /^#.*\r\r\n/m.test(text)) return '\r\r\n'

  return '\n'
}
