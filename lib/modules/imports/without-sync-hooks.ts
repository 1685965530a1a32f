// Without sync hooks, an `import` gets what the runtime has cached under the plain URL.
// If that may be old, a load takes the async hook, or else is refused.

import {run, wait} from '../../fs/task.js'
import type {Task} from '../../fs/task.js'
import {OutdatedError} from '../errors.js'
import {
  hasRegisteredLoader,
  importLeadsTo,
  fileAtFault
} from '../node-internals.js'
import {
  canEvict,
  hasAsyncHooks,
  requireCache,
  usesNodeLoader
} from '../runtime.js'
import {isEsModule} from '../scan-source.js'
import type {ImportKind} from '../scan-source.js'
import {isFile, toText, tryRead} from '../source.js'
import {shared} from '../state.js'
import {addAsyncHook, linkRequired, registerHook} from './async-hook.js'
import {isOlderThanProcess, listLoadedFiles} from './host-files.js'
import {instancesOf, lastInstances, reachableFrom} from './load.js'
import type {Instance, Load} from './load.js'
import {packagesImportedBy} from './scan.js'
import {hasChanged, takeSnapshot} from './snapshots.js'
import type {Snapshot} from './snapshots.js'

export function* prepareWithoutSyncHooks(load: Load): Task<void> {
  refuseFailedPackages(load)
  // Another load may fail in the meantime.
  load.onEnd.push(() => refuseFailedPackages(load))

  const instances = [...load.instances.values()]
  const outdated = canEvict()
    ? yield* findOutdatedImport(instances, ['dynamic', 'static'], load.sync)
    : instances.findLast(({version}) => version)?.scan.file.path
  if (outdated && !hasAsyncHooks()) throw new OutdatedError(outdated)
  const unseen = instances.filter(hasUnseenImports)
  if (unseen.length > 0) followLoadedFiles(load, unseen)
  if (!hasAsyncHooks()) return

  // A config only gets the value of an `import()` if it waits for something.
  const isComputed = instances.some(({scan}) => scan.computed.has('import'))
  const waits = instances.some(({scan}) => scan.hasTopLevelAwait)

  if (outdated || hasRegisteredLoader() || (isComputed && waits)) {
    addAsyncHook(load)
    if (outdated && !load.sync) yield* wait(linkRequired(load))
  } else if (isComputed) {
    load.onEnd.push(() => {
      if (load.exportsPromise) load.mustRerun = Boolean(registerHook())
    })
  }
}

/** The `import` statements of a module that `require` loads do not reach the async hook. */
export function assertCanRequire(load: Load, instance: Instance): void {
  const path =
    instance.version && !usesNodeLoader()
      ? instance.scan.file.path
      : run(findOutdatedImport(reachableFrom(instance), ['static'], true))
  if (path) refuse(load, path as string)
}

/** An async load with a hook can avoid the old instance in its next attempt. */
function refuse(load: Load, path: string): never {
  const onlySync = load.sync && (hasAsyncHooks() || path === load.config.path)
  const error = new OutdatedError(path, undefined, onlySync)
  if (!load.sync && hasAsyncHooks()) load.mustRerun = true
  else load.refusal ??= error
  throw error
}

/** A file that one of these imports would get an old instance of. The first instance is loaded by its URL. */
function* findOutdatedImport(
  instances: ReadonlyArray<Instance>,
  kinds: ReadonlyArray<ImportKind>,
  sync: boolean
): Task<string | undefined> {
  const {file, isEsm} = (instances[0] as Instance).scan
  // Bun evicts ES modules too.
  if (process.versions.bun) return undefined
  if (isEsm && (yield* hasOldTarget(file.path, file.path, sync))) {
    return file.path
  }

  for (const {imports, scan} of instances) {
    for (const {found, kind, path = ''} of scan.traces.values()) {
      if (!imports.has(path) || !kinds.includes(kind)) continue
      if (imports.get(path)?.version) return path
      if (found && (yield* hasOldTarget(found, path, sync))) return found
    }
  }
}

/** Whether Node.js has cached another real path for `found`, which is or was a symlink. */
function* hasOldTarget(
  found: string,
  real: string,
  sync: boolean
): Task<boolean> {
  const cached = shared('real paths', () => new Map<string, string>())
  if (!usesNodeLoader() || isOlderThanProcess(found)) return false
  if (cached.has(found)) return cached.get(found) !== real

  const isCurrent = yield* wait(importLeadsTo(found, real, sync))
  if (isCurrent) cached.set(found, real)
  return isCurrent === false
}

/** Whether it has computed imports that no hook can see. Jest has no hook for `require` either. */
function hasUnseenImports({loadId, scan: {computed}}: Instance): boolean {
  if (loadId === 0 || !canEvict()) return computed.size > 0
  return computed.has('import') && !hasAsyncHooks()
}

/** An unseen import may get any local file that is loaded. So none may be old, and all are inputs of its importer. */
function followLoadedFiles(
  load: Load,
  importers: ReadonlyArray<Instance>
): void {
  const {path: config} = load.config
  const seen = shared('loaded for ' + config, () => new Map<string, Snapshot>())
  const unseen = () =>
    [...(listLoadedFiles() ?? [])].filter(
      (path) => path !== config && !seen.has(path) && isFile(path)
    )

  for (const path of [...seen.keys(), ...unseen()]) {
    const file = seen.get(path) ?? lastInstances().get(path)?.scan.file
    const mayBeOld = file
      ? hasChanged({files: [file], links: [], missing: []})
      : !isOlderThanProcess(path)
    if (!mayBeOld) continue
    for (const importer of importers) importer.isReusable = false
    refuse(load, path)
  }

  load.onEnd.push(() => {
    for (const path of unseen()) seen.set(path, takeSnapshot(path))
    for (const {scan} of importers) scan.files.push(...seen.values())
  })
}

/**
 * If CommonJS throws under an ES module, these versions of Node.js also reject a promise that
 * nothing awaits. They give `undefined` to each later import of that URL, and a package gets no other.
 */
export function afterError(load: Load, error: unknown): void {
  const isFromPackage = fileAtFault(error)?.includes('node_modules')

  for (const path of isFromPackage && usesNodeLoader()
    ? packagesOf(load)
    : []) {
    const isScript = !isEsModule(path, toText(tryRead(path)))
    if (isScript && !requireCache()[path]) failedPackages().add(path)
  }

  function ignore(reason: unknown): void {
    const isHandled = process.listenerCount('unhandledRejection') > 1
    if (reason !== error && !isHandled) throw reason
  }

  process.on('unhandledRejection', ignore)
  setImmediate(() => process.off('unhandledRejection', ignore))
}

function refuseFailedPackages(load: Load): void {
  const paths = failedPackages().size > 0 ? packagesOf(load) : []
  const failed = paths.find((path) => failedPackages().has(path))
  if (failed) load.refusal ??= new OutdatedError(failed)
}

function failedPackages(): Set<string> {
  return shared('failed packages', () => new Set())
}

function packagesOf(load: Load): Array<string> {
  return packagesImportedBy(instancesOf(load).map(({scan}) => scan))
}
