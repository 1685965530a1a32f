// Limiting the size and depth that a YAML document has with its aliases expanded.

import type {Event} from 'js-yaml'
import {yaml} from '#parsers'
import {errorAt, maxDepth, maxLength, tooDeep, tooLong} from '../errors.js'

/** The size of a node with its aliases expanded. */
interface ExpandedSize {
  length: number
  depth: number
  complete: boolean
}

/**
 * Reject the "billion laughs" pattern: aliases are cheap to parse, but can expand
 * to a huge value for whoever traverses or copies it.
 */
export function checkExpandedSize(text: string, events: Array<Event>): void {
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
