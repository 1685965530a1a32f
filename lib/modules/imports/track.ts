// Seeing what a config imports, while it loads. A resolve hook sees `import`.
// `require` skips that hook for what it has cached, so it is seen through its
// diagnostics channel.

import {channel} from 'node:diagnostics_channel'
import Module from 'node:module'
import {fileURLToPath} from 'node:url'
import {syncDisk} from '../../fs/system.js'
import {
  currentFrames,
  isInImportMetaResolve,
  loadWithoutParent,
  redirectRequire,
  resolveToItself
} from '../node-internals.js'
import {hasTypeScriptHook, isNode, requireCache} from '../runtime.js'
import {isEsModule} from '../scan-source.js'
import {isLocal, toText, tryRead} from '../source.js'
import {sharedState, stateKey} from '../state.js'
import {addImport, addMissing, addRequest} from './graph.js'
import type {Instance} from './instance.js'
import {correctedUrl, resolveRequire} from './stale-resolutions.js'
import {missingTarget} from './trace.js'
import type {ModuleRequest} from './trace.js'

// The types of Node.js 20 lack these.
interface Resolved {
  readonly url: string
  readonly format?: string | null | undefined
}

interface ResolveContext {
  readonly conditions: Iterable<string>
  readonly parentURL: string | undefined
}

interface ModuleWithHooks {
  registerHooks(hooks: {resolve: typeof onImport}): {deregister(): void}
}

const withHooks = Module as unknown as ModuleWithHooks

// Node.js holds a channel weakly. In some versions, such as 24.8, collecting an unused
// one also removes a newer one of the same name, with its subscribers.
const requireChannel = /* @__PURE__ */ channel('tracing:module.require:start')

/** Record the imports of a config until `unfollow`. Returns whether this runtime can. */
export function follow(root: Instance): boolean {
  const state = sharedState()
  state.loading.add(root)
  state.removeHooks ??= addHooks()
  return state.removeHooks !== undefined
}

/** Whether the load that created an instance is still running. */
export function isBeingLoaded({createdBy}: Instance): boolean {
  return [...sharedState().loading].some((root) => root.createdBy === createdBy)
}

export function unfollow(root: Instance): void {
  const state = sharedState()
  if (!state.loading.delete(root) || state.loading.size > 0) return
  state.removeHooks?.()
  state.removeHooks = undefined
}

/** Returns a function that removes them, or `undefined` if this runtime has none. */
function addHooks(): (() => void) | undefined {
  if (!isNode()) return undefined

  try {
    const hook = withHooks.registerHooks({resolve: onImport})
    requireChannel.subscribe(onRequire)

    return () => {
      requireChannel.unsubscribe(onRequire)
      hook.deregister()
    }
  } catch {
    // `registerHooks` is missing before Node.js 22.15, and throws under Jest.
    return undefined
  }
}

function onImport(
  specifier: string,
  context: ResolveContext,
  next: (specifier: string, context: ResolveContext) => Resolved
): Resolved {
  const {conditions, parentURL} = context
  const from = parentURL?.startsWith('file:')
    ? fileURLToPath(parentURL)
    : process.execPath
  const loader = [...conditions].includes('require') ? 'require' : 'import'
  const request: ModuleRequest = {from, specifier, loader}
  const importers = loader === 'import' ? instancesAt(from) : []
  const [importer] = importers
  let resolved: Resolved

  if (importer) addRequest(importers, request)

  try {
    resolved = next(specifier, context)
  } catch (error) {
    addMissing(importers, missingTarget(error))
    throw error
  }

  const [plain = '', suffix = ''] = resolved.url.split(/(?=[?#])(.*)/)
  const corrected = correctedUrl(request)
  if (corrected && corrected !== plain) resolved = {url: corrected + suffix}
  if (!importer || !resolved.url.startsWith('file:')) return resolved

  const path = fileURLToPath(resolved.url)
  const instance = addImports(importers, path)
  // `import` hands CommonJS to `require`, which resolves its path again without hooks.
  if (corrected) resolveToItself(path)

  // If CommonJS throws, a second import of the same URL gives `undefined` and an
  // unhandled rejection. So each load has a URL of its own for it. The module still
  // runs once, because it comes from `require.cache`.
  const isCommonJsFile = isCommonJs(path, resolved.format)
  const version = isCommonJsFile ? importer.createdBy : instance?.version
  if (!version || isInImportMetaResolve()) return resolved

  const url = new URL(resolved.url)
  url.searchParams.set(stateKey, String(version))

  // With its own format, TypeScript would get an imitation of `require`, which has
  // another cache. The CommonJS loader strips the types too.
  const format = isCommonJsFile ? 'commonjs' : resolved.format
  return {...resolved, format, url: url.href}
}

function onRequire(message: unknown): void {
  const {id, parentFilename: from} = message as {
    id: string
    parentFilename?: string
  }
  const importers = from ? requirersAt(from) : []
  if (!from || importers.length === 0) return

  try {
    const request: ModuleRequest = {from, specifier: id, loader: 'require'}
    const path = resolveRequire(request, addRequest(importers, request))
    const instance = addImports(importers, path)
    if (instance?.version) prepareRequire(instance)
  } catch (error) {
    // `require` goes on, and throws the same. From here it would be uncaught.
    addMissing(importers, missingTarget(error))
  }
}

/** The instances that make a `require` call whose parent has this file name. */
function requirersAt(name: string): Array<Instance> {
  // tsx leaves the query of a module's URL in its name. It may be from another copy of this package.
  const path = name.replace(/\?[^?]*vfile-seek[\w.-]*=[^?]*$/, '')
  const known = instancesAt(path)
  if (
    known.length > 0 ||
    !isLocal(path) ||
    syncDisk.call('stat', path) === 'file'
  ) {
    return known
  }

  // `createRequire` was given a directory, or another name that is not its caller's.
  const callers = currentFrames().map((frame) => instancesAt(frame.path))
  return callers.find((each) => each.length > 0) ?? []
}

/** Make the `require` that is about to run give the new instance of a changed file. */
function prepareRequire({file, version}: Instance): void {
  const {bytes, path} = file
  const cached = requireCache()[path]
  if (cached?.loaded) return

  if (!hasTypeScriptHook() && isEsModule(path, toText(bytes))) {
    // `require` would give the old ES module.
    redirectRequire(path, version)
  } else if (cached) {
    // `require` would take the empty entry that `import` has added for a cycle.
    // Called without a parent module, it tells the two apart.
    loadWithoutParent(path)
  }
}

/** A file can be both a config that is being loaded and an import. */
function instancesAt(path: string): Array<Instance> {
  const {instances, loading} = sharedState()
  const roots = [...loading].filter((root) => root.file.path === path)
  const imported = instances.get(path)
  return imported && !roots.includes(imported) ? [...roots, imported] : roots
}

function addImports(
  importers: ReadonlyArray<Instance>,
  path: string
): Instance | undefined {
  if (!isLocal(path)) return undefined
  return importers.map((importer) => addImport(importer, path))[0]
}

function isCommonJs(path: string, format: Resolved['format']): boolean {
  if (format) return format.startsWith('commonjs')
  return /\.c?[jt]s$/i.test(path) && !isEsModule(path, toText(tryRead(path)))
}
