import type {Event} from 'js-yaml'
import {yaml} from '#parsers'
import {errorAt, maxDepth, maxLength, tooDeep, tooLong} from './limits.js'

/** The size of a node with its aliases expanded. */
interface ExpandedSize {
  length: number
  depth: number
  complete: boolean
}

/** Parse one YAML 1.2 document. */
export function parseYaml(text: string): unknown {
  if (text.length > maxLength) throw new RangeError(tooLong)
  const {EVENT_ID, YAMLException, constructFromEvents, parseEvents} = yaml()

  try {
    // The parser counts the innermost scalars as one or two more levels.
    const events = parseEvents(text, {maxDepth: maxDepth + 2})
    const [, root] = events
    const blank =
      !root || (root.type === EVENT_ID.SCALAR && root.valueStart === -1)

    checkOneDocument(text, events)
    checkComments(text, events)
    checkExpandedSize(text, events)
    return blank ? {} : constructFromEvents(events, {source: text})[0]
  } catch (error) {
    // The library's message quotes the surrounding lines, which may contain secrets.
    if (!(error instanceof YAMLException) || !error.mark) throw error
    const reason = error.reason.includes('maxDepth') ? tooDeep : error.reason
    throw errorAt(text, error.mark.position, reason)
  }
}

function checkOneDocument(text: string, events: Array<Event>): void {
  const {DOCUMENT} = yaml().EVENT_ID
  const [first, second] = events.filter((event) => event.type === DOCUMENT)
  if (!first || !second) return

  const markers = [...text.matchAll(/^(?:---|\.\.\.)(?!\S)/gm)]
  const {index} = markers[Number(first.explicitStart)] as RegExpExecArray
  throw errorAt(text, index, 'Expected one document, got a second')
}

/**
 * In a document that looks like JSON, the author meant `// note` as a comment, but
 * YAML reads it as text. Throw rather than return a wrong value.
 */
function checkComments(text: string, events: Array<Event>): void {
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
 * Reject the "billion laughs" pattern: aliases are cheap to parse, but can expand
 * to a huge value for whoever traverses or copies it.
 */
function checkExpandedSize(text: string, events: Array<Event>): void {
  const {ALIAS, DOCUMENT, POP, SCALAR} = yaml().EVENT_ID
  const anchors = new Map<string, ExpandedSize>()
  const open: Array<ExpandedSize> = []
  let added = 0

  for (const event of events) {
    if (event.type === DOCUMENT) continue

    if (event.type === POP) {
      const size = open.pop()
      if (size) add(size)
      continue
    }

    const anchor = text.slice(event.anchorStart, event.anchorEnd)

    if (event.type === ALIAS) {
      // An unknown alias is left to the library, which reports it.
      const size = anchors.get(anchor)
      if (size) expandAlias(size, event.anchorStart - 1)
      continue
    }

    const size = {length: 1, depth: 0, complete: false}
    if (anchor) anchors.set(anchor, size)

    if (event.type === SCALAR) {
      size.length += event.valueEnd - event.valueStart
      add(size)
    } else {
      size.depth = 1
      if (open.push(size) > maxDepth) {
        throw errorAt(text, event.start, tooDeep)
      }
    }
  }

  function expandAlias(size: ExpandedSize, offset: number): void {
    const refuse = (reason: string) => errorAt(text, offset, reason)
    if (!size.complete) throw refuse('its aliases form a circle')

    added += size.length
    const spelled = 'with its aliases spelled out, '
    if (text.length + added > maxLength) throw refuse(spelled + tooLong)
    if (open.length + size.depth > maxDepth) throw refuse(spelled + tooDeep)
    add(size)
  }

  function add(size: ExpandedSize): void {
    size.complete = true
    const container = open.at(-1)
    if (!container) return
    container.length += size.length
    container.depth = Math.max(container.depth, size.depth + 1)
  }
}
