// The graph of the local modules that configs import.
//
// An `Instance` is one run of one file, with an edge to each instance that it
// imported. The first instance of a file has the plain URL, so it is the one that
// the host has too. An instance is outdated once its file, or any file that it
// reaches, has changed. The next import then gets a new instance, with a new URL.

import {run} from '../../async/task.js'
import type {Stats} from '../../fs/disk.js'
import {isSameVersion} from '../../fs/stats.js'
import {syncDisk} from '../../fs/system.js'
import {compile, evict} from '../node-internals.js'
import {requireCache} from '../runtime.js'
import {isEsModule, staticImports} from '../scan-source.js'
import {haveChanged, isLocal, takeSnapshot, toText} from './snapshots.js'
import type {Imports, Snapshot} from './snapshots.js'

export interface Instance {
  readonly file: Snapshot
  /** The number in its URL, or 0 for the plain URL. */
  readonly version: number
  /** The `version` of the config whose load created it. */
  readonly createdBy: number
  readonly imports: Set<Instance>
  /** The paths that it tried to import, and that did not exist. */
  readonly missing: Set<string>
  /** `'failed'`: Node.js has cached an error for it. */
  state: 'changed' | 'current' | 'failed'
  /** The value of `lastVersion` when its file was last compared with the disk. */
  checkedAt: number
}

interface Graph {
  /** By path: the instance that an import gets, unless it is outdated. */
  readonly instances: Map<string, Instance>
  lastVersion: number
}

/** Like the module caches of Node.js, the graph is shared by all copies of this package. */
const key: unique symbol = Symbol.for('vfile-seek.module-graph.2')

export function graph(): Graph {
  const shared = globalThis as {[key]?: Graph}
  return (shared[key] ??= {instances: new Map(), lastVersion: 0})
}

/** The instance for a load of a config, which always runs under a new URL. */
export function createRoot(file: Snapshot): Instance {
  const version = ++graph().lastVersion
  return createInstance(file, version, version)
}

/** Add an edge from `importer` to the instance of `path`, and return that instance. */
export function addImport(importer: Instance, path: string): Instance {
  const {instances} = graph()
  let instance = instances.get(path)

  if (!instance || isOutdated(instance)) {
    if (instance) evictOutdated(instance)
    const version = instance ? ++graph().lastVersion : 0
    instance = createInstance(takeSnapshot(path), version, importer.createdBy)
    instances.set(path, instance)
  }

  importer.imports.add(instance)
  return instance
}

/** Complete the graph below a config that has been loaded, and list its files. */
export function collectImports(root: Instance): Imports {
  const reached = new Set([root])

  for (const instance of reached) {
    if (instance !== root && instance.createdBy === root.version) {
      if (instance.imports.size === 0) addEarlierImports(instance)
      const stats = syncDisk.call('version', instance.file.path) as Stats
      if (!isSameVersion(instance.file.stats, stats)) {
        instance.file.wasSavedDuringLoad = true
      }
    }

    for (const each of instance.imports) reached.add(each)
  }

  const instances = [...reached]
  return {
    files: instances.slice(1).map((instance) => instance.file),
    missing: [...new Set(instances.flatMap((each) => [...each.missing]))]
  }
}

/**
 * After a config has failed, mark the imports that failed with it, so that they
 * run again. `culprit` is the file at fault, if that is known.
 */
export function markFailed(
  root: Instance,
  culprit: string | undefined,
  whileLinking: boolean
): void {
  // `require` caches which files exist until a module has run to its end.
  compile('', root.file.path)

  for (const instance of reachableFrom(root)) {
    const {bytes, path} = instance.file
    // Node.js goes on linking after an error, when no hook is left to see it.
    const mayBeIncomplete =
      whileLinking &&
      instance.version > 0 &&
      instance.createdBy === root.version
    // CommonJS that has not run to its end is not in the cache.
    const isUnfinished =
      /\.c?[jt]s$/i.test(path) &&
      !requireCache()[path]?.loaded &&
      !isEsModule(path, toText(bytes))

    if (path === culprit || mayBeIncomplete || isUnfinished) {
      instance.state = 'failed'
    }
  }
}

/** No hook saw the imports of a module that the host had loaded already. */
function addEarlierImports(instance: Instance): void {
  const {bytes, path} = instance.file
  const children = requireCache()[path]?.children ?? []
  const paths = children.map((child) => child.filename)
  if (!/\.json$/i.test(path)) paths.push(...staticImports(path, toText(bytes)))
  for (const each of paths.filter(isLocal)) addImport(instance, each)
}

function isOutdated(instance: Instance): boolean {
  const {lastVersion} = graph()

  return [...reachableFrom(instance)].some((each) => {
    if (each.state === 'current' && each.checkedAt !== lastVersion) {
      const own = {files: [each.file], missing: [...each.missing]}
      if (run(haveChanged(syncDisk, own))) each.state = 'changed'
      each.checkedAt = lastVersion
    }

    return each.state !== 'current'
  })
}

/** All at once, because `import` reads the names that CommonJS re-exports from the cache. */
function evictOutdated(instance: Instance): void {
  for (const each of reachableFrom(instance)) {
    const {path} = each.file
    const isInUse = graph().instances.get(path) === each
    if (isInUse && isOutdated(each)) evict(path)
  }
}

function reachableFrom(instance: Instance): Set<Instance> {
  const reached = new Set([instance])

  for (const {imports} of reached) {
    for (const each of imports) reached.add(each)
  }

  return reached
}

function createInstance(
  file: Snapshot,
  version: number,
  createdBy: number
): Instance {
  return {
    file,
    version,
    createdBy,
    imports: new Set(),
    missing: new Set(),
    state: 'current',
    checkedAt: graph().lastVersion
  }
}
