// Configs that are made from other files, and so go stale when those change.

import type {CacheKey, PathCache} from '../cache/path-cache.js'

export interface Dependent {
  readonly path: string
  /** The paths that it imports or tried to. While they are not known, any change counts. */
  imports?: ReadonlyArray<string>
}

/** An entry with this key only exists to show whether `invalidate` dropped its path. */
const importKey: CacheKey<boolean> = {name: 'import', dependsOn: 'target'}

export class Dependents {
  readonly #configs: PathCache
  readonly #all = new Set<Dependent>()
  /** Configs whose `parse` or `transform` called the finder. Any change counts for them. */
  readonly #callers = new Set<string>()

  constructor(configs: PathCache) {
    this.#configs = configs
  }

  addCaller(path: string): void {
    this.#callers.add(path)
  }

  /** Call this when a module starts to load, and the function it returns when that ends. */
  addModule(path: string): (imports: ReadonlyArray<string>) => void {
    const dependent: Dependent = {path}
    this.#all.add(dependent)

    return (imports) => {
      dependent.imports = imports
      if (imports.length === 0) this.#all.delete(dependent)

      for (const each of imports.length > 0 ? [path, ...imports] : []) {
        this.#configs.getOrCompute(importKey, each, {sync: true}, () => true)
      }
    }
  }

  /** Call this after the cache of configs has been invalidated. */
  dropStale(): void {
    const configs = this.#configs
    const isDropped = (path: string) => !configs.get(importKey, path)
    const stale = [...this.#callers]
    this.#callers.clear()

    for (const dependent of this.#all) {
      const {imports, path} = dependent
      if (imports && !imports.some(isDropped) && !isDropped(path)) continue
      this.#all.delete(dependent)
      stale.push(path)
    }

    for (const path of stale) configs.drop(configs.tree.find(path).nodes)
  }

  clear(): void {
    this.#all.clear()
    this.#callers.clear()
  }
}
