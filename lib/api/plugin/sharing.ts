// What the files of one run of unified-engine share.

import {PathCache} from '../../cache/path-cache.js'
import {Finder} from '../../config/finder.js'
import {CycleDetector} from '../../config/cycle-detector.js'
import type {Settings} from '../../config/settings.js'
import {toMethods} from '../finder/methods.js'
import type {ConfigFinder} from '../finder/types.js'

interface Run {
  memory: PathCache
  /** By their settings, which differ when the run has several `.remarkrc`s. */
  finders: Map<string, ConfigFinder>
  functions: Map<unknown, number>
}

const runs = new WeakMap<object, Run>()
/** By `parse`: a circle has to be seen across finders that each serve one call. */
const nestings = new WeakMap<object, CycleDetector>()

/** A function that gives the finder of the run while that lasts, else a new one. */
export function toSource(
  settings: Settings,
  fileSet: unknown
): () => ConfigFinder {
  let shared: ConfigFinder | undefined

  return () =>
    isRunning(fileSet)
      ? (shared ??= share(settings, fileSet))
      : create(settings, new PathCache())
}

/** A processor can outlive its run, and anything may be passed in this place. */
function isRunning(fileSet: unknown): fileSet is object {
  const {actual, expected} = Object(fileSet)
  return actual < expected
}

function share(settings: Settings, fileSet: object): ConfigFinder {
  const run: Run = runs.get(fileSet) ?? {
    memory: new PathCache(),
    finders: new Map(),
    functions: new Map()
  }
  runs.set(fileSet, run)

  // Each file has its own processor, so compare by content, and functions by identity.
  const id = JSON.stringify(settings, (_, value: unknown) => {
    if (typeof value !== 'function') return value
    if (!run.functions.has(value)) run.functions.set(value, run.functions.size)
    return run.functions.get(value)
  })

  const finder = run.finders.get(id) ?? create(settings, run.memory)
  run.finders.set(id, finder)
  return finder
}

function create(settings: Settings, memory: PathCache): ConfigFinder {
  const owner = settings.parse ?? settings
  const nesting = nestings.get(owner) ?? new CycleDetector()
  nestings.set(owner, nesting)
  return toMethods(settings, new Finder(settings, memory, nesting))
}
