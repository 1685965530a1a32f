// From the bytes of a config to text, whichever way it was saved.

/**
 * Decode UTF-8, or UTF-16 that has a byte-order mark. Marks are dropped and
 * lines end in `\n`, so that parsers see the same text for all forms.
 */
export function decode(bytes: Uint8Array): string {
  const [first, second] = bytes
  let encoding = 'UTF-8'
  if (first === 0xff && second === 0xfe) encoding = 'UTF-16LE'
  if (first === 0xfe && second === 0xff) encoding = 'UTF-16BE'

  // A zero is valid in all of them, but only turns up in a wrong guess.
  const loose = new TextDecoder(encoding).decode(bytes)

  if (loose.includes('\0')) {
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
    const before = tidy(loose.slice(0, loose.indexOf('\uFFFD')))
    throw Object.assign(error, {point: pointAfter(before)})
  }

  return tidy(loose)
}

export interface Point {
  line: number
  column: number
}

/** The point at the end of some text. */
export function pointAfter(text: string): Point {
  return {
    line: text.split('\n').length,
    column: text.length - text.lastIndexOf('\n')
  }
}

function tidy(text: string): string {
  return text
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, (end) =>
      '\n'.repeat(end.endsWith('\n') ? 1 : end.length)
    )
}
