// One attempt to run a config: choosing the instances, running them with hooks, and
// checking that the runtime has used those.

import {isPromise, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {OutdatedError, needsAsync} from './errors.js'
import {addHooks} from './imports/hooks.js'
import {Load, reachableFrom, runningLoads} from './imports/load.js'
import type {Instance} from './imports/load.js'
import {importKinds, importedPaths, mergeScans} from './imports/scan.js'
import {wasSaved} from './imports/snapshots.js'
import type {Imports, Snapshot} from './imports/snapshots.js'
import {findStaleCache} from './imports/stale-caches.js'
import {
  checkCommonJsErrors,
  prepareImports
} from './imports/without-sync-hooks.js'
import * as internals from './node-internals.js'
import {loadAsync, loadSync} from './require-or-import.js'
import {hasSyncHooks, isNamespace, requireCache} from './runtime.js'

export interface Succeeded {
  readonly config: unknown
  /** Whether the module exports a promise, of which `config` is the value. */
  readonly isAsync: boolean
  readonly imports: Imports
}

export interface Failed {
  readonly error: unknown
  /** The config, and then its imports. */
  readonly instances: ReadonlyArray<Instance>
  readonly imports: Imports
}

/** Returns `undefined` to ask for a new attempt, because this one may have run an old text. */
export function* evaluate(
  file: Snapshot,
  sync: boolean
): Task<Failed | Succeeded | undefined> {
  const load = new Load(file, sync)
  let isAsync = false
  let result: {config: unknown; error?: never} | {error: unknown}
  const removeHooks = addHooks(load)

  try {
    if (!hasSyncHooks()) yield* prepareImports(load)
    if (load.refusal) throw load.refusal
    const {exports} = sync ? loadSync(load) : yield* wait(loadAsync(load))

    // Wait in this same tick, or the rejection of an exported promise is unhandled.
    const value = toConfig(exports)
    isAsync = isPromise(value)
    result = {config: yield* wait(value)}
  } catch (error) {
    result = {error}
  }

  try {
    for (const callback of load.onEnd.reverse()) callback(isAsync)
  } finally {
    removeHooks()
  }

  if (!hasSyncHooks()) checkCommonJsErrors(load, result.error)
  const instances = reachableFrom(load.root)
  const imports = mergeScans(instances)
  const refusal = instances.map(findStaleCache).find(Boolean) ?? load.refusal

  // Node.js reads each file by itself, so it may have run another text.
  for (const {loadId, scan} of load.instances.values()) {
    if (loadId === load.id) scan.file.wasSavedDuringLoad ||= wasSaved(scan.file)
  }

  if ((load.mustRerun && !refusal) || wasSaved(file)) {
    load.setReusable(false)
    return undefined
  }

  if (!refusal && 'config' in result) {
    load.setReusable(true)
    return {config: result.config, imports, isAsync}
  }

  const error = refusal ?? result.error
  return discardFailed(load, error) ? undefined : {error, imports, instances}
}

/**
 * Node.js keeps the error of an ES module, and gives `undefined` for imported CommonJS that has
 * thrown. So those cannot be used again. Returns whether a new attempt would avoid the error.
 */
function discardFailed(load: Load, error: unknown): boolean {
  const {instances, root, sync} = load
  const isRefusal = needsAsync(error) || error instanceof OutdatedError
  // The error of an earlier load can leave an import unlinked.
  const unlinked = runningLoads().size === 0 && internals.fileNotLinked(error)
  const failed = isRefusal ? [] : [root.path, internals.fileAtFault(error)]
  if (unlinked) failed.push(unlinked)
  // A sync load never reaches an `import()`. Without `require(esm)`, it reaches no import.
  const reached =
    !sync || process.features.require_module ? reachableFrom(root) : []
  const kinds = sync ? (['static'] as const) : importKinds
  const imported = new Set(importedPaths(reached, kinds))
  internals.clearStatCache()

  for (const [path, instance] of instances) {
    const isCommonJs = !instance.scan.isEsm && !path.endsWith('.json')
    const hasThrown = isCommonJs && imported.has(path) && !requireCache()[path]
    if (hasThrown || failed.includes(path)) instance.isReusable = false
  }

  return instances.has(unlinked || '')
}

function toConfig(exports: unknown): unknown {
  if (!isNamespace(exports)) return unwrapDefault(exports)
  if ('default' in exports) return unwrapDefault(exports.default)
  if (Object.keys(exports).length === 0) return {}
  throw new Error('it has named exports, but no default export')
}

/** A compiler to CommonJS puts the default export in a field. */
function unwrapDefault(exports: unknown): unknown {
  const fields = Object(exports)
  return fields.__esModule && 'default' in fields ? fields.default : exports
}
