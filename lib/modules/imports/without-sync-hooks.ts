// Without sync hooks, an `import` gets what the runtime has cached under the plain URL.
// If that may be old, a load takes the async hook, or else is refused.

import {run, wait} from '../../fs/task.js'
import type {Task} from '../../fs/task.js'
import {OutdatedError} from '../errors.js'
import * as internals from '../node-internals.js'
import type {ImportKind} from '../package-json.js'
import * as runtime from '../runtime.js'
import {isEsModule} from '../scan-source.js'
import {isFile, isLocal} from '../source.js'
import {shared} from '../state.js'
import {addAsyncHook, linkRequired, registerHook} from './async-hook.js'
import {isOlderThanProcess, listLoadedFiles} from './host-files.js'
import {lastInstances, reachableFrom} from './load.js'
import type {Instance, Load} from './load.js'
import {importKinds, importedPaths, tracesOf} from './scan.js'
import {hasChanged, takeSnapshot} from './snapshots.js'
import type {Snapshot} from './snapshots.js'

export function* prepareImports(load: Load): Task<void> {
  checkCommonJsErrors(load, undefined)
  const instances = [...load.instances.values()]
  const hasHook = runtime.hasAsyncHooks()
  const outdated = runtime.canEvict()
    ? yield* findOutdatedImport(instances, importKinds, load.sync)
    : instances.findLast(({urlId}) => urlId)?.path
  if (outdated && !hasHook) throw new OutdatedError(outdated)

  // No hook has seen what the host imported, and Jest has none for `require`.
  const unseen = instances.filter(({loadId, scan: {computed}}) =>
    loadId && runtime.canEvict()
      ? computed.has('dynamic') && !hasHook
      : computed.size > 0
  )
  if (unseen.length > 0) followLoadedFiles(load, unseen)
  if (!hasHook) return

  // A config only gets the value of an `import()` if it waits for something.
  const isComputed = instances.some(({scan}) => scan.computed.has('dynamic'))
  const waits = instances.some(({scan}) => scan.hasTopLevelAwait)
  // Ask now. Later, a file that this load has run would count as loaded.
  if (isComputed && waits) load.mayBeLoaded(load.root.path)

  if (outdated || internals.hasRegisteredLoader() || (isComputed && waits)) {
    addAsyncHook(load)
    if (outdated && !load.sync) yield* wait(linkRequired(load))
  } else if (isComputed) {
    load.onEnd.push((exportsPromise) => {
      if (exportsPromise) load.mustRerun = Boolean(registerHook())
    })
  }
}

/** The `import` statements of a module that `require` loads do not reach the async hook. */
export function assertCanRequire(load: Load, instance: Instance): void {
  const reached = reachableFrom(instance)
  if (instance.urlId && !runtime.usesNodeLoader()) refuse(load, instance.path)

  if (load.prelinked.has(instance)) {
    // Node.js only finds such a cycle while it links. Afterward, it crashes.
    const running = importedPaths(reached, ['static']).find(internals.isRunning)
    const message = `\`require\` has led to a cycle of imports with \`${running}\``
    if (running) throw new Error(message)
    if (load.prelinked.get(instance)) throw load.prelinked.get(instance)
  } else {
    const path = run(findOutdatedImport(reached, ['static'], true))
    if (path) refuse(load, path as string)
  }
}

/** An async load with a hook can avoid the old instance in its next attempt. */
function refuse(load: Load, path: string): never {
  const hasHook = runtime.hasAsyncHooks()
  const onlySync = load.sync && (hasHook || path === load.root.path)
  const error = new OutdatedError(path, undefined, onlySync)
  if (hasHook && !load.sync) load.mustRerun = true
  else load.refusal ??= error
  throw error
}

/** A file that one of these imports would get an old instance of. The first instance is loaded by its URL. */
function* findOutdatedImport(
  instances: ReadonlyArray<Instance>,
  kinds: ReadonlyArray<ImportKind>,
  sync: boolean
): Task<string | undefined> {
  // Bun evicts ES modules too.
  if (process.versions.bun) return undefined
  const {path: first, scan: firstScan} = instances[0] as Instance
  if (firstScan.isEsm && (yield* hasOldTarget(first, first))) return first

  for (const {imports, scan} of instances) {
    for (const {found, kind, path = ''} of scan.traces.values()) {
      if (!imports.has(path) || !kinds.includes(kind)) continue
      if (imports.get(path)?.urlId) return path
      if (found && (yield* hasOldTarget(found, path))) return found
    }
  }

  /** Whether Node.js has cached another real path for `found`, which is or was a symlink. */
  function* hasOldTarget(found: string, real: string): Task<boolean> {
    const cached = shared('real paths', () => new Map<string, string>())
    if (!runtime.usesNodeLoader() || isOlderThanProcess(found)) return false
    if (cached.has(found)) return cached.get(found) !== real

    const isCurrent = yield* wait(internals.importLeadsTo(found, real, sync))
    if (isCurrent) cached.set(found, real)
    return isCurrent === false
  }
}

/** An import that no hook sees may get any local file that is loaded. So all are inputs of its importer. */
function followLoadedFiles(load: Load, importers: Array<Instance>): void {
  const {path: config} = load.root
  const seen = shared('loaded for ' + config, () => new Map<string, Snapshot>())
  const isNew = (path: string) =>
    path !== config && !seen.has(path) && isFile(path)
  const listNew = () => [...(listLoadedFiles() ?? [])].filter(isNew)

  for (const path of [...seen.keys(), ...listNew()]) {
    const file = seen.get(path) ?? lastInstances().get(path)?.scan.file
    const inputs = file && {files: [file], links: [], missing: []}
    if (inputs ? !hasChanged(inputs) : isOlderThanProcess(path)) continue
    for (const importer of importers) importer.isReusable = false
    refuse(load, path)
  }

  load.onEnd.push(() => {
    for (const path of listNew()) seen.set(path, takeSnapshot(path))
    for (const {scan} of importers) {
      scan.files = [...new Set([...scan.files, ...seen.values()])]
    }
  })
}

/**
 * If CommonJS throws under an ES module, these versions of Node.js also reject a promise that
 * nothing awaits. Each later import of that URL gets `undefined`, and a package has no other URL.
 */
export function checkCommonJsErrors(load: Load, error: unknown): void {
  const failed = shared('failed packages', () => new Map<string, unknown>())
  const isFromPackage = internals.fileAtFault(error)?.includes('node_modules')

  for (const {path} of tracesOf(reachableFrom(load.root), ['static'])) {
    if (!path || isLocal(path)) continue
    if (failed.has(path)) load.refusal ??= new OutdatedError(path)
    if (!isFromPackage || runtime.requireCache()[path]) continue
    if (runtime.usesNodeLoader() && !isEsModule(path)) failed.set(path, error)
  }

  if (error === undefined && !load.refusal) return
  ignoreRejections([error, Object(error).cause, ...failed.values()])
}

/** Keep these reasons from ending the process, until the next turn of the event loop. */
function ignoreRejections(reasons: Array<unknown>): void {
  const ignored = shared('rejections', (): Array<unknown> => [])
  if (ignored.push(...reasons) > reasons.length) return

  process.on('unhandledRejection', listener)
  setImmediate(() => {
    process.off('unhandledRejection', listener)
    ignored.length = 0
  })

  function listener(reason: unknown): void {
    if (process.listenerCount('unhandledRejection') > 1) return
    if (!ignored.includes(reason)) setImmediate(() => Promise.reject(reason))
  }
}
