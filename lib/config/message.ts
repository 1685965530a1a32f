// The error for a config that cannot be read, decoded, parsed or transformed.

import type {VFile} from 'vfile'
import {inspect} from '../builtins.js'
import {escapeControls, escapeError} from '../escape.js'
import {pointAfter} from '../fs/text.js'
import type {Point} from '../fs/text.js'
import {causeChain} from '../modules/errors.js'
import {ModuleError} from './module-error.js'
import {isTransient} from './transient-errors.js'

export type Message = ReturnType<VFile['message']>

/** The step of loading that failed. It is the `ruleId` of the message. */
export type Step = 'decode' | 'parse' | 'read' | 'transform'

/** The fields in which common parsers report the position of an error. */
interface ParserError {
  /** Set by `decodeConfig` and by the loaders of this package. */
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
  /** Some parsers with this field count it and `line` from 0, and others from 1. */
  col?: number
}

export function isMessage(error: unknown): error is Message {
  return Object(error).source === 'vfile-seek'
}

export function toMessage(file: VFile, step: Step, error: unknown): Message {
  const cause = error instanceof ModuleError ? error.cause : error
  const advice = error instanceof ModuleError ? error.advice : undefined
  const fence = step === 'parse' ? findCodeFence(file, cause) : undefined
  const reason = advice ?? describe(cause).trimEnd()
  const detail = fence ? `${fenceAdvice} (${reason})` : reason
  const {path, point} = fence
    ? {point: fence}
    : locate(file, step, error, detail)
  const inImport = path ? `, in its import \`${escapeControls(path)}\`` : ''
  const position = point ? ` at ${point.line}:${point.column}` : ''

  const message = file.message(
    `Cannot ${step} config \`${escapeControls(file.path)}\`${inImport}${position}: ${detail}`,
    {
      cause: cause as Error,
      place: path ? undefined : point,
      ruleId: step,
      source: 'vfile-seek'
    }
  )

  message.fatal = true
  // Reporters print the causes too, which may quote the config.
  causeChain(message).forEach(escapeError)
  return message
}

const fenceAdvice =
  'it has a Markdown code fence; remove the lines that start with ``` or ~~~, and any text outside them'

/** The position of a code fence that seems to have been copied along with a config. */
function findCodeFence(file: VFile, error: unknown): Point | undefined {
  if (isMessage(error) || isTransient(error)) return undefined
  if (file.messages.includes(error as Message)) return undefined

  // A module or a user's format may have a fence in a string. JSON and YAML have to indent that.
  const isFromOurParser = error instanceof SyntaxError && 'point' in error
  const beforeFence = isFromOurParser
    ? /^(?:\s*|.*?\n)(?=```|~~~)/s
    : /^\s*(?=```|~~~)/
  const match = beforeFence.exec(String(file))
  return match ? pointAfter(match[0]) : undefined
}

/** A config can throw any value, also one that cannot be converted to a string. */
function describe(thrown: unknown): string {
  try {
    return String(Object(thrown).message ?? thrown)
  } catch {
    return inspect(thrown, {breakLength: Infinity, depth: 0})
  }
}

/** The position of an error, and the path of its file if that is not the config. */
function locate(
  file: VFile,
  step: Step,
  error: unknown,
  detail: string
): {path?: string | undefined; point?: Point | undefined} {
  if (error instanceof ModuleError) {
    return {path: error.importPath, point: error.point}
  }

  // `transform` parses other files, if any. Only `file.fail` points into the config.
  const isOwn = step !== 'transform' || file.messages.includes(error as Message)
  return isOwn ? {point: toPoint(Object(error), detail, String(file))} : {}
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
  const column = own.columnNumber ?? own.column

  if (!line || (column === undefined && 'col' in own)) return undefined
  return {line, column: column ?? 1}
}
