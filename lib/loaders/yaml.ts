import type {Event} from 'js-yaml'
import {yaml} from '#parsers'
import {errorAt, maxDepth, maxLength, tooDeep, tooLong} from './limits.js'

/** How large a node is once its aliases are spelled out. */
interface Extent {
  length: number
  depth: number
  complete: boolean
}

/** One document of YAML 1.2. */
export function parseYaml(text: string): unknown {
  if (text.length > maxLength) throw new RangeError(tooLong)
  const {EVENT_ID, YAMLException, constructFromEvents, parseEvents} = yaml()

  try {
    // The parser also counts the scalars at the bottom as a level, or two.
    const events = parseEvents(text, {maxDepth: maxDepth + 2})
    const [, root] = events
    const blank =
      !root || (root.type === EVENT_ID.SCALAR && root.valueStart === -1)

    checkOneDocument(text, events)
    checkComments(text, events)
    checkExtent(text, events)
    return blank ? {} : constructFromEvents(events, {source: text})[0]
  } catch (error) {
    // Its message quotes the lines around the fault, which may hold secrets.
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

/** In a document that is written like JSON, `// note` is meant as a comment. */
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

/** Aliases cost nothing to parse, but whoever goes through the value pays. */
function checkExtent(text: string, events: Array<Event>): void {
  const {ALIAS, DOCUMENT, POP, SCALAR} = yaml().EVENT_ID
  const anchors = new Map<string, Extent>()
  const open: Array<Extent> = []
  let added = 0

  for (const event of events) {
    if (event.type === DOCUMENT) continue

    if (event.type === POP) {
      const extent = open.pop()
      if (extent) add(extent)
      continue
    }

    const anchor = text.slice(event.anchorStart, event.anchorEnd)

    if (event.type === ALIAS) {
      // The parser has the better words for an unknown alias.
      const extent = anchors.get(anchor)
      if (extent) repeat(extent, event.anchorStart - 1)
      continue
    }

    const extent = {length: 1, depth: 0, complete: false}
    if (anchor) anchors.set(anchor, extent)

    if (event.type === SCALAR) {
      extent.length += event.valueEnd - event.valueStart
      add(extent)
    } else {
      extent.depth = 1
      if (open.push(extent) > maxDepth) {
        throw errorAt(text, event.start, tooDeep)
      }
    }
  }

  function repeat(extent: Extent, offset: number): void {
    const refuse = (reason: string) => errorAt(text, offset, reason)
    if (!extent.complete) throw refuse('its aliases form a circle')

    added += extent.length
    const spelled = 'with its aliases spelled out, '
    if (text.length + added > maxLength) throw refuse(spelled + tooLong)
    if (open.length + extent.depth > maxDepth) throw refuse(spelled + tooDeep)
    add(extent)
  }

  function add(extent: Extent): void {
    extent.complete = true
    const holder = open.at(-1)
    if (!holder) return
    holder.length += extent.length
    holder.depth = Math.max(holder.depth, extent.depth + 1)
  }
}
