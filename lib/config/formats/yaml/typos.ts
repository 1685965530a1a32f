// Checks for documents that are valid YAML, but not what their author meant.

import type {Event, ScalarEvent} from 'js-yaml'
import {yaml} from '#parsers'
import {errorAt} from '../errors.js'

/** A node of a document, and where it stands. */
interface Node {
  readonly event: Event
  readonly role: 'item' | 'key' | 'value'
  /** The key of the nearest mapping that has this node in a value. */
  readonly key: Event | undefined
}

const jsonLiteral =
  /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[Ee][+-]?\d+)?)$/

/** The start of a line, up to a colon and a space that is not U+0020. */
export const unusualSpaceAfterKey: RegExp = /* @__PURE__ */ new RegExp(
  '^[^\\n#:]+:(?! )\\p{Zs}',
  'gmu'
)

export function spaceError(text: string, offset: number): Error {
  const code = text.charCodeAt(offset).toString(16).toUpperCase()
  const name = code === 'A0' ? 'a no-break space' : 'another kind of space'
  const reason = `Expected a plain space after ':', got ${name} (U+${code.padStart(4, '0')})`
  return errorAt(text, offset, reason)
}

/** With such a space, a line that was meant as a key and a value is one string. */
export function checkSpaces(text: string, events: Array<Event>): void {
  const offsets = new Map<number, number>()

  for (const {0: match, index} of text.matchAll(unusualSpaceAfterKey)) {
    const key = match.trimStart()
    const end = index + match.length
    if (/^[\w$.-]+:/.test(key)) offsets.set(end - key.length, end - 1)
  }

  for (const {event, role} of offsets.size > 0 ? nodes(events) : []) {
    if (role === 'key' || !isScalar(event, yaml().SCALAR_STYLE.PLAIN)) continue
    const offset = offsets.get(event.valueStart)
    if (offset) throw spaceError(text, offset)
  }
}

export function checkOneDocument(text: string, events: Array<Event>): void {
  const {DOCUMENT} = yaml().EVENT_ID
  const [first, second] = events.filter((event) => event.type === DOCUMENT)
  if (!first || !second) return

  const markers = [...text.matchAll(/^\uFEFF*(?:---|\.\.\.)(?!\S)/gm)]
  const index = markers[Number(first.explicitStart)]?.index ?? text.length
  throw errorAt(text, index, 'Expected one document, got a second')
}

/**
 * In a document that looks like JSON, the author meant `// note` as a comment, but
 * YAML reads it as text. Throw rather than return a wrong value.
 */
export function checkComments(text: string, events: Array<Event>): void {
  const {COLLECTION_STYLE, EVENT_ID, SCALAR_STYLE} = yaml()
  const [, root] = events
  if (!root || !('start' in root) || root.style !== COLLECTION_STYLE.FLOW) {
    return
  }

  for (const event of events) {
    if (event.type !== EVENT_ID.SCALAR) continue
    if (event.style !== SCALAR_STYLE.PLAIN) continue
    const scalar = text.slice(event.valueStart, event.valueEnd)
    const index = scalar.search(/(?<!\S)\/[/*]/)
    if (index === -1) continue

    const reason =
      'Expected `#` to start a comment in YAML, or quotes around this'
    throw errorAt(text, event.valueStart + index, reason)
  }
}

/**
 * For a document that could be meant as JSON. YAML reads most typos in JSON as
 * strings or as missing values: `"a": tru`, `"a":`, `a": 1` and `a:1`. Throw for those.
 */
export function checkJsonTypos(text: string, events: Array<Event>): void {
  const {DOUBLE_QUOTED, PLAIN} = yaml().SCALAR_STYLE

  for (const {event, key, role} of nodes(events)) {
    if (!isScalar(event, PLAIN)) continue

    if (event.valueStart === -1) {
      const offset = Object(key).valueEnd ?? 0
      throw errorAt(text, offset, "Expected ': ' and a value after this key")
    }

    const scalar = text.slice(event.valueStart, event.valueEnd)
    const isTypo =
      role === 'key'
        ? scalar.includes('"')
        : isScalar(key, DOUBLE_QUOTED) && !jsonLiteral.test(scalar)

    if (isTypo) {
      const token = scalar.slice(0, 40).split('\n')[0]
      throw errorAt(text, event.valueStart, `Expected JSON, got \`${token}\``)
    }
  }
}

/** The offset of the first key that is a list or a mapping, as in `{{name}}`. */
export function findComplexKey(events: Array<Event>): number | undefined {
  for (const {event, role} of nodes(events)) {
    if (role === 'key' && 'start' in event) return event.start
  }
}

function isScalar(
  event: Event | undefined,
  style: number
): event is ScalarEvent {
  return event?.type === yaml().EVENT_ID.SCALAR && event.style === style
}

function* nodes(events: Array<Event>): Generator<Node> {
  const {DOCUMENT, MAPPING, POP} = yaml().EVENT_ID
  // For each open collection: the role of its next child, and the current key.
  const open: Array<{role: Node['role']; key: Event | undefined}> = []

  for (const event of events) {
    if (event.type === POP) {
      open.pop()
      continue
    }

    const container = open.at(-1)

    if (container) {
      if (container.role === 'key') container.key = event
      yield {event, ...container}
      if (container.role === 'key') container.role = 'value'
      else if (container.role === 'value') container.role = 'key'
    }

    if (event.type === DOCUMENT || 'start' in event) {
      open.push({
        role: event.type === MAPPING ? 'key' : 'item',
        key: container?.key
      })
    }
  }
}
