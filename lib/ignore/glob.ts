// The glob syntax of gitignore: parsing a pattern, and matching one name.
//
// Git compares bytes, so `?` does not match `é`, which is two of them. All
// strings in this folder are byte strings, with one character for each byte.

import {compose, isAscii} from '../fs/unicode.js'

/** A bracket expression such as `[!a-z]`, or `?`. */
interface ByteSet {
  readonly negated: boolean
  /** Pairs of characters: the first and the last byte of each range. */
  readonly ranges: string
}

/** A literal byte, a set, or `*`. */
export type Token = ByteSet | number | '*'

/** The part of a pattern between two slashes. */
export interface Segment {
  readonly source: string
  readonly tokens: ReadonlyArray<Token>
}

export const star: Segment = {source: '*', tokens: ['*']}

const anyByte: ByteSet = {negated: true, ranges: ''}

const characterClasses: Readonly<Record<string, string>> = {
  '[:alnum:]': '09AZaz',
  '[:alpha:]': 'AZaz',
  '[:blank:]': '\t\t  ',
  '[:cntrl:]': '\0\x1F\x7F\x7F',
  '[:digit:]': '09',
  '[:graph:]': '!~',
  '[:lower:]': 'az',
  '[:print:]': ' ~',
  '[:punct:]': '!/:@[`{~',
  '[:space:]': '\t\n\r\r  ',
  '[:upper:]': 'AZ',
  '[:xdigit:]': '09AFaf'
}

export function toByteString(text: string): string {
  return isAscii(text) ? text : Buffer.from(text).toString('latin1')
}

/** Which differences between a rule and a name do not count. */
export interface Folding {
  /** Which letters match in either case. Git's `core.ignoreCase` only knows those of ASCII. */
  readonly letterCase: 'ascii' | 'none' | 'unicode'
  /** Whether the composed and the decomposed form of a letter match. */
  readonly composes: boolean
}

/** Turn text into a byte string without those differences. */
export function toFoldedBytes(
  text: string,
  {composes, letterCase}: Folding
): string {
  if (isAscii(text)) return letterCase === 'none' ? text : text.toLowerCase()
  let folded = composes ? compose(text) : text

  if (letterCase === 'ascii') {
    folded = folded.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
  } else if (letterCase === 'unicode') {
    // The Greek sigma has two small forms.
    folded = folded.toLowerCase().replaceAll('ς', 'σ')
  }

  return toByteString(folded)
}

export function isGlobstar({source}: Segment): boolean {
  return /^\*{2,}$/.test(source)
}

/** Returns `undefined` for a malformed pattern, which in git matches nothing. */
export function parseGlob(pattern: string): Array<Segment> | undefined {
  const segments: Array<Segment> = []
  let tokens: Array<Token> = []
  let start = 0

  for (let at = 0; at < pattern.length; at++) {
    const end = at
    const isEscaped = pattern[at] === '\\'
    const character = pattern[isEscaped ? ++at : at]
    if (character === undefined) return undefined

    if (character === '/') {
      const segment = {source: pattern.slice(start, end), tokens}
      // No name is empty.
      if (tokens.length === 0) return undefined
      // Before an escaped slash, `**` matches one directory or more.
      if (isEscaped && isGlobstar(segment)) segments.push(star)
      segments.push(segment)
      tokens = []
      start = at + 1
    } else if (isEscaped || !'*?['.includes(character)) {
      tokens.push(character.charCodeAt(0))
    } else if (character === '[') {
      const bracket = parseBracket(pattern, at + 1)
      if (!bracket) return undefined
      tokens.push(bracket.set)
      at = bracket.end
    } else {
      tokens.push(character === '*' ? '*' : anyByte)
    }
  }

  return [...segments, {source: pattern.slice(start), tokens}]
}

/** `start` is the index after the `[`, and `end` is the index of the `]`. */
function parseBracket(
  pattern: string,
  start: number
): {set: ByteSet; end: number} | undefined {
  // A byte or a range of bytes, each maybe escaped.
  const item = /\\?(.)(?:-(?!\])\\?(.))?/sy
  const negated = pattern[start] === '!' || pattern[start] === '^'
  let at = negated ? start + 1 : start
  let nextClose = -1
  let ranges = ''

  // A `]` in the first place is an ordinary member.
  do {
    if (nextClose <= at) nextClose = pattern.indexOf(']', at + 1)
    if (nextClose === -1) return undefined

    // A class such as `[:upper:]`.
    if (
      pattern.startsWith('[:', at) &&
      nextClose > at + 2 &&
      pattern[nextClose - 1] === ':'
    ) {
      const members = characterClasses[pattern.slice(at, nextClose + 1)]
      if (!members) return undefined
      ranges += members
      at = nextClose + 1
    } else {
      item.lastIndex = at
      const [, first = '', last = first] = item.exec(pattern) as RegExpExecArray
      // A backwards range such as `[z-a]` contains its first byte alone.
      ranges += first + (last < first ? first : last)
      at = item.lastIndex
    }
  } while (pattern[at] !== ']')

  return {set: {negated, ranges}, end: at}
}

/**
 * Whether a name matches. After a mismatch only the last `*` has to take more
 * bytes, so the time is at most the product of the two lengths.
 */
export function matchesGlob(
  tokens: ReadonlyArray<Token>,
  name: string
): boolean {
  let token = 0
  let at = 0
  let tokenAfterStar = -1
  let starEnd = 0

  while (at < name.length) {
    const next = tokens[token]

    if (next === '*') {
      tokenAfterStar = ++token
      starEnd = at
    } else if (next !== undefined && matchesByte(next, name.charCodeAt(at))) {
      token++
      at++
    } else if (tokenAfterStar === -1) {
      return false
    } else {
      token = tokenAfterStar
      at = ++starEnd
    }
  }

  while (tokens[token] === '*') token++
  return token === tokens.length
}

function matchesByte(token: ByteSet | number, byte: number): boolean {
  if (typeof token === 'number') return token === byte
  const {negated, ranges} = token

  for (let at = 0; at < ranges.length; at += 2) {
    if (byte >= ranges.charCodeAt(at) && byte <= ranges.charCodeAt(at + 1)) {
      return !negated
    }
  }

  return negated
}
