// Decoding a text file, whichever encoding and line endings it was saved with.

/** A position in a text. Both numbers start at 1. */
export interface Point {
  line: number
  column: number
}

/** UTF-16 if the bytes start with its byte-order mark, and otherwise UTF-8. */
export function detectEncoding([first, second]: Uint8Array):
  'UTF-16BE' | 'UTF-16LE' | 'UTF-8' {
  if (first === 0xff && second === 0xfe) return 'UTF-16LE'
  return first === 0xfe && second === 0xff ? 'UTF-16BE' : 'UTF-8'
}

/**
 * Decode a file, or throw if it is not valid in its encoding. Byte-order marks
 * are removed and all lines end in `\n`, so parsers get the same text however
 * the file was saved.
 */
export function decode(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes)
  const text = new TextDecoder(encoding).decode(bytes)

  // NUL is valid in these encodings, but in practice it means a wrong guess.
  if (text.includes('\0')) {
    throw new Error(
      'it has NUL bytes, so its encoding may be UTF-32, or UTF-16 without a byte-order mark; save it as UTF-8'
    )
  }

  try {
    new TextDecoder(encoding, {fatal: true}).decode(bytes)
  } catch {
    const guess =
      encoding === 'UTF-8' ? ' (it may be Latin-1 or another code page)' : ''
    const error = new Error(
      `its encoding is not valid ${encoding}${guess}; save it as UTF-8`
    )
    const valid = normalize(text.slice(0, text.indexOf('\uFFFD')))
    throw Object.assign(error, {point: pointAfter(valid)})
  }

  return normalize(text)
}

/** The position just after the end of a text. */
export function pointAfter(text: string): Point {
  return {
    line: text.split('\n').length,
    column: text.length - text.lastIndexOf('\n')
  }
}

function normalize(text: string): string {
  return text
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, (end) =>
      '\n'.repeat(end.endsWith('\n') ? 1 : end.length)
    )
}
