// Completing the graph of imports after a config has been loaded.

import {fileURLToPath} from 'node:url'
import {createRequire} from '../../builtins.js'
import type {Stats} from '../../fs/disk.js'
import {isSameVersion} from '../../fs/stats.js'
import {syncDisk} from '../../fs/system.js'
import {resolveAsImport} from '../node-internals.js'
import {requireCache} from '../runtime.js'
import {scanRequests} from '../scan-source.js'
import {isLocal, toText} from '../source.js'
import {sharedState} from '../state.js'
import {addImport, addRequest, ownImports} from './graph.js'
import {markLinkedToOldImport, markResultOutdated} from './instance.js'
import type {Instance} from './instance.js'
import type {Imports} from './snapshots.js'
import {correctedUrl, rememberRequire} from './stale-resolutions.js'
import type {ModuleRequest} from './trace.js'

/** Complete the graph below a config that has been loaded, and list its files. */
export function collectImports(root: Instance, hasFailed: boolean): Imports {
  const reached = new Set([root])

  for (const instance of reached) {
    if (instance.createdBy === root.createdBy) {
      const {file, imports, version} = instance
      // This package requires a config from the config's own path, which looks like an import.
      const hasSeenImports = [...imports].some((each) => each !== instance)

      // No hook sees the imports of a module that the host has loaded already, nor
      // of one that Node.js goes on loading after the config has failed. Such a
      // module has the plain URL of each, so it is wrong if one of them has changed.
      if (hasFailed || (version === 0 && !hasSeenImports)) {
        const added = addScannedImports(instance)

        if (added.some((each) => each.version > 0 || version > 0)) {
          markLinkedToOldImport(instance)
          if (!hasFailed) markResultOutdated(root)
        }
      }

      const stats = syncDisk.call('version', file.path) as Stats
      if (!isSameVersion(file.stats, stats)) file.wasSavedDuringLoad = true
    }

    for (const each of instance.imports) reached.add(each)
  }

  const all = [...reached].map(ownImports)
  // Many imports can be decided by one field of one `package.json`.
  const files = new Map(
    all
      .flatMap((each) => each.files)
      .map(
        (file) =>
          [file.field ? `${file.path} ${file.field}` : file, file] as const
      )
  )

  return {
    files: [...files.values()].filter((file) => file !== root.file),
    missing: [...new Set(all.flatMap((each) => each.missing))],
    links: all.flatMap((each) => each.links)
  }
}

/** Add the imports that the text of a module shows. Returns those that were not known. */
function addScannedImports(instance: Instance): Array<Instance> {
  const {bytes, path: from} = instance.file
  const children = requireCache()[from]?.children ?? []
  const paths = children.map((child) => child.filename).filter(Boolean)
  const text = /\.json$/i.test(from) ? '' : toText(bytes)

  for (const request of scanRequests(from, text)) {
    const path = tryResolve(request)
    // A `require` call may not have run.
    if (request.loader === 'require' && !requireCache()[path ?? '']) continue
    addRequest([instance], request)
    if (!path) continue
    if (request.loader === 'require') rememberRequire(request, path)
    paths.push(path)
  }

  const known = new Set([...instance.imports].map((each) => each.file.path))
  return paths
    .filter((path) => isLocal(path) && !known.has(path))
    .map((path) => {
      // Replacing an instance of this same load would never end in a cycle.
      const latest = sharedState().instances.get(path)
      if (latest?.createdBy !== instance.createdBy) {
        return addImport(instance, path)
      }
      instance.imports.add(latest)
      return latest
    })
}

function tryResolve(request: ModuleRequest): string | undefined {
  const {from, loader, specifier} = request

  try {
    const url = correctedUrl(request)
    if (url || loader === 'import') {
      const path = fileURLToPath(url ?? resolveAsImport(specifier, from))
      return syncDisk.call('stat', path) === 'file' ? path : undefined
    }

    return createRequire(from).resolve(specifier)
  } catch {
    // It is missing, or is built in.
    return undefined
  }
}
