// Turning the bytes of a config or of an ignore file into text.

import {isUtf8} from 'node:buffer'
import {legacyHookDecode} from '@exodus/bytes/encoding-lite.js'

/** A position in a text. Both numbers start at 1. */
export interface Point {
  line: number
  column: number
}

/** Decode UTF-8, or what a byte-order mark says. Invalid bytes become U+FFFD. */
export function decode(bytes: Uint8Array): string {
  // A tool that adds a mark may not check for one.
  return legacyHookDecode(bytes).replace(/^\uFEFF+/, '')
}

/** Decode a config, or throw. All lines end in `\n`, so parsers get the same text however it was saved. */
export function decodeConfig(bytes: Uint8Array): string {
  // `\r\r\n` is one line ending that was converted twice. Each lone `\r` is one too.
  const text = decode(bytes).replace(/\r+\n?/g, (end) =>
    '\n'.repeat(end.endsWith('\n') ? 1 : end.length)
  )

  // No config has a NUL. In valid UTF-8, a U+FFFD was written as such.
  // oxlint-disable-next-line no-control-regex
  const offset = text.search(isUtf8(bytes) ? /\0/ : /[\0\uFFFD]/)
  if (offset === -1) return text

  const error = new Error('it is not valid text; save it as UTF-8')
  throw Object.assign(error, {point: pointAfter(text.slice(0, offset))})
}

/** The position just after the end of a text. */
export function pointAfter(text: string): Point {
  return {
    line: text.split('\n').length,
    column: text.length - text.lastIndexOf('\n')
  }
}
