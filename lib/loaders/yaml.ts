// Parsing YAML with js-yaml.

import type {Event} from 'js-yaml'
import {yaml} from '#parsers'
import type {Point} from '../fs/text.js'
import {errorAt, maxDepth, maxLength, tooDeep, tooLong} from './limits.js'
import {checkComments, checkOneDocument, findComplexKey} from './yaml-checks.js'
import {checkExpandedSize} from './yaml-size.js'

/** The text that is parsed, which is the file with some lines indented further. */
interface Source {
  text: string
  /** The number of spaces that were added, by line number. */
  readonly added: Map<number, number>
}

/** Each correction parses the text again. This bounds the characters parsed in all. */
const maxReparsed = 20_000_000

/** Parse one YAML 1.2 document. `check` may throw for more than the usual checks do. */
export function parseYaml(
  text: string,
  check?: (text: string, events: Array<Event>) => void
): unknown {
  if (text.length > maxLength) throw new RangeError(tooLong)
  const {EVENT_ID, constructFromEvents} = yaml()
  const source: Source = {text, added: new Map()}
  let events: Array<Event> = []

  try {
    events = parseWithLooseIndentation(source)
    const [, root] = events
    const blank =
      !root || (root.type === EVENT_ID.SCALAR && root.valueStart === -1)

    checkOneDocument(source.text, events)
    checkComments(source.text, events)
    checkExpandedSize(source.text, events)
    check?.(source.text, events)
    return blank ? {} : constructFromEvents(events, {source: source.text})[0]
  } catch (cause) {
    const error = toSyntaxError(cause, source.text, events)
    const {point} = error as {point?: Point}
    if (point) point.column -= source.added.get(point.line) ?? 0
    throw error
  }
}

/**
 * YAML 1.2 wants every line of a `[…]` or `{…}` to be indented more than its
 * key, even the one with the closing bracket. Many real configs are not, and
 * remark-cli and cosmiconfig accept them. White space at the start of such a
 * line has no meaning, so add some to each line that the parser complains of.
 */
function parseWithLooseIndentation(source: Source): Array<Event> {
  const {YAMLException, parseEvents} = yaml()
  let width: number | undefined

  for (let parsed = 0; ; parsed += source.text.length) {
    const {added, text} = source

    try {
      // The parser counts the innermost scalars as one or two more levels.
      return parseEvents(text, {maxDepth: maxDepth + 2})
    } catch (error) {
      if (
        !(error instanceof YAMLException) ||
        error.reason !== 'deficient indentation' ||
        !error.mark ||
        // At the end of the text, the bracket or the quote was never closed.
        text.slice(error.mark.position).trim() === '' ||
        added.has(error.mark.line + 1) ||
        parsed > maxReparsed
      ) {
        throw error
      }

      const start = text.lastIndexOf('\n', error.mark.position - 1) + 1
      width ??= widestIndentation(text) + 1
      added.set(error.mark.line + 1, width)
      source.text = text.slice(0, start) + ' '.repeat(width) + text.slice(start)
    }
  }
  /* c8 ignore next -- The loop only ends with `return` or `throw`. */
}

/** The indicators of lists and of explicit keys count as indentation too. */
function widestIndentation(text: string): number {
  let widest = 0

  for (const [indentation] of text.matchAll(/^[ ?:-]+/gm)) {
    widest = Math.max(widest, indentation.length)
  }

  return widest
}

/** The library's message quotes the surrounding lines, which may contain secrets. */
function toSyntaxError(
  error: unknown,
  text: string,
  events: Array<Event>
): unknown {
  if (!(error instanceof yaml().YAMLException) || !error.mark) return error
  const reason = error.reason.includes('maxDepth') ? tooDeep : error.reason

  // For this error the library reports the start of the text.
  const offset = reason.includes('complex keys')
    ? findComplexKey(events)
    : error.mark.position

  return offset === undefined
    ? new SyntaxError(reason)
    : errorAt(text, offset, reason)
}
