// The message for a config that is there but of no use.

import type {VFile} from 'vfile'
import {pointAfter} from '../fs/text.js'
import type {Point} from '../fs/text.js'
import {pointOfFault} from '../loaders/module-position.js'

export type Message = ReturnType<VFile['message']>

/** The ways in which parsers tell a position. */
interface ParserError {
  message?: unknown
  source?: unknown
  /** `decode`, and the formats of this package. */
  point?: Point
  /** yaml. */
  linePos?: Array<{line: number; col: number}>
  /** js-yaml, from 0. */
  mark?: Point
  /** json5. */
  lineNumber?: number
  columnNumber?: number
  /** TOML parsers, and `file.fail`. */
  line?: number
  column?: number
}

export function toMessage(
  file: VFile,
  step: 'decode' | 'parse' | 'read',
  cause: unknown
): Message {
  const error: ParserError = Object(cause)
  const detail = String(error.message ?? cause).trimEnd()
  const place = pointOfFault(error) ?? toPoint(error, detail, String(file))
  const where = place ? ` at ${place.line}:${place.column}` : ''
  const message = file.message(
    `Cannot ${step} config \`${file.path}\`${where}: ${detail}`,
    {cause: cause as Error, place, ruleId: step, source: 'vfile-seek'}
  )

  message.fatal = true
  return message
}

function toPoint(
  error: ParserError,
  detail: string,
  text: string
): Point | undefined {
  // From a `parse` that loaded another config: the position is in that one.
  if (error.source === 'vfile-seek') return undefined
  if (error.point) return error.point

  const offset = /JSON at position (\d+)/.exec(detail)?.[1]
  if (offset) return pointAfter(text.slice(0, Number(offset)))

  const {linePos, mark} = error
  if (linePos?.[0]) return {line: linePos[0].line, column: linePos[0].col}
  if (mark) return {line: mark.line + 1, column: mark.column + 1}

  // Only enumerable fields: Bun tells by the same names where it was thrown.
  const own = {...error}
  const line = own.lineNumber ?? own.line
  const column = own.columnNumber ?? own.column ?? 1
  return line ? {line, column} : undefined
}
