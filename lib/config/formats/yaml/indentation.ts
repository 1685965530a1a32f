// YAML 1.2 wants every line of a `[…]`, `{…}` or quoted string to be indented more
// than its key. Many real configs are not: cosmiconfig accepts that, and remark-cli
// does for the closing bracket. White space at the start of such a line has no
// meaning, so this adds some.
//
// The parser finds the lines. It reports the first as "deficient indentation". With
// that line and all after it indented, it reports the first line after the closing
// bracket as indented too far. The next search starts there, so the time is linear.

import {yaml} from '#parsers'
import {maxDepth, maxLength} from '../errors.js'

interface LineError {
  readonly line: number
  readonly reason: string
  /** Whether it is at the first character after the indentation. */
  readonly isAtStart: boolean
}

/** Bounds the work for a text with a very wide indentation. */
const maxParsedLength = /* @__PURE__ */ (() => 16 * maxLength)()
const indentedTooFar = /^(?:bad indentation|end of the stream or)/

export const deficientIndentation = 'deficient indentation'

/** Returns the number of spaces to add to each line. */
export function findMissingIndentation(
  lines: ReadonlyArray<string>
): Array<number> {
  const widths = lines.map(() => 0)
  let parsedLength = 0

  for (let start = 0, first; (first = findError(start));) {
    // A part of a document is invalid where it ends a block that began before it.
    if (first.reason !== deficientIndentation) {
      start = Math.max(first.line, start + 1)
      continue
    }

    const width = widestIndentation(lines.slice(start, first.line)) + 1
    const next = findError(start, first.line, width)
    if (parsedLength > maxParsedLength) break

    if (!next?.isAtStart || !indentedTooFar.test(next.reason)) {
      // The text ends here, or it has an error that the caller will report.
      return widths.fill(width, first.line, next && next.line + 1)
    }

    widths.fill(width, first.line, next.line)
    start = Math.max(next.line, start + 1)
  }

  return widths

  /** Parse twice as many lines from `start` each time, until there is an error. */
  function findError(
    start: number,
    indentFrom = Infinity,
    width = 0
  ): LineError | undefined {
    for (let count = 8; start < lines.length; count *= 2) {
      parsedLength += count * width
      if (parsedLength > maxParsedLength) return undefined

      const part = lines
        .slice(start, start + count)
        .map((line, index) =>
          start + index < indentFrom ? line : indent(line, width)
        )
      const error = parse(part)

      // An error after the last line only says that the part is incomplete.
      if (error && error.line < part.length) {
        return {...error, line: start + error.line}
      }

      if (start + count >= lines.length) break
    }
  }
}

export function indent(line: string, width: number): string {
  return line && ' '.repeat(width) + line
}

function parse(lines: ReadonlyArray<string>): LineError | undefined {
  const text = lines.join('\n') + '\n'

  try {
    yaml().parseEvents(text, {maxDepth: maxDepth + 2})
  } catch (error) {
    const {mark = {line: 0, column: 0}, reason} = Object(error)
    const before = lines[mark.line]?.slice(0, mark.column)
    return {line: mark.line, reason, isAtStart: before?.trim() === ''}
  }
}

/** The indicators of lists and of explicit keys count as indentation too. */
function widestIndentation(lines: ReadonlyArray<string>): number {
  return lines.reduce(
    (widest, line) => Math.max(widest, line.search(/[^ ?:-]|$/)),
    0
  )
}
