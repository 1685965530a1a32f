// Node.js remembers what a specifier resolved to, and the real path of each
// symlink, until the process ends. This corrects that after a change on disk.

import {pathToFileURL} from 'node:url'
import {createRequire} from '../../builtins.js'
import {parent} from '../../fs/paths.js'
import {syncDisk} from '../../fs/system.js'
import {evict} from '../node-internals.js'
import {hasTypeScriptHook, preservesSymlinks} from '../runtime.js'
import {isLocal} from '../source.js'
import {sharedState} from '../state.js'
import {pathOfSpecifier} from './trace.js'
import type {ModuleRequest} from './trace.js'

/**
 * `found` is the path of the file that a request leads to, before symlinks are
 * resolved. Remember it if a symlink is on the way, and return whether one is.
 */
export function rememberIfSymlinked(
  request: ModuleRequest,
  found: string | undefined
): boolean {
  const {symlinkedRequests} = sharedState()
  const isLinked = found !== undefined && realpath(found) !== found
  if (isLinked) symlinkedRequests.set(found, found)
  if (isLinked || symlinkedRequests.has(idOf(request))) {
    symlinkedRequests.set(idOf(request), found)
  }
  return isLinked
}

/** The URL that a request has now, if Node.js may have cached another. */
export function correctedUrl(request: ModuleRequest): string | undefined {
  const real = correctedPath(request)
  return real && pathToFileURL(real).href
}

/** The file that the `require` which is about to run has to give. Throws if there is none. */
export function resolveRequire(
  request: ModuleRequest,
  found: string | undefined
): string {
  const {requiredPaths} = sharedState()
  const previous = requiredPaths.get(idOf(request))
  let path: string | undefined

  try {
    path = resolveAnew(request, found)
    requiredPaths.set(idOf(request), path)
    return path
  } finally {
    // `require` has one more cache, which it only passes over if that file is evicted.
    if (previous && previous !== path && isLocal(previous)) evict(previous)
  }
}

/** For a `require` that ran before any hook was there to see it. */
export function rememberRequire(request: ModuleRequest, path: string): void {
  const {requiredPaths} = sharedState()
  if (!requiredPaths.has(idOf(request))) requiredPaths.set(idOf(request), path)
}

function resolveAnew(
  request: ModuleRequest,
  found: string | undefined
): string {
  const resolveId = () => createRequire(request.from).resolve(request.specifier)
  const path = correctedPath(request) ?? resolveId()
  const isStale = found
    ? !preservesSymlinks() && !hasTypeScriptHook() && realpath(found) !== path
    : sharedState().symlinkedRequests.has(idOf(request))

  if (!isLocal(path) || (!isStale && syncDisk.call('stat', path))) return path
  evict(path)
  return resolveId()
}

function correctedPath(request: ModuleRequest): string | undefined {
  const {symlinkedRequests} = sharedState()
  const unresolved =
    symlinkedRequests.size > 0 && symlinkedRequests.get(idOf(request))
  return unresolved && !preservesSymlinks() ? realpath(unresolved) : undefined
}

function idOf({from, loader, specifier}: ModuleRequest): string {
  return (
    pathOfSpecifier(from, specifier, loader) ?? `${parent(from)}\0${specifier}`
  )
}

/** As Node.js resolves a module's path: unlike the system, it keeps the letter case. */
function realpath(path: string): string | undefined {
  return (
    syncDisk.call('stat', path) && (syncDisk.call('realpath', path) as string)
  )
}
