// The syntax errors of YAML and of JSON with comments, and the limits on both. Their
// parsers are recursive, and about a hundred times slower than `JSON.parse`.

import {pointAfter} from '../../fs/text.js'

export const maxDepth = 500
export const maxLength = 4_194_304 // 4 MiB

export const tooDeep: string = `it is nested more than ${maxDepth} levels deep`
export const tooLong: string = `it has more than ${maxLength} characters`

/** Create a syntax error at an offset in the text of a config. */
export function errorAt(text: string, offset: number, reason: string): Error {
  const point = pointAfter(text.slice(0, offset))
  return Object.assign(new SyntaxError(reason), {offset, point})
}
