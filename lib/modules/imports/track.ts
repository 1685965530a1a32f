// Seeing what a config imports, while it loads. A resolve hook sees `import`.
// `require` skips that hook for what it has cached, so it is seen through its
// diagnostics channel.

import {subscribe, unsubscribe} from 'node:diagnostics_channel'
import Module from 'node:module'
import {fileURLToPath} from 'node:url'
import {isAbsolute, parent, resolve} from '../../fs/paths.js'
import {syncDisk} from '../../fs/system.js'
import {createRequire} from '../../libraries/create-require.js'
import {
  evict,
  loadWithoutParent,
  redirectRequire,
  versionParameter
} from '../node-internals.js'
import {hasTypeScriptHook, isNode, requireCache} from '../runtime.js'
import {isEsModule} from '../scan-source.js'
import {addImport, graph} from './graph.js'
import type {Instance} from './graph.js'
import {isLocal, toText, tryRead} from './snapshots.js'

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
const requireChannel = 'tracing:module.require:start'

/** The configs that are being loaded. They share one hook. */
const roots = new Set<Instance>()
let hook: {deregister(): void} | undefined

/** Record the imports of a config until `unfollow`. Returns whether this runtime can. */
export function follow(root: Instance): boolean {
  if (!hook) {
    try {
      if (isNode()) hook = withHooks.registerHooks({resolve: onImport})
    } catch {
      // It is missing before Node.js 22.15, and throws under Jest.
    }

    if (!hook) return false
    subscribe(requireChannel, onRequire)
  }

  roots.add(root)
  return true
}

export function unfollow(root: Instance): void {
  if (!roots.delete(root) || roots.size > 0) return
  unsubscribe(requireChannel, onRequire)
  hook?.deregister()
  hook = undefined
}

function onImport(
  specifier: string,
  context: ResolveContext,
  next: (specifier: string, context: ResolveContext) => Resolved
): Resolved {
  const {conditions, parentURL} = context
  const isFollowed =
    parentURL?.startsWith('file:') && ![...conditions].includes('require')
  const importers = isFollowed ? instancesAt(fileURLToPath(parentURL!)) : []
  let resolved: Resolved

  try {
    resolved = next(specifier, context)
  } catch (error) {
    const {url} = Object(error)
    if (url) addMissing(importers, [fileURLToPath(url)])
    throw error
  }

  const [importer] = importers
  if (!importer || !resolved.url.startsWith('file:')) return resolved

  const path = fileURLToPath(resolved.url)
  const instance = addImports(importers, path)

  // If CommonJS throws, a second import of the same URL gives `undefined` and an
  // unhandled rejection. So each load has a URL of its own for it. The module still
  // runs once, because it comes from `require.cache`.
  const version = isCommonJs(path, resolved.format)
    ? importer.createdBy
    : instance?.version
  if (!version) return resolved

  const url = new URL(resolved.url)
  url.searchParams.set(versionParameter, String(version))

  // With its own format, TypeScript would get an imitation of `require`, which has
  // another cache. The CommonJS loader strips the types too.
  const {format} = resolved
  const isTypeScript = format === 'commonjs-typescript'
  return {
    ...resolved,
    format: isTypeScript ? 'commonjs' : format,
    url: url.href
  }
}

function onRequire(message: unknown): void {
  const {id, parentFilename} = message as {id: string; parentFilename: string}
  const importers = instancesAt(parentFilename)
  if (importers.length === 0) return

  try {
    const path = resolveRequire(importers, parentFilename, id)
    const instance = addImports(importers, path)
    if (instance?.version) prepareRequire(instance)
  } catch {
    // `require` goes on, and throws the same. From here it would be uncaught.
  }
}

function resolveRequire(
  importers: ReadonlyArray<Instance>,
  from: string,
  id: string
): string {
  const require = createRequire(from)

  try {
    const path = require.resolve(id)
    if (!isLocal(path) || syncDisk.call('stat', path)) return path

    // Node.js remembers what it has resolved, also after the file is deleted.
    evict(path)
    return require.resolve(id)
  } catch (error) {
    if (id.startsWith('.') || isAbsolute(id)) {
      const base = resolve(parent(from) as string, id)
      const endings = /\.(?:[cm]?[jt]s|json)$/.test(id) ? [] : ['.js', '.json']
      addMissing(importers, [base, ...endings.map((ending) => base + ending)])
    }

    throw error
  }
}

/** Make the `require` that is about to run give the new instance of a changed file. */
function prepareRequire({file, version}: Instance): void {
  const {bytes, path} = file
  const cache = requireCache()
  const cached = cache[path]

  // `require` would take the empty entry that `import` has added for a cycle.
  // Called without a parent module, it tells the two apart.
  if (cached && !cached.loaded) loadWithoutParent(path)
  if (cached || hasTypeScriptHook() || !isEsModule(path, toText(bytes))) return

  // `require` would give the old ES module.
  redirectRequire(path, version)
}

/** A file can be both a config that is being loaded and an import. */
function instancesAt(path: string): Array<Instance> {
  const loading = [...roots].filter((root) => root.file.path === path)
  const imported = graph().instances.get(path)
  return imported && !loading.includes(imported)
    ? [...loading, imported]
    : loading
}

function addImports(
  importers: ReadonlyArray<Instance>,
  path: string
): Instance | undefined {
  if (!isLocal(path)) return undefined
  return importers.map((importer) => addImport(importer, path))[0]
}

function addMissing(
  importers: ReadonlyArray<Instance>,
  paths: ReadonlyArray<string>
): void {
  for (const path of paths) {
    if (!isLocal(path) || syncDisk.call('stat', path)) continue
    for (const importer of importers) importer.missing.add(path)
  }
}

function isCommonJs(path: string, format: Resolved['format']): boolean {
  if (format) return format.startsWith('commonjs')
  return /\.c?[jt]s$/i.test(path) && !isEsModule(path, toText(tryRead(path)))
}
