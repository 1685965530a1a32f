// The error for a config that cannot be read, decoded or parsed.

import type {VFile} from 'vfile'
import {pointAfter} from '../fs/text.js'
import type {Point} from '../fs/text.js'
import {moduleErrorPoint} from '../loaders/module-position.js'

export type Message = ReturnType<VFile['message']>

/** The step of loading that failed. It is the `ruleId` of the message. */
export type Step = 'decode' | 'parse' | 'read'

/** The fields in which common parsers report the position of an error. */
interface ParserError {
  message?: unknown
  /** Set by `decode` and by the loaders of this package. */
  point?: Point
  /** Set by `yaml`. */
  linePos?: Array<{line: number; col: number}>
  /** Set by `js-yaml`, counting from 0. */
  mark?: Point
  /** Set by `json5`. */
  lineNumber?: number
  columnNumber?: number
  /** Set by TOML parsers, and by `file.fail`. */
  line?: number
  column?: number
}

export function isMessage(error: unknown): error is Message {
  return Object(error).source === 'vfile-seek'
}

export function toMessage(file: VFile, step: Step, cause: unknown): Message {
  const error: ParserError = Object(cause)
  const detail = String(error.message ?? cause).trimEnd()
  const place = moduleErrorPoint(error) ?? toPoint(error, detail, String(file))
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
  // A `parse` loaded another config that is broken. The position is in that file.
  if (isMessage(error)) return undefined
  if (error.point) return error.point

  const offset = /JSON at position (\d+)/.exec(detail)?.[1]
  if (offset) return pointAfter(text.slice(0, Number(offset)))

  const {linePos, mark} = error
  if (linePos?.[0]) return {line: linePos[0].line, column: linePos[0].col}
  if (mark) return {line: mark.line + 1, column: mark.column + 1}

  // Use only enumerable fields. In Bun, every error has a hidden `line` and
  // `column`, which say where in the program it was thrown.
  const own = {...error}
  const line = own.lineNumber ?? own.line
  const column = own.columnNumber ?? own.column ?? 1
  return line ? {line, column} : undefined
}
