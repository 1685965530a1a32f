import {pointAfter} from '../fs/text.js'

/** Create a syntax error at an offset in the text of a config. */
export function errorAt(text: string, offset: number, reason: string): Error {
  const point = pointAfter(text.slice(0, offset))
  return Object.assign(new SyntaxError(reason), {offset, point})
}
