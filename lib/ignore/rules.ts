// The rules of one ignore file, as a trie of path segments.
//
// The rule `docs/*.md` is the edge `docs` followed by the edge `*.md`. A `**` is
// a node that stays active in all directories below it, and a rule without a
// slash starts with one. A walk keeps the nodes that are active in its current
// directory. So it only ever matches one name, however deep that directory is.

import type {IgnoreRule} from '../walk/plan.js'
import {GlobMap} from './glob-map.js'
import {parseGlob, toByteString} from './glob.js'
import type {Segment} from './glob.js'

/** A rule whose `negated` is true starts with `!`, and includes a path again. */
export interface Rule extends IgnoreRule {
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
const star: Segment = {source: '*', tokens: ['*']}

/** `lines` are byte strings. Returns the nodes for the directory of the file. */
export function parseRules(
  lines: ReadonlyArray<string>,
  file: string | undefined
): ActiveNodes {
  const root = new RuleNode()

  for (const [index, line] of lines.entries()) {
    if (line === '' || line.startsWith('#')) continue
    const negated = line.startsWith('!')
    let pattern = trimTrailingSpaces(negated ? line.slice(1) : line)
    const onlyDirectories = pattern.endsWith('/')
    if (onlyDirectories) pattern = pattern.slice(0, -1)

    const segments = toSegments(pattern)
    if (!segments) continue

    const node = segments.reduce(addSegment, root)
    const text = Buffer.from(line, 'latin1').toString()
    node.forDirectory = {file, line: index + 1, negated, text}
    if (!onlyDirectories) node.forFile = node.forDirectory
  }

  return withGlobstars([root])
}

/** The last rule that matches an entry of the directory, if any does. */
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
  const bytes = toByteString(name)
  const matches: Array<RuleNode> = []
  for (const node of active) node.children?.collectMatches(bytes, matches)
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

function isGlobstar({source}: Segment): boolean {
  return /^\*{2,}$/.test(source)
}

/** A space after an odd number of backslashes is escaped, and stays. */
function trimTrailingSpaces(pattern: string): string {
  let end = pattern.length
  while (pattern[end - 1] === ' ') end--
  let backslashes = 0
  while (pattern[end - 1 - backslashes] === '\\') backslashes++
  return pattern.slice(0, end + (backslashes % 2))
}
