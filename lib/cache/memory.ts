import type {Disk, Kind} from '../fs/disk.js'
import {isPending} from '../async/task.js'
import type {Awaitable} from '../async/task.js'
import {PathTree} from './path-tree.js'
import type {PathNode} from './path-tree.js'

/** One kind of thing to remember of paths. It fixes the type of the values. */
export interface Key<Value> {
  readonly name: string
  /**
   * What has to change to make a value wrong: the path's own entry, also what
   * that leads to if it is a link, or anything at all.
   */
  readonly dependsOn: 'anything' | 'entry' | 'target'
  /** Whether a value stays. If not, it is only shared while it is under way. */
  readonly keep?: (value: Value) => boolean
  /** How many facts a value counts as. Default: one. */
  readonly weigh?: (value: Value) => number
  /** What a value tells of the path itself. */
  readonly kind?: (value: Value) => Kind | 'absent'
}

/** Who wants a value. */
export type Asker = Pick<Disk, 'signal' | 'sync'>

interface Fact {
  readonly key: Key<never>
  /** Its promise while it is under way, so that callers share that. */
  value: unknown
  weight: number
  /** While it is under way: who started it. */
  asker: Asker | undefined
}

/** Facts by the name of their key and by path, and their total weight. */
class Shelf {
  readonly tables: Map<string, Map<string, Fact>> = new Map()
  weight = 0

  get(name: string, path: string): Fact | undefined {
    return this.tables.get(name)?.get(path)
  }

  set(name: string, path: string, fact: Fact): void {
    let facts = this.tables.get(name)
    if (!facts) this.tables.set(name, (facts = new Map()))
    this.weight += fact.weight - (facts.get(path)?.weight ?? 0)
    facts.set(path, fact)
  }

  delete(name: string, path: string): void {
    const facts = this.tables.get(name)
    const fact = facts?.get(path)
    if (!facts || !fact) return

    this.weight -= fact.weight
    facts.delete(path)
    if (facts.size === 0) this.tables.delete(name)
  }
}

/**
 * Values by key and path, up to a weight of `max`. Past that all is dropped,
 * which costs less to keep track of than the order of use.
 */
export class Memory {
  readonly #max: number
  #tree: PathTree | undefined
  /** What depends on its own path alone. */
  #local = new Shelf()
  /** What depends on anything, and goes as a whole with any change. */
  #derived = new Shelf()
  #changes = 0

  constructor(max = 100_000) {
    this.#max = max
  }

  /** The paths of the local facts. Only changes need it, so the first one makes it. */
  get tree(): PathTree {
    if (this.#tree) return this.#tree
    this.#tree = new PathTree()

    for (const facts of this.#local.tables.values()) {
      for (const [path, fact] of facts) this.#plant(path, fact)
    }

    return this.#tree
  }

  /** What is remembered, or else what `ask` gives. Failures are not kept. */
  recall<Value>(
    key: Key<Value>,
    path: string,
    asker: Asker,
    ask: () => Awaitable<Value>
  ): Awaitable<Value> {
    const known = this.#shelf(key).get(key.name, path)
    if (known && mayShare(known, asker)) return known.value as Awaitable<Value>

    const changes = this.#changes
    const value = ask()
    // A caller's function may have reported a change from within `ask`.
    if (changes !== this.#changes) return value

    if (isPending(value)) this.#await(key, path, value, asker)
    else this.#settle(key, path, value)
    return value
  }

  /** What is remembered or under way, without asking. */
  peek<Value>(key: Key<Value>, path: string): Awaitable<Value> | undefined {
    return this.#shelf(key).get(key.name, path)?.value as Awaitable<Value>
  }

  /** Drop what a change makes wrong: all of `at` and below, and `above` itself. */
  drop(at: ReadonlyArray<PathNode>, above: ReadonlyArray<PathNode> = []): void {
    this.#changes++
    if (this.#derived.weight > 0) this.#derived = new Shelf()
    const gone = at.flatMap((node) => this.tree.remove(node))

    for (const name of this.#local.tables.keys()) {
      for (const {path} of gone) this.#local.delete(name, path)
      for (const {path} of above) this.#local.delete(name, path)
    }

    for (const node of at) this.#prune(node.parent)
    for (const node of above) this.#prune(node)
  }

  clear(): void {
    this.#changes++
    this.#empty()
  }

  #await<Value>(
    key: Key<Value>,
    path: string,
    promise: Promise<Value>,
    asker: Asker
  ): void {
    const fact = {key, value: promise, weight: 1, asker}
    // A fact that was dropped while it was under way has to stay dropped.
    const stands = (): boolean => this.#shelf(key).get(key.name, path) === fact
    this.#set(key, path, fact)

    promise.then(
      (value) => stands() && this.#settle(key, path, value),
      () => stands() && this.#delete(key, path)
    )
  }

  #settle<Value>(key: Key<Value>, path: string, value: Value): void {
    if (key.keep?.(value) === false) return this.#delete(key, path)
    const weight = key.weigh?.(value) ?? 1
    this.#set(key, path, {key, value, weight, asker: undefined})
  }

  #set<Value>(key: Key<Value>, path: string, fact: Fact): void {
    if (fact.weight > this.#max) return this.#delete(key, path)
    this.#shelf(key).set(key.name, path, fact)

    if (this.#local.weight + this.#derived.weight > this.#max) {
      this.#empty()
      this.#shelf(key).set(key.name, path, fact)
    }

    if (key.dependsOn !== 'anything') this.#plant(path, fact)
  }

  #plant(path: string, {asker, key, value}: Fact): void {
    this.#tree?.add(path, key.dependsOn === 'target')
    if (key.kind && !asker) this.#tree?.learn(path, key.kind(value as never))
  }

  #delete<Value>(key: Key<Value>, path: string): void {
    this.#shelf(key).delete(key.name, path)
    this.#prune(this.#tree?.get(path))
  }

  /** Nodes have no weight, so none may stay that leads to no fact. */
  #prune(node: PathNode | undefined): void {
    while (node && this.tree.get(node.path) && !node.children?.size) {
      for (const facts of this.#local.tables.values()) {
        if (facts.has(node.path)) return
      }

      this.tree.remove(node)
      node = node.parent
    }
  }

  #shelf<Value>(key: Key<Value>): Shelf {
    return key.dependsOn === 'anything' ? this.#derived : this.#local
  }

  #empty(): void {
    this.#tree = undefined
    this.#local = new Shelf()
    this.#derived = new Shelf()
  }
}

/** A sync asker cannot wait for the disk, and an aborted one may have hung. */
function mayShare({asker: first}: Fact, asker: Asker): boolean {
  return !first || (!first.signal?.aborted && (first.sync || !asker.sync))
}
