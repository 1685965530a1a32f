import type {Kind} from '../fs/disk.js'
import {basename, fold, parent} from '../fs/paths.js'

export interface PathNode {
  readonly path: string
  readonly parent: PathNode | undefined
  /** By folded name, as one place may have been spelled in several ways. */
  children: Map<string, Array<PathNode>> | undefined
  /** What it is itself, once that is known. */
  kind: Kind | 'absent' | undefined
}

/** Paths as a tree, to find those that a change touches without seeing all. */
export class PathTree {
  readonly #nodes = new Map<string, PathNode>()
  /** Holds the roots of the volumes. */
  readonly #top: PathNode = createNode('', undefined)
  /** Nodes that something was reached through, and that may be links. */
  readonly suspects: Set<PathNode> = new Set()
  /** The directory of the last change, which is not behind a link. */
  lastChanged: string | undefined

  get(path: string): PathNode | undefined {
    return this.#nodes.get(path)
  }

  /** Add a path; `followed` if what it leads to matters, should it be a link. */
  add(path: string, followed: boolean): void {
    const missing: Array<string> = []
    let above: string | undefined = path
    let known: PathNode | undefined

    while (above !== undefined && !(known = this.#nodes.get(above))) {
      missing.push(above)
      above = parent(above)
    }

    let node = known ?? this.#top
    for (const each of missing.reverse()) node = this.#addChild(node, each)
    if (followed) this.#follow(node)
  }

  /** Note what a path is, which saves `invalidate` a look at the disk. */
  learn(path: string, kind: Kind | 'absent'): void {
    const node = this.#nodes.get(path)
    if (!node || node.kind === 'link') return
    node.kind = kind
    if (kind !== 'link') this.suspects.delete(node)
  }

  /** The nodes of all spellings of a path, and those of the directories above. */
  find(path: string): {above: Array<PathNode>; at: Array<PathNode>} {
    const names: Array<string> = []
    const above: Array<PathNode> = []
    let at = [this.#top]

    for (let each: string | undefined = path; each; each = parent(each)) {
      names.push(toKey(each))
    }

    for (const name of names.reverse()) {
      const below: Array<PathNode> = []

      for (const node of at) {
        if (node !== this.#top) above.push(node)
        for (const child of node.children?.get(name) ?? []) below.push(child)
      }

      at = below
    }

    return {above, at}
  }

  /** Remove a node and all below it, and give them. */
  remove(node: PathNode): Array<PathNode> {
    const siblings = node.parent?.children as Map<string, Array<PathNode>>
    const key = toKey(node.path)
    const others = siblings.get(key)?.filter((each) => each !== node)
    if (others?.length) siblings.set(key, others)
    else siblings.delete(key)

    const removed = [node]

    for (const each of removed) {
      this.#nodes.delete(each.path)
      this.suspects.delete(each)
      for (const twins of each.children?.values() ?? []) removed.push(...twins)
    }

    return removed
  }

  #addChild(above: PathNode, path: string): PathNode {
    const node = createNode(path, above)
    const key = toKey(path)
    above.children ??= new Map()
    above.children.set(key, [...(above.children.get(key) ?? []), node])
    this.#nodes.set(path, node)
    if (above !== this.#top) this.#follow(above)
    return node
  }

  #follow(node: PathNode): void {
    if (node.kind === undefined || node.kind === 'link') this.suspects.add(node)
  }
}

function createNode(path: string, above: PathNode | undefined): PathNode {
  return {path, parent: above, children: undefined, kind: undefined}
}

function toKey(path: string): string {
  return fold(basename(path) || path)
}
