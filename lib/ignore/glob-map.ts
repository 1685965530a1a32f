// A map whose keys are globs, and which is queried with a name.
//
// A name can only match a glob if it contains the glob's literal text. So each
// glob is indexed by one trigram of that text (three bytes in a row), and a
// query tries only the globs whose trigram is in the name.

import {matchesGlob} from './glob.js'
import type {Segment, Token} from './glob.js'

interface GlobEntry<Value> {
  readonly tokens: ReadonlyArray<Token>
  readonly value: Value
}

export class GlobMap<Value> {
  /** The globs without wildcards or escapes, which match only their own text. */
  #literal: Map<string, Value> | undefined
  /** All other globs, by their source text. */
  #bySource: Map<string, Value> | undefined
  #byTrigram: Map<number, Array<GlobEntry<Value>>> | undefined
  /** The globs without a trigram, such as `*.o`, and the first. Every query tries these. */
  readonly #unindexed: Array<GlobEntry<Value>> = []

  getOrCreate({source, tokens}: Segment, create: () => Value): Value {
    const isLiteral = !/[*?[\\]/.test(source)
    const values = isLiteral
      ? (this.#literal ??= new Map<string, Value>())
      : (this.#bySource ??= new Map<string, Value>())
    let value = values.get(source)

    if (value === undefined) {
      values.set(source, (value = create()))
      if (!isLiteral) this.#listFor(tokens).push({tokens, value})
    }

    return value
  }

  /** Add the value of each glob that matches to `results`, possibly more than once. */
  collectMatches(name: string, results: Array<Value>): void {
    const literal = this.#literal?.get(name)
    if (literal !== undefined) results.push(literal)
    collect(this.#unindexed, name, results)
    if (!this.#byTrigram) return

    for (let at = 0, trigram = 0; at < name.length; at++) {
      trigram = nextTrigram(trigram, name.charCodeAt(at))
      const entries = this.#byTrigram.get(trigram)
      if (entries) collect(entries, name, results)
    }
  }

  /** Choose the trigram that has the fewest globs so far. */
  #listFor(tokens: ReadonlyArray<Token>): Array<GlobEntry<Value>> {
    // Most maps have one glob, for which an index would only take memory.
    if (this.#bySource?.size === 1) return this.#unindexed

    const count = (key: number) => this.#byTrigram?.get(key)?.length ?? 0
    let best: number | undefined
    let trigram = 0
    let literalLength = 0

    for (const token of tokens) {
      literalLength = typeof token === 'number' ? literalLength + 1 : 0
      if (typeof token === 'number') trigram = nextTrigram(trigram, token)
      if (literalLength < 3) continue
      if (best === undefined || count(trigram) <= count(best)) best = trigram
    }

    if (best === undefined) return this.#unindexed
    this.#byTrigram ??= new Map()
    const entries = this.#byTrigram.get(best) ?? []
    this.#byTrigram.set(best, entries)
    return entries
  }
}

/** The last three bytes, as one number. */
function nextTrigram(previous: number, byte: number): number {
  return ((previous & 0xffff) << 8) | byte
}

function collect<Value>(
  entries: ReadonlyArray<GlobEntry<Value>>,
  name: string,
  results: Array<Value>
): void {
  for (const {tokens, value} of entries) {
    if (matchesGlob(tokens, name)) results.push(value)
  }
}
