// One attempt to run a config: choosing the instances, running them with hooks, and
// checking that the runtime has used those.

import {isPromise, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {OutdatedError, codeOf, needsAsync} from './errors.js'
import {addHooks} from './imports/hooks.js'
import {
  instancesOf,
  runningLoads,
  setReusable,
  startLoad
} from './imports/load.js'
import type {Instance, Load} from './imports/load.js'
import {mergeScans} from './imports/scan.js'
import type {Scan} from './imports/scan.js'
import {wasSaved} from './imports/snapshots.js'
import type {Imports, Snapshot} from './imports/snapshots.js'
import {findStaleCache} from './imports/stale-caches.js'
import {
  afterError,
  prepareWithoutSyncHooks
} from './imports/without-sync-hooks.js'
import * as internals from './node-internals.js'
import {loadAsync, loadSync} from './require-or-import.js'
import {canEvict, hasSyncHooks, isNamespace, requireCache} from './runtime.js'

export interface Succeeded {
  readonly config: unknown
  /** Whether the module exports a promise, of which `config` is the value. */
  readonly isAsync: boolean
  readonly imports: Imports
}

export interface Failed {
  readonly error: unknown
  /** Those of the config and of its imports, with the config first. */
  readonly scans: ReadonlyArray<Scan>
  readonly imports: Imports
}

/** Returns `undefined` if the result may have been made from an old text, and a new attempt would not be. */
export function* evaluate(
  file: Snapshot,
  sync: boolean
): Task<Failed | Succeeded | undefined> {
  const load = startLoad(file, sync)
  let result: Omit<Succeeded, 'imports'> | {error: unknown}

  try {
    addHooks(load)
    if (!hasSyncHooks()) yield* prepareWithoutSyncHooks(load)
    if (load.refusal) throw load.refusal
    const {exports} = sync ? loadSync(load) : yield* wait(loadAsync(load))

    // Wait in this same tick, or the rejection of an exported promise is unhandled.
    const value = toConfig(exports)
    load.exportsPromise = isPromise(value)
    result = {isAsync: isPromise(value), config: yield* wait(value)}
  } catch (error) {
    result = {error}
  } finally {
    for (const callback of load.onEnd.reverse()) callback()
  }

  const scans = instancesOf(load).map(({scan}) => scan)
  const imports = mergeScans(scans)
  const refusal = scans.map(findStaleCache).find(Boolean) ?? load.refusal
  if ('error' in result && !hasSyncHooks()) afterError(load, result.error)
  if (refusal) result = {error: refusal}

  // Node.js reads each file by itself, so it may have run another text.
  for (const {loadId, scan} of load.instances.values()) {
    if (loadId === load.id) scan.file.wasSavedDuringLoad ||= wasSaved(scan.file)
  }

  if ((load.mustRerun && !refusal) || wasSaved(file)) {
    setReusable(load, false)
    return undefined
  }

  if ('error' in result) {
    return discardFailed(load, result.error)
      ? undefined
      : {...result, imports, scans}
  }

  setReusable(load, true)
  return {...result, imports}
}

/**
 * Node.js keeps the error of an ES module, and gives `undefined` for CommonJS that has thrown.
 * So those cannot be used again. Returns whether a copy of one would avoid the error.
 */
function discardFailed(load: Load, error: unknown): boolean {
  const instances = instancesOf(load)
  const root = instances[0] as Instance
  internals.clearStatCache()

  // An earlier error has left an import unlinked, or the host is loading the config right now.
  const isIdle = runningLoads().size === 0
  const unlinked =
    isIdle && load.instances.get(internals.fileNotLinked(error) ?? '')
  const isBusy =
    internals.isRace(error) || codeOf(error) === 'ERR_REQUIRE_CYCLE_MODULE'
  const blocked = unlinked || (isBusy && !root.version && canEvict() && root)
  if (blocked) blocked.isReusable = false
  if (blocked || needsAsync(error) || error instanceof OutdatedError) {
    return Boolean(blocked)
  }

  const atFault = [load.config.path, internals.fileAtFault(error)]

  for (const instance of instances) {
    const {file, isEsm} = instance.scan
    const hasRun =
      isEsm || file.path.endsWith('.json') || requireCache()[file.path]?.loaded
    if (!hasRun || atFault.includes(file.path)) instance.isReusable = false
  }

  return false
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
