// Watching the directories that searches have listed. An owner is what gets reported:
// a page, or a marker. Owners with the same set of directories share all that is kept
// for it, and each directory has one watcher, however many sets it is in.

import type {ListedDirectory} from '../../dependencies/listed.js'
import {tryCurrentEntries} from './directory-set.js'
import type {DirectorySet} from './directory-set.js'
import {maxRetries} from './outdated-pages.js'
import {toOutputTest} from './outputs.js'
import {PathWatcher} from './path-watcher.js'
import type {WatchOptions} from './path-watcher.js'
import {RebuildLimit} from './rebuild-limit.js'

interface WatchedSet {
  readonly id: string
  readonly isOutput: (directory: string) => boolean
  readonly owners: Set<string>
  readonly byPath: Map<string, Array<ListedDirectory>>
  /** The directories that have changed since the search, with their last known entries. */
  readonly changed: Map<ListedDirectory, string | null>
}

export class ListingWatcher {
  /** The directories that the host writes its output to. */
  readonly outputs: Set<string>
  readonly #onChange: (owners: ReadonlySet<string>) => void
  readonly #options: WatchOptions
  readonly #limit: RebuildLimit
  readonly #sets = new Map<string, WatchedSet>()
  readonly #setsByOwner = new Map<string, Set<WatchedSet>>()
  readonly #setsByPath = new Map<string, Set<WatchedSet>>()
  /** By owner and set: how many times in a row the set was outdated when it was added. */
  readonly #retries = new Map<string, number>()
  #watcher: PathWatcher | undefined

  constructor(
    onChange: (owners: ReadonlySet<string>) => void,
    options: WatchOptions,
    outputs: Set<string> = new Set()
  ) {
    this.outputs = outputs
    this.#onChange = onChange
    this.#options = options
    this.#limit = new RebuildLimit(options.onError)
  }

  /** Add a set to those of an owner. `sitePath` is the page, or the directory of the site. */
  add(owner: string, directorySet: DirectorySet, sitePath: string): void {
    const known = this.#sets.get(directorySet.id)
    const set = known ?? this.#createSet(directorySet, sitePath)
    const key = `${owner}\0${set.id}`
    set.owners.add(owner)
    addTo(this.#setsByOwner, owner, set)

    // Of a known set, only the directories that have changed can differ from what the search saw.
    const toCheck = known
      ? [...set.changed.keys()].map((each) => each.path)
      : [...set.byPath.keys()].filter((each) => !set.isOutput(each))
    set.changed.clear()
    this.#watcher ??= new PathWatcher(
      (paths) => this.#onDirectories(paths),
      this.#options
    )

    for (const directory of toCheck) {
      addTo(this.#setsByPath, directory, set)
      this.#watcher.addDirectory(directory, sitePath)
    }

    // No event comes for a change between the search and now.
    // Each is compared, also after the first change, so that its new entries are known.
    const isOutdated =
      toCheck.filter((each) => this.#relistAndCompare(set, each)).length > 0
    const retries = this.#retries.get(key) ?? 0
    if (!isOutdated) return void this.#retries.delete(key)

    // A config finder that is never invalidated gives the same set again and again.
    // So stop at some point, or the page would be compiled without end.
    if (retries >= maxRetries) return
    this.#retries.set(key, retries + 1)
    // Report it later: the host is still in the middle of compiling the page.
    setTimeout(() => this.#report([set])).unref()
  }

  has(owner: string): boolean {
    return this.#setsByOwner.has(owner)
  }

  /** Remove the sets of an owner, apart from `except`. Stop watching the directories that no set has any more. */
  delete(owner: string, except?: DirectorySet): void {
    const sets = this.#setsByOwner.get(owner) ?? []

    for (const set of sets) {
      if (set.id === except?.id) continue
      deleteFrom(this.#setsByOwner, owner, set)
      set.owners.delete(owner)
      if (set.owners.size > 0) continue
      this.#sets.delete(set.id)

      for (const directory of set.byPath.keys()) {
        deleteFrom(this.#setsByPath, directory, set)
        if (!this.#setsByPath.has(directory)) this.#watcher?.delete(directory)
      }
    }
  }

  startBuild(): void {
    this.#limit.startBuild()
  }

  /** Call this when the host has written its output. */
  endBuild(): void {
    this.#limit.endBuild((directories) => this.#onDirectories(directories))
  }

  close(): void {
    this.#watcher?.close()
    this.#watcher = undefined
    for (const set of this.#sets.values()) set.owners.clear()
    this.#retries.clear()
    this.#sets.clear()
    this.#setsByOwner.clear()
    this.#setsByPath.clear()
  }

  #createSet({directories, id}: DirectorySet, sitePath: string): WatchedSet {
    const set: WatchedSet = {
      id,
      isOutput: toOutputTest(directories, sitePath, this.outputs),
      owners: new Set(),
      byPath: new Map(),
      changed: new Map()
    }
    this.#sets.set(id, set)

    for (const directory of directories) {
      const others = set.byPath.get(directory.path) ?? []
      set.byPath.set(directory.path, [...others, directory])
    }

    return set
  }

  #onDirectories(directories: Iterable<string>): void {
    const changed = new Set<WatchedSet>()

    for (const directory of directories) {
      for (const set of new Set(this.#setsByPath.get(directory))) {
        if (this.#relistAndCompare(set, directory)) changed.add(set)
      }
    }

    this.#report(changed)
  }

  /** List a directory again. Returns whether it has a change that is to be reported. */
  #relistAndCompare(set: WatchedSet, directory: string): boolean {
    if (set.isOutput(directory)) return false
    let hasChanged = false

    for (const listed of set.byPath.get(directory) as Array<ListedDirectory>) {
      const {changed} = set
      const last = changed.has(listed) ? changed.get(listed) : listed.entries
      const entries = tryCurrentEntries(listed)
      if (entries === last) continue
      changed.set(listed, entries)
      hasChanged = true
    }

    return hasChanged && this.#limit.recordChange(directory)
  }

  #report(sets: Iterable<WatchedSet>): void {
    const owners = new Set([...sets].flatMap((set) => [...set.owners]))
    if (owners.size > 0) this.#onChange(owners)
  }
}

function addTo<Value>(
  map: Map<string, Set<Value>>,
  key: string,
  value: Value
): void {
  map.set(key, (map.get(key) ?? new Set()).add(value))
}

function deleteFrom<Value>(
  map: Map<string, Set<Value>>,
  key: string,
  value: Value
): void {
  const values = map.get(key)
  if (values?.delete(value) && values.size === 0) map.delete(key)
}
