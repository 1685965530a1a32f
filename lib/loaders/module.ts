// Running a config that is a module, and running it again after an edit.

import Module from 'node:module'
import {pathToFileURL} from 'node:url'
import {isPromise, noop, wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import {markNeedsAsync} from './errors.js'
import {recordErrorPoint} from './module-position.js'

/** Wrapped, as a module may export a promise. */
interface Run {
  exports: unknown
}

/** What is known of one module, by its real path. */
interface History {
  /** The last run that worked. */
  last?: {text: string; run: Run}
  underWay?: {text: string; run: Promise<Run>} | undefined
  imports: number
  /** Whether `require` holds on to what it gave. */
  stuck?: boolean
  /** What `require` threw last. It throws that again for an ES module. */
  thrown?: unknown
}

/**
 * Node.js never frees an ES module, so each text is run once and no more. Like
 * the caches of Node.js, this belongs to the process and not to one bundle.
 */
const key: unique symbol = Symbol.for('vfile-seek.modules.1')
const shared = globalThis as {[key]?: Map<string, History>}

/** How `require` says that only `import` can load a module, or load it anew. */
const onlyByImport = /^ERR_(?:REQUIRE_(?:ASYNC|ESM)|INTERNAL_ASSERTION)/
/** Jest has no `import` without a flag, and some loaders only hook `require`. */
const onlyByRequire = /^ERR_(?:VM_DYNAMIC_IMPORT|UNKNOWN_FILE_EXTENSION)/

/** The config that the module at a real path exports. */
export function* runModule(
  path: string,
  text: string,
  sync: boolean
): Task<unknown> {
  const histories = (shared[key] ??= new Map<string, History>())
  const history = histories.get(path) ?? {imports: 0}
  histories.set(path, history)
  let {last} = history

  if (last?.text !== text) {
    try {
      const run =
        sync || /\.cjs$/i.test(path)
          ? byRequire(path, history)
          : yield* wait(importOnce(path, text, history))
      last = history.last = {text, run}
    } catch (error) {
      recordErrorPoint(error, path, text)
      throw error
    }
  }

  const config = toConfig(last.run.exports)
  if (!sync || !isPromise(config)) return yield* wait(config)
  config.then(noop, noop)
  throw onlyAsync('it exports a promise')
}

function byRequire(path: string, history: History): Run {
  const require = forget(path, history)

  // Where nothing runs TypeScript, `require` would take it for JavaScript.
  if (
    /ts$/i.test(path) &&
    !require.extensions['.ts'] &&
    !Object(process.features).typescript
  ) {
    throw markNeedsAsync(new Error('this runtime does not run TypeScript'))
  }

  if (history.stuck) {
    throw onlyAsync('it has changed, and `require` cannot load it anew')
  }

  try {
    const exports: unknown = require(path)
    history.stuck = isNamespace(exports)
    return {exports}
  } catch (error) {
    const {code, message} = Object(error)
    const repeated = error === history.thrown
    history.thrown = error
    if (!repeated && !onlyByImport.test(code)) throw error

    throw onlyAsync(
      code === 'ERR_REQUIRE_ASYNC_MODULE'
        ? '`require` cannot load a module that has top-level `await`'
        : `\`require\` cannot load it (${String(message).split('\n')[0]})`,
      error
    )
  }
}

function importOnce(
  path: string,
  text: string,
  history: History
): Promise<Run> {
  if (history.underWay?.text !== text) {
    const run = byImport(path, history).finally(
      () => (history.underWay = undefined)
    )
    history.underWay = {text, run}
  }

  return history.underWay.run
}

async function byImport(path: string, history: History): Promise<Run> {
  forget(path, history)
  const url = `${pathToFileURL(path).href}?vfile-seek=${++history.imports}`

  try {
    return {
      exports: await import(/* webpackIgnore: true */ /* @vite-ignore */ url)
    }
  } catch (error) {
    // A test runner may have made a `require` of this `import`.
    const {code, moduleName} = Object(error)
    if (!onlyByRequire.test(code) && moduleName !== url) throw error
    return byRequire(path, history)
  }
}

/** Take a module out of the cache of CommonJS, which `import` uses too. */
function forget(path: string, history: History): NodeJS.Require {
  // In two steps, or webpack tries to follow the calls.
  const {createRequire} = Module
  const require = createRequire(path)
  const {cache} = require

  // Jest keeps all modules by path, and has a `cache` that ignores changes.
  cache[path] ??= new Module(path)
  const obeys = path in cache && delete cache[path] && !(path in cache)
  if (obeys || !history.last) return require
  throw new Error('it has changed, and this host cannot load a module anew')
}

function toConfig(exports: unknown): unknown {
  if (!isNamespace(exports)) return withoutInterop(exports)
  if ('default' in exports) return withoutInterop(exports.default)
  if (Object.keys(exports).length === 0) return {}
  throw new Error('it has named exports, but no default export')
}

/** A compiler to CommonJS puts the default export in a field. */
function withoutInterop(exports: unknown): unknown {
  const fields = Object(exports)
  return fields.__esModule && 'default' in fields ? fields.default : exports
}

function isNamespace(value: unknown): value is object {
  return Object.prototype.toString.call(value) === '[object Module]'
}

function onlyAsync(reason: string, cause?: unknown): Error {
  return markNeedsAsync(new Error(`${reason}; use an async method`, {cause}))
}
