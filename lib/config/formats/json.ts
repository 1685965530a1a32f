import {jsonc} from '#parsers'
import {errorAt, maxDepth, maxLength, tooDeep, tooLong} from './errors.js'

/** A parsed value can take 30 times the memory of its text. This many fit in a heap of 512 MB, with their copies. */
const maxValues = 1_000_000

/** Error messages, by the name of the parser's error code. */
const reasons: Record<string, string> = {
  CloseBraceExpected: "Expected '}'",
  CloseBracketExpected: "Expected ']'",
  ColonExpected: "Expected ':'",
  CommaExpected: "Expected ','",
  EndOfFileExpected: 'Expected nothing more',
  InvalidCharacter: 'Expected a string without control characters',
  InvalidEscapeCharacter: 'Expected a string with valid escapes',
  InvalidSymbol: 'Expected JSON',
  InvalidUnicode: 'Expected a string with valid escapes',
  PropertyNameExpected: 'Expected a key in double quotes',
  UnexpectedEndOfComment: "Expected a comment that ends in '*/'",
  UnexpectedEndOfNumber: 'Expected a complete number',
  UnexpectedEndOfString: 'Expected a string that ends on its line'
}

/** Parse strict JSON or blank text, without loading a library. Other text gives `undefined`, unless it is too large. */
export function tryStrictJson(text: string): unknown {
  if (text.length > maxLength && countValues(text) > maxValues) {
    throw new RangeError(`${tooLong}, and more than ${maxValues} values`)
  }

  try {
    return JSON.parse(text)
  } catch {
    return text.trim() === '' ? {} : undefined
  }
}

/** Outside strings, a value follows each comma, and each bracket that is not closed at once. */
function countValues(text: string): number {
  let count = 1
  let inString = false

  for (const [token] of text.matchAll(/\\.|[",]|[[{](?!\s*[\]}])/g)) {
    if (token === '"') inString = !inString
    else if (!inString && ++count > maxValues) break
  }

  return count
}

/** Parse JSON that may have comments and trailing commas. */
export function parseJsonc(text: string): unknown {
  if (text.length > maxLength) {
    throw new RangeError(`${tooLong}, and is not strict JSON`)
  }

  const {printParseErrorCode, visit} = jsonc()
  const top: Array<unknown> = []
  const open: Array<object> = [top]
  let key = ''

  // The library's own `parse` continues after errors, and lets the key
  // `__proto__` set a prototype. So build the value from its events.
  visit(
    text,
    {
      onArrayBegin: (offset) => enter([], offset),
      onArrayEnd: () => open.pop(),
      onObjectBegin: (offset) => enter({}, offset),
      onObjectEnd: () => open.pop(),
      onObjectProperty: (name) => (key = name),
      onLiteralValue: add,
      onError(code, offset, length) {
        const reason = reasons[printParseErrorCode(code)] ?? 'Expected a value'
        const token = text.slice(offset, offset + Math.min(length, 40))
        const got = token ? `\`${token.split('\n')[0]}\`` : 'the end of JSON'
        throw errorAt(text, offset, `${reason}, got ${got}`)
      }
    },
    {allowEmptyContent: true, allowTrailingComma: true}
  )

  return top.length > 0 ? top[0] : {}

  function enter(value: object, offset: number): undefined {
    if (open.length > maxDepth) throw errorAt(text, offset, tooDeep)
    add(value)
    open.push(value)
  }

  function add(value: unknown): void {
    const container = open.at(-1)
    const field = {configurable: true, enumerable: true, value, writable: true}
    if (Array.isArray(container)) container.push(value)
    else Object.defineProperty(container, key, field)
  }
}
