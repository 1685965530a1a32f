// The graph of configs that are modules, and of the local modules that they import.
//
// An `Instance` is one run of one file, with an edge to each instance that it
// imported. The first instance of an import has the plain URL, so it is the one that
// the host has too. For a config, `host-instance.ts` decides that.
//
// An instance is outdated once its file, or any file that it reaches, has changed.
// The next import then gets a new instance, with a new URL.

import {syncDisk} from '../../fs/system.js'
import {run} from '../../fs/task.js'
import {evict} from '../node-internals.js'
import {isKeptByNode, nearestManifest, readField} from '../package-json.js'
import type {Field} from '../package-json.js'
import {isLocal, toText, tryRead} from '../source.js'
import {nextVersion, sharedState} from '../state.js'
import {createInstance, markFileChanged, reachableFrom} from './instance.js'
import type {Instance} from './instance.js'
import {haveChanged, takeSnapshot} from './snapshots.js'
import type {Imports, Snapshot} from './snapshots.js'
import {rememberIfSymlinked} from './stale-resolutions.js'
import {traceImport} from './trace.js'
import type {ModuleRequest} from './trace.js'

/**
 * The instance for a load of a config: the one that the host and other configs
 * have, unless that is outdated or `canReuseInstance` says no for its version.
 */
export function rootFor(
  file: Snapshot,
  canReuseInstance: (known: Instance | undefined) => boolean
): Instance {
  const load = nextVersion()
  const known = sharedState().instances.get(file.path)
  const isCurrent =
    !known ||
    (toText(known.file.bytes) === toText(file.bytes) && !isOutdated(known))
  const isShared = isCurrent && canReuseInstance(known)
  if (known && isShared) return known

  return addInstance(file, isShared ? 0 : load, load)
}

/** Add an edge from `importer` to the instance of `path`, and return that instance. */
export function addImport(importer: Instance, path: string): Instance {
  let instance = sharedState().instances.get(path)

  if (!instance || isOutdated(instance)) {
    if (instance) evictOutdated(instance)
    const version = instance ? nextVersion() : 0
    instance = addInstance(takeSnapshot(path), version, importer.createdBy)
  }

  const manifest = /\.[jt]s$/i.test(path) && nearestManifest(path)

  if (manifest && readField(tryRead(manifest), ['type'])) {
    addManifest(importer, manifest, ['type'])
  }

  importer.imports.add(instance)
  return instance
}

function addInstance(file: Snapshot, version: number, load: number): Instance {
  const instance = createInstance(file, version, load)
  sharedState().instances.set(file.path, instance)
  return instance
}

/** Add the paths that decide a request to its importers. Returns `Trace.found`. */
export function addRequest(
  importers: ReadonlyArray<Instance>,
  request: ModuleRequest
): string | undefined {
  const {found, manifests, missing} = traceImport(request)
  const isLinked =
    rememberIfSymlinked(request, found) && isLocal(found as string)
  for (const path of missing) addMissing(importers, path)

  for (const importer of importers) {
    for (const [path, field] of manifests) {
      addManifest(importer, path, field, request)
    }
    if (!found || !isLinked) continue
    importer.links.set(found, syncDisk.call('nativeRealpath', found) as string)
  }

  return found
}

export function addMissing(
  importers: ReadonlyArray<Instance>,
  path: string | undefined
): void {
  if (!path || !isLocal(path) || syncDisk.call('stat', path)) return
  for (const importer of importers) importer.missing.add(path)
}

function addManifest(
  importer: Instance,
  path: string,
  field: Field,
  request?: ModuleRequest
): void {
  if (!isLocal(path)) return
  const {manifests} = sharedState()
  const snapshot = {...takeSnapshot(path), field, request}
  if (!manifests.has(path) && isKeptByNode(path, snapshot.bytes)) {
    manifests.set(path, snapshot.bytes)
  }
  importer.manifests.push(snapshot)
}

export function ownImports({
  file,
  links,
  manifests,
  missing
}: Instance): Imports {
  return {files: [file, ...manifests], missing: [...missing], links: [...links]}
}

function isOutdated(instance: Instance): boolean {
  const {lastVersion} = sharedState()

  return [...reachableFrom(instance)].some((each) => {
    if (each.state === 'current' && each.checkedAt !== lastVersion) {
      if (run(haveChanged(syncDisk, ownImports(each)))) markFileChanged(each)
      each.checkedAt = lastVersion
    }

    return each.state !== 'current'
  })
}

/** All at once, because `import` reads the names that CommonJS re-exports from the cache. */
function evictOutdated(instance: Instance): void {
  for (const each of reachableFrom(instance)) {
    const {path} = each.file
    const isInUse = sharedState().instances.get(path) === each
    if (isInUse && isOutdated(each)) evict(path)
  }
}
