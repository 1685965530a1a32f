// Choosing the finder for a look-up by a plugin. The files of one run of
// unified-engine share a finder. Elsewhere nothing reports changes, so each
// look-up gets a new finder, and those share a cache that checks itself.

import type {VFile} from 'vfile'
import {PathCache} from '../../cache/path-cache.js'
import {StatCache} from '../../cache/stat-cache.js'
import {Finder} from '../../config/finder.js'
import type {Settings} from '../../config/settings.js'
import {currentCall} from '../../config/user-calls.js'

/** The public methods of unified-engine's `FileSet` that are used here. */
interface FileSet {
  /** Add a function to call once all files are transformed. */
  use(completer: () => void): unknown
  valueOf(): ReadonlyArray<VFile>
}

/** What the files of one run of unified-engine share. */
class EngineRun {
  readonly #fileSet: FileSet
  readonly #cache = new PathCache()
  /** By their settings, which differ when the run has several `.remarkrc` files. */
  readonly #finders = new Map<string, Finder>()
  /** A number for each function in those settings. */
  readonly #functionIds = new Map<unknown, number>()
  #isComplete = false

  constructor(fileSet: FileSet) {
    this.#fileSet = fileSet
    fileSet.use(() => void (this.#isComplete = true))
  }

  /** If the completer of another plugin throws, the engine skips ours, and fails every file. */
  hasEnded(): boolean {
    return this.#isComplete || this.#fileSet.valueOf().every(hasFailed)
  }

  finderFor(settings: Settings): Finder {
    // Each file has its own processor, and so its own settings object. Compare
    // settings by content, and the functions in them by identity.
    const ids = this.#functionIds
    const id = JSON.stringify(settings, (_, value: unknown) => {
      if (typeof value !== 'function') return value
      if (!ids.has(value)) ids.set(value, ids.size)
      return ids.get(value)
    })

    const finder = this.#finders.get(id) ?? createFinder(settings, this.#cache)
    this.#finders.set(id, finder)
    return finder
  }
}

const runs = new WeakMap<FileSet, EngineRun>()

/** Returns a function to call for each look-up, which returns the finder to use. */
export function toFinderProvider(
  settings: Settings,
  fileSet: unknown
): () => Finder {
  const cache = new StatCache()
  const run = runOf(fileSet)
  let shared: Finder | undefined

  return () => {
    // A plugin can keep its finder after the run.
    if (run && !run.hasEnded()) return (shared ??= run.finderFor(settings))

    // What `parse` or `transform` looks up is part of the same look-up, so a
    // base that several configs extend is loaded once.
    const outer = currentCall()?.owner as Finder | undefined
    return outer?.settings === settings ? outer : createFinder(settings, cache)
  }
}

/** unified passes a plugin any second argument that `use` was given, so it may be no `FileSet`. */
function runOf(value: unknown): EngineRun | undefined {
  const fileSet: FileSet = Object(value)
  if (!fileSet.use || !Array.isArray(fileSet.valueOf?.())) return undefined
  if (!runs.has(fileSet)) runs.set(fileSet, new EngineRun(fileSet))
  return runs.get(fileSet)
}

function hasFailed({messages}: VFile): boolean {
  return messages.some((message) => message.fatal)
}

function createFinder(settings: Settings, cache: Finder['cache']): Finder {
  // A user's function may create a finder for each config, so cycles are detected by function.
  const {loaders, parse, transform} = settings
  const cycleScope = transform ?? parse ?? Object.values(loaders)[0]
  return new Finder(settings, cache, cycleScope)
}
