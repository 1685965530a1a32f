// Choosing the finder for a look-up by a plugin. The files of one run of
// unified-engine share a finder. Elsewhere nothing reports changes, so each
// look-up gets a new finder, and those share a cache that checks itself.

import {PathCache} from '../../cache/path-cache.js'
import {StatCache} from '../../cache/stat-cache.js'
import {Finder} from '../../config/finder.js'
import type {Caches} from '../../config/finder.js'
import type {Settings} from '../../config/settings.js'
import {currentCall} from '../../config/user-calls.js'

/** What the files of one run of unified-engine share. */
interface EngineRun {
  readonly paths: PathCache
  /** By their settings, which differ when the run has several `.remarkrc` files. */
  readonly finders: Map<string, Finder>
  /** A number for each function in those settings. */
  readonly functionIds: Map<unknown, number>
}

const runs = new WeakMap<object, EngineRun>()

/** Returns a function to call for each look-up, which returns the finder to use. */
export function toFinderProvider(
  settings: Settings,
  fileSet: unknown
): () => Finder {
  const stats = new StatCache()
  let shared: Finder | undefined

  return () => {
    if (isRunning(fileSet)) return (shared ??= finderOfRun(settings, fileSet))

    // What `parse` or `transform` looks up is part of the same look-up, so a
    // base that several configs extend is loaded once.
    const outer = currentCall()?.owner as Finder | undefined
    return outer?.settings === settings
      ? outer
      : createFinder(settings, {stats})
  }
}

/**
 * A processor can outlive its run, and `fileSet` may be any value. `actual` and
 * `expected` count the finished files and all files. They are private to
 * unified-engine. Without them this is `false`, and look-ups are slower but right.
 */
function isRunning(fileSet: unknown): fileSet is object {
  const {actual, expected} = Object(fileSet)
  return actual < expected
}

function finderOfRun(settings: Settings, fileSet: object): Finder {
  const run: EngineRun = runs.get(fileSet) ?? {
    paths: new PathCache(),
    finders: new Map(),
    functionIds: new Map()
  }
  const {finders, functionIds, paths} = run
  runs.set(fileSet, run)

  // Each file has its own processor, and so its own settings object. Compare
  // settings by content, and the functions in them by identity.
  const id = JSON.stringify(settings, (_, value: unknown) => {
    if (typeof value !== 'function') return value
    if (!functionIds.has(value)) functionIds.set(value, functionIds.size)
    return functionIds.get(value)
  })

  const finder = finders.get(id) ?? createFinder(settings, {paths})
  finders.set(id, finder)
  return finder
}

function createFinder(settings: Settings, caches: Caches): Finder {
  // A user's function may create a new finder for each config that it loads.
  const {loaders, parse, transform} = settings
  return new Finder(
    settings,
    caches,
    transform ?? parse ?? Object.values(loaders)[0]
  )
}
