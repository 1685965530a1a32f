// Parsing YAML with js-yaml.

import type {Event, Schema} from 'js-yaml'
import {yaml} from '#parsers'
import type {Point} from '../../../fs/text.js'
import {errorAt, maxDepth, maxLength, tooDeep, tooLong} from '../errors.js'
import {checkExpandedSize} from './aliases.js'
import {
  deficientIndentation,
  findMissingIndentation,
  indent
} from './indentation.js'
import {
  checkComments,
  checkOneDocument,
  checkSpaces,
  findComplexKey,
  spaceError,
  unusualSpaceAfterKey
} from './typos.js'

type Check = (text: string, events: Array<Event>) => void

let schema: Schema | undefined

/** Parse one YAML 1.2 document. `check` may throw for more than the usual checks do. */
export function parseYaml(text: string, check?: Check): unknown {
  if (text.length > maxLength) throw new RangeError(tooLong)

  try {
    return parseLoosely(text, check)
  } catch (error) {
    throw blameUnusualSpace(text, error as Error) ?? error
  }
}

function parseLoosely(text: string, check?: Check): unknown {
  try {
    return parseStrictly(text, check)
  } catch (error) {
    if ((error as Error).message !== deficientIndentation) throw error
  }

  const lines = text.split('\n')
  const widths = findMissingIndentation(lines)
  const indented = lines.map((line, index) => indent(line, widths[index]!))

  try {
    return parseStrictly(indented.join('\n'), check)
  } catch (error) {
    const {point} = error as {point?: Point}
    if (point) {
      point.column = Math.max(point.column - widths[point.line - 1]!, 1)
    }
    throw error
  }
}

function parseStrictly(text: string, check?: Check): unknown {
  const {EVENT_ID, parseEvents} = yaml()
  let events: Array<Event> = []

  try {
    // The parser counts the innermost scalars as one or two more levels.
    events = parseEvents(text, {maxDepth: maxDepth + 2})
    const [, root] = events
    const blank =
      !root || (root.type === EVENT_ID.SCALAR && root.valueStart === -1)

    checkOneDocument(text, events)
    checkComments(text, events)
    checkSpaces(text, events)
    checkExpandedSize(text, events)
    check?.(text, events)
    return blank ? {} : construct(text, events)
  } catch (error) {
    throw error instanceof SyntaxError
      ? error
      : toSyntaxError(error, text, events)
  }
}

/** The core schema of YAML 1.2 lacks the merge key, `<<`. */
function construct(source: string, events: Array<Event>): unknown {
  const {CORE_SCHEMA, constructFromEvents, mergeTag} = yaml()
  schema ??= CORE_SCHEMA.withTags(mergeTag)
  const options = {maxTotalMergeKeys: maxLength, schema, source}
  return constructFromEvents(events, options)[0]
}

/** The library's message quotes the surrounding lines, which may contain secrets. */
function toSyntaxError(
  error: unknown,
  text: string,
  events: Array<Event>
): Error {
  if (!(error instanceof yaml().YAMLException) || !error.mark) {
    return new SyntaxError(
      'Expected valid YAML; check its tags (`!`), anchors (`&`) and explicit keys (`?`)'
    )
  }

  if (error.reason.includes('maxDepth')) {
    return errorAt(text, error.mark.position, tooDeep)
  }

  // For this error the library reports the start of the text.
  if (error.reason.includes('complex keys')) {
    const offset = findComplexKey(events)
    return offset === undefined
      ? new SyntaxError(error.reason)
      : errorAt(text, offset, error.reason)
  }

  // A tag in `<…>` can span lines. The reason quotes it, and the mark is at its end.
  const [reason = ''] = error.reason.split('\n')
  const otherLines = error.reason.length - reason.length
  const offset = error.mark.position - (otherLines && otherLines + 1)
  return errorAt(text, Math.max(offset, 0), reason)
}

/**
 * After a colon, only a plain space or a tab ends a key. With any other, the parser
 * fails further on. Return an error for that space if it is the cause of `error`.
 */
function blameUnusualSpace(text: string, error: Error): Error | undefined {
  const {line = 0} = Object(error).point ?? {}
  const upToError = text.split('\n', line).join('\n')
  const match = [...upToError.matchAll(unusualSpaceAfterKey)].at(-1)
  if (!match) return undefined

  const offset = match.index + match[0].length - 1

  try {
    parseLoosely(text.slice(0, offset) + ' ' + text.slice(offset + 1))
  } catch (other) {
    const isSame = Object(other).offset === Object(error).offset
    if (isSame) return undefined
  }

  return spaceError(text, offset)
}
