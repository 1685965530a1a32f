// The paths of a watcher as a tree, so that an event costs only as much as what
// is at or below its path.

import type {Stats} from 'node:fs'
import {basename, foldName, parent as parentOf} from '../../fs/paths.js'
import type {PathState} from './path-state.js'

export interface WatchNode {
  readonly path: string
  readonly parent: WatchNode | undefined
  /** By folded name. One file can have several nodes, such as `a` and `A`. */
  children?: Map<string, Array<WatchNode>>
  /** Set for a path that was added, and not for one that only leads to others. */
  state?: PathState | undefined
  /** Set for a directory whose entries are watched: its stats, and whether the next change will show in them. */
  listing?: {readonly stats: Stats | undefined; isSettled: boolean} | undefined
  /** Set for a directory that should have a watcher. It has none while it is missing. */
  watching?: {readonly identity: string; stop?: (() => void) | undefined}
  /** Whether a watcher of this directory has failed, and its replacement is still starting. */
  hasFailed?: boolean
}

export class WatchTree {
  readonly nodes: Map<string, WatchNode> = new Map()

  /** The node of a path, which is created along with those of its ancestors. */
  add(file: string): WatchNode {
    let node = this.nodes.get(file)
    if (node) return node

    const above = parentOf(file)
    const parent = above === undefined ? undefined : this.add(above)
    node = {path: file, parent}
    this.nodes.set(file, node)

    if (parent) {
      const name = basename(file)
      parent.children ??= new Map()
      parent.children.set(foldName(name), [
        ...childrenNamed(parent, name),
        node
      ])
    }

    return node
  }

  /** Remove a node that has no children. */
  remove(node: WatchNode): void {
    const {parent} = node
    this.nodes.delete(node.path)
    if (!parent) return

    const name = basename(node.path)
    const others = childrenNamed(parent, name).filter((each) => each !== node)
    if (others.length > 0) parent.children?.set(foldName(name), others)
    else parent.children?.delete(foldName(name))
  }
}

export function childrenOf({children}: WatchNode): Array<WatchNode> {
  return [...(children?.values() ?? [])].flat()
}

/** In any letter case: an event has the name as it is on the disk, and a plugin may not. */
export function childrenNamed(
  {children}: WatchNode,
  name: string
): ReadonlyArray<WatchNode> {
  return children?.get(foldName(name)) ?? []
}
