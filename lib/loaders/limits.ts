// Limits on YAML and on JSON with comments. Their parsers are recursive, and
// about a hundred times slower than `JSON.parse`.

import {pointAfter} from '../fs/text.js'

export const maxDepth = 500
export const maxLength: number = 4 * 1024 * 1024

export const tooDeep: string = `it is nested more than ${maxDepth} levels deep`
export const tooLong: string = `it has more than ${maxLength} characters`

/** Create a syntax error at an offset in the text of a config. */
export function errorAt(text: string, offset: number, reason: string): Error {
  const point = pointAfter(text.slice(0, offset))
  return Object.assign(new SyntaxError(reason), {offset, point})
}
