// Splitting an ignore file into lines. As in git, any content is accepted.

export interface Line {
  readonly number: number
  readonly text: string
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
