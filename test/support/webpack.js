// The least of a compiler of webpack or Rspack that a plugin needs.

import {pathToFileURL} from 'node:url'
import seek from 'vfile-seek/webpack'

/** Apply a plugin. Call `compiler.done()` and the like to run its hooks. */
export function compilerWith(plugin, rules = [], {options, ...more} = {}) {
  const compiler = {hooks: {}, options: {module: {rules}, ...options}, ...more}

  for (const name of ['compile', 'done', 'failed', 'watchClose']) {
    compiler.hooks[name] = {tap: (_, run) => (compiler[name] = run)}
  }

  plugin.apply(compiler)
  return compiler
}

const [rule] = compilerWith(seek()).options.module.rules
const {default: loader} = await import(pathToFileURL(rule.loader))

/** Run the loader for a page. Returns what it declares, then and later. */
export function runLoader(app, page, more) {
  const declared = {files: [], missing: [], warnings: [], isCacheable: true}
  const context = {
    addDependency: (file) => declared.files.push(file),
    addMissingDependency: (file) => declared.missing.push(file),
    cacheable: (value) => (declared.isCacheable = value),
    callback() {},
    emitWarning: ({message}) => declared.warnings.push(message),
    getOptions: () => ({}),
    resourcePath: page,
    rootContext: app,
    ...more
  }
  loader.call(context)
  // The loader only keeps a weak reference to its context.
  return Object.assign(declared, {context})
}
