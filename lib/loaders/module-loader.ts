// Making Node.js load a module again. It has two module caches. That of
// CommonJS is `require.cache`, from which a module can be deleted. That of ES
// modules is private and keyed by URL, so each load needs a URL of its own.

import Module from 'node:module'
import {pathToFileURL} from 'node:url'
import type {Stats} from '../fs/disk.js'
import {markNeedsAsync, needsAsyncError} from './errors.js'

/** A module as this package read it. */
export interface ModuleSource {
  /** Its real path. */
  readonly path: string
  readonly text: string
  /** Its stats from before it was read. */
  readonly stats: Stats | undefined
}

/** What has been done with one module so far. */
export interface LoaderState {
  /** How many times Node.js was asked to load it. */
  loads: number
  /** Whether one of those loads was successful. */
  hasRun?: boolean
  /** Whether `require` has loaded it as an ES module. */
  requiredAsEsm?: boolean
  /** What `require` threw last. For an ES module, it throws that again. */
  thrown?: unknown
}

interface CompilableModule extends Module {
  _compile(source: string, filename: string, format: 'module'): void
}

/** The codes with which `require` says that only `import` can load a module. */
const onlyByImport = /^ERR_(?:REQUIRE_(?:ASYNC|ESM)|INTERNAL_ASSERTION)/
/** Jest has no `import` without a flag, and some loaders only hook `require`. */
const onlyByRequire = /^ERR_(?:VM_DYNAMIC_IMPORT|UNKNOWN_FILE_EXTENSION)/

/** Whether the runtime runs TypeScript, by itself or through a hook such as tsx. */
export function runsTypeScript(): boolean {
  return Boolean(Object(process.features).typescript) || hasTypeScriptHook()
}

export function isNamespace(value: unknown): value is object {
  return Object.prototype.toString.call(value) === '[object Module]'
}

/** The exports are wrapped in an object, because they may be a promise. */
export async function importModule(
  source: ModuleSource,
  state: LoaderState
): Promise<{exports: unknown}> {
  evict(source.path, state)
  const url = toUniqueUrl(source.path, ++state.loads)

  try {
    return {
      exports: await import(/* webpackIgnore: true */ /* @vite-ignore */ url)
    }
  } catch (error) {
    // A test runner may have compiled this `import` to a `require`.
    const {code, moduleName} = Object(error)
    if (!onlyByRequire.test(code) && moduleName !== url) throw error
    return {exports: requireModule(source, state)}
  }
}

export function requireModule(
  {path, stats}: ModuleSource,
  state: LoaderState
): unknown {
  const canUseUrl = evict(path, state) === 'evicted' && canRequireUrl(path)

  // `require` would read it as JavaScript.
  if (/ts$/i.test(path) && !runsTypeScript()) {
    throw markNeedsAsync(new Error('this runtime does not run TypeScript'))
  }

  // Only some runtimes could load it again. The error is the same on all.
  if (state.requiredAsEsm && (state.hasRun || !canUseUrl)) {
    throw needsAsyncError('it has changed, and `require` cannot load it anew')
  }

  // Any code in the process may have imported an earlier version of the file.
  const mayBeStale =
    ++state.loads > 1 || Number(stats?.ctimeMs) >= performance.timeOrigin

  try {
    const needsUrl = mayBeStale && canUseUrl
    // A hook such as tsx has to see the file, and may compile it to CommonJS.
    const tryPlain = !needsUrl || hasTypeScriptHook()
    let exports: unknown = tryPlain && createRequire(path)(path)

    if (needsUrl && (!tryPlain || isNamespace(exports))) {
      exports = requireByUrl(path, state.loads)
    }

    state.requiredAsEsm = isNamespace(exports)
    return exports
  } catch (error) {
    const {code, message} = Object(error)
    const isRepeated = error === state.thrown
    state.thrown = error
    if (!isRepeated && !onlyByImport.test(code)) throw error

    throw needsAsyncError(
      code === 'ERR_REQUIRE_ASYNC_MODULE'
        ? '`require` cannot load a module that has top-level `await`'
        : `\`require\` cannot load it (${String(message).split('\n')[0]})`,
      error
    )
  }
}

/** Whether a file may be an ES module, and `require` is that of a Node.js that loads those. */
function canRequireUrl(path: string): boolean {
  const {features, versions} = process
  const isNode = !versions.bun && !versions.deno
  return isNode && features.require_module && !/\.c[jt]s$/i.test(path)
}

/**
 * `require` takes no URL. So compile an ES module in memory that imports the
 * URL, in the way that `require` compiles an ES module from a file.
 */
function requireByUrl(path: string, count: number): unknown {
  const name = `${path}.${count}.mjs`
  const url = JSON.stringify(toUniqueUrl(path, count))
  const {cache} = createRequire(path)
  delete cache[path]

  const importer = new Module(name) as CompilableModule
  importer._compile(`export * as namespace from ${url}`, name, 'module')

  // If the file turned out to be CommonJS, it is in that cache now.
  const asCommonJs = cache[path] as NodeJS.Module | undefined
  return asCommonJs ? asCommonJs.exports : importer.exports.namespace
}

/** Delete a module from the cache of CommonJS, which `import` uses too. */
function evict(path: string, state: LoaderState): 'evicted' | 'unsupported' {
  const {cache} = createRequire(path)

  // Jest keeps all modules by path, and has a `cache` that ignores changes.
  cache[path] ??= new Module(path)
  if (path in cache && delete cache[path] && !(path in cache)) return 'evicted'
  if (!state.hasRun) return 'unsupported'
  throw new Error('it has changed, and this host cannot load a module anew')
}

function toUniqueUrl(path: string, count: number): string {
  return `${pathToFileURL(path).href}?vfile-seek-load=${count}`
}

function hasTypeScriptHook(): boolean {
  return '.ts' in createRequire(process.execPath).extensions
}

export function createRequire(from: string): NodeJS.Require {
  // In two steps, or webpack tries to follow the calls.
  const {createRequire: create} = Module
  return create(from)
}
