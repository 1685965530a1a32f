// An index of cached paths as a tree. With it, an invalidation finds the
// entries at, below and above a path without going through the whole cache.

import type {FileType} from '../fs/entry.js'
import {basename, foldName, parent} from '../fs/paths.js'

export interface PathNode {
  readonly path: string
  readonly parent: PathNode | undefined
  /** By folded name. One file can have several nodes, such as `a` and `A`. */
  children: Map<string, Array<PathNode>> | undefined
  /** Its type according to `lstat`, if that is known. */
  type: FileType | 'absent' | undefined
}

export class PathTree {
  readonly #nodes = new Map<string, PathNode>()
  /** The parent of the roots of all volumes. */
  readonly #top: PathNode = createNode('', undefined)
  /** Nodes that a cached value was reached through, and that are or may be symlinks. */
  readonly possibleLinks: Set<PathNode> = new Set()
  /**
   * The directory of the last invalidation. Its path is known to have no symlink
   * in it, so a series of changes in one directory checks that path only once.
   */
  directoryWithoutLinks: string | undefined

  get(path: string): PathNode | undefined {
    return this.#nodes.get(path)
  }

  /** Add a path. `followed` means that the cached value came from following it. */
  add(path: string, followed: boolean): void {
    const missing: Array<string> = []
    let ancestor: string | undefined = path
    let existing: PathNode | undefined

    while (ancestor !== undefined && !(existing = this.#nodes.get(ancestor))) {
      missing.push(ancestor)
      ancestor = parent(ancestor)
    }

    let node = existing ?? this.#top
    for (const each of missing.reverse()) node = this.#addChild(node, each)
    if (followed) this.#markFollowed(node)
  }

  /** Record the type of a path, which saves `invalidate` an `lstat`. */
  setType(path: string, type: FileType | 'absent'): void {
    const node = this.#nodes.get(path)
    if (!node || node.type === 'link') return
    node.type = type
    if (type !== 'link') this.possibleLinks.delete(node)
  }

  /** The nodes of a path in all its case variants, and those of its ancestors. */
  find(path: string): {ancestors: Array<PathNode>; nodes: Array<PathNode>} {
    const keys: Array<string> = []
    const ancestors: Array<PathNode> = []
    let nodes = [this.#top]

    for (let each: string | undefined = path; each; each = parent(each)) {
      keys.push(toKey(each))
    }

    for (const key of keys.reverse()) {
      const children: Array<PathNode> = []

      for (const node of nodes) {
        if (node !== this.#top) ancestors.push(node)
        for (const child of node.children?.get(key) ?? []) children.push(child)
      }

      nodes = children
    }

    return {ancestors, nodes}
  }

  /** Remove a node and its descendants, and return them. */
  remove(node: PathNode): Array<PathNode> {
    const siblings = node.parent?.children as Map<string, Array<PathNode>>
    const key = toKey(node.path)
    const others = siblings.get(key)?.filter((each) => each !== node)
    if (others?.length) siblings.set(key, others)
    else siblings.delete(key)

    const removed = [node]

    for (const each of removed) {
      this.#nodes.delete(each.path)
      this.possibleLinks.delete(each)
      for (const nodes of each.children?.values() ?? []) removed.push(...nodes)
    }

    return removed
  }

  #addChild(directory: PathNode, path: string): PathNode {
    const node = createNode(path, directory)
    const key = toKey(path)
    directory.children ??= new Map()
    directory.children.set(key, [...(directory.children.get(key) ?? []), node])
    this.#nodes.set(path, node)
    if (directory !== this.#top) this.#markFollowed(directory)
    return node
  }

  #markFollowed(node: PathNode): void {
    if (!node.type || node.type === 'link') this.possibleLinks.add(node)
  }
}

function createNode(path: string, directory: PathNode | undefined): PathNode {
  return {path, parent: directory, children: undefined, type: undefined}
}

function toKey(path: string): string {
  return foldName(basename(path) || path)
}
