// The rules of one ignore file, as a trie of path segments.
//
// The rule `docs/*.md` is the edge `docs` followed by the edge `*.md`. A `**` is
// a node that stays active in all directories below it, and a rule without a
// slash starts with one. A walk keeps the nodes that are active in its current
// directory. So it only ever matches one name, however deep that directory is.

import {isAscii} from '../fs/unicode.js'
import {isGlobstar, parseGlob, star, toFoldedBytes} from './glob.js'
import type {Folding, Segment} from './glob.js'
import {GlobMap} from './glob-map.js'
import type {Line} from './lines.js'

/** A rule whose `negated` is true starts with `!`, and includes a path again. */
export interface Rule {
  readonly line: number
  /** The rule as it is written, as a byte string. */
  readonly source: string
  readonly negated: boolean
}

export class RuleNode {
  children: GlobMap<RuleNode> | undefined
  /** The node for a `**` after this one. */
  globstar: RuleNode | undefined
  readonly isGlobstar: boolean
  /** The last rule that ends here and applies to a file, and the same for a directory. */
  forFile: Rule | undefined
  forDirectory: Rule | undefined

  constructor(isGlobstar = false) {
    this.isGlobstar = isGlobstar
  }
}

/** The nodes of one trie that are active in one directory. */
export type ActiveNodes = ReadonlyArray<RuleNode>

const globstar: Segment = {source: '**', tokens: []}

/** In bytes. A rule that is parsed takes about 100 times its length in memory. */
export const maxRuleLength = 1_048_576 // 1 MiB

/** `lines` are byte strings. Returns the nodes for the directory of the file. */
export function parseRules(
  lines: Iterable<Line>,
  folding: Folding,
  isOption: boolean
): ActiveNodes {
  const root = new RuleNode()

  for (const {number, text} of lines) {
    if (text.startsWith('#')) continue
    const source = trimTrailingSpaces(text)
    const negated = source.startsWith('!')
    const onlyDirectories = source.endsWith('/')

    // Three stars mean the same as more, also if the first is escaped.
    const pattern = source
      .slice(negated ? 1 : 0, onlyDirectories ? -1 : undefined)
      .replace(/\*{4,}/g, '***')

    if (pattern.length > maxRuleLength) {
      throw new RangeError(`the rule on line ${number} is longer than 1 MiB`)
    }

    // In an ignore file, as in git, `./drafts` matches nothing.
    const anchored = isOption ? pattern.replace(/^(?:\.\/)+/, '/') : pattern
    const segments = toSegments(foldPattern(anchored, folding))
    if (!segments) continue
    let node = root

    for (const segment of segments) node = addSegment(node, segment)

    node.forDirectory = {line: number, negated, source}
    if (!onlyDirectories) node.forFile = node.forDirectory
  }

  return withGlobstars([root])
}

export function ruleText({source}: Rule): string {
  return toText(source)
}

function toText(bytes: string): string {
  return isAscii(bytes) ? bytes : Buffer.from(bytes, 'latin1').toString()
}

/** The last rule that matches an entry of the directory, if any does. `name` is a byte string. */
export function findRule(
  active: ActiveNodes,
  name: string,
  isDirectory: boolean
): Rule | undefined {
  let last: Rule | undefined

  for (const node of matchChildren(active, name)) {
    const rule = isDirectory ? node.forDirectory : node.forFile
    if (rule && (!last || rule.line > last.line)) last = rule
  }

  return last
}

/** The nodes that are active in a subdirectory. */
export function descend(active: ActiveNodes, name: string): ActiveNodes {
  const staying = active.filter((node) => node.isGlobstar)
  return withGlobstars([...staying, ...matchChildren(active, name)])
}

function matchChildren(active: ActiveNodes, name: string): Array<RuleNode> {
  const matches: Array<RuleNode> = []
  for (const node of active) node.children?.collectMatches(name, matches)
  return matches
}

/** A `**` also matches no directory at all. Nodes without children are dropped. */
function withGlobstars(nodes: ActiveNodes): ActiveNodes {
  const all = new Set(nodes)
  for (const node of all) if (node.globstar) all.add(node.globstar)
  return [...all].filter((node) => node.children)
}

function toSegments(pattern: string): Array<Segment> | undefined {
  const segments = parseGlob(pattern.replace(/^\//, ''))
  if (!segments) return undefined
  if (!pattern.includes('/')) segments.unshift(globstar)
  // `a/**` matches all that is in `a`, but not `a` itself.
  if (isGlobstar(segments.at(-1) as Segment)) segments.push(star)
  return segments
}

function addSegment(node: RuleNode, segment: Segment): RuleNode {
  if (isGlobstar(segment)) {
    return node.isGlobstar ? node : (node.globstar ??= new RuleNode(true))
  }

  node.children ??= new GlobMap()
  return node.children.getOrCreate(segment, () => new RuleNode())
}

/** Names are compared in lower case, so a class of capitals has to become one of small letters. */
function foldPattern(pattern: string, folding: Folding): string {
  const folded = toFoldedBytes(toText(pattern), folding)
  if (folding.letterCase === 'none') return folded
  return folded.replaceAll('[:upper:]', '[:lower:]')
}

/** A space after an odd number of backslashes is escaped, and stays. */
function trimTrailingSpaces(pattern: string): string {
  let end = pattern.length
  while (pattern[end - 1] === ' ') end--
  let backslashes = 0
  while (pattern[end - 1 - backslashes] === '\\') backslashes++
  return pattern.slice(0, end + (backslashes % 2))
}
