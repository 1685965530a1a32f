// The least of a compiler of webpack or Rspack that a plugin needs. It reuses a page for as
// long as the page's dependencies have the same contents. `test/package/` runs the real ones.

import fs from 'node:fs'
import {pathToFileURL} from 'node:url'
import {VFile} from 'vfile'
import seek from 'vfile-seek/webpack'

export const withDiskCache = (cacheLocation) => ({
  cache: {type: 'filesystem', cacheLocation}
})

export const {loader: loaderPath} =
  createCompiler('').options.module.rules[0].use[0]
const {default: loader} = await import(pathToFileURL(loaderPath))

const contentsOf = (file) =>
  fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined

/** Run the loader for a page. Returns its context, which has what it declares, then and later. */
export function runLoader(page, options, more) {
  const context = {
    addDependency: (file) => context.files.push(file),
    cacheable: (value) => (context.isCacheable = value),
    callback: (_, source) => (context.source = String(source)),
    files: [],
    getOptions: () => options,
    isCacheable: true,
    resourcePath: page,
    rootContext: '',
    ...more
  }
  loader.call(context, Buffer.from('text'))
  return context
}

/** `cache` has the compiled pages. Give one to several compilers, as if it were on disk. */
export function createCompiler(
  context,
  options,
  {cache = new Map(), plugin = seek()} = {}
) {
  const listeners = {}
  const call = (hook, value) => listeners[hook]?.(value)
  const tap = (_, hook) => ({tap: (_name, run) => (listeners[hook] = run)})

  const compiler = {
    cache,
    call,
    /** The pages that the last build has compiled. */
    compiled: [],
    context,
    getInfrastructureLogger: () => ({
      warn: (text) => compiler.warnings.push(text)
    }),
    hooks: new Proxy({}, {get: tap}),
    invalidations: 0,
    options: {
      module: {rules: []},
      output: {path: context + '/dist'},
      ...options
    },
    warnings: [],
    watchMode: false,
    watching: {invalidate: () => compiler.invalidations++},

    /** `compile` gets the VFile of each page that is not reused. Resolves to the results of all. */
    async build(pages, compile) {
      if (compiler.watchMode) call('watchRun')
      call('compile')
      compiler.compiled = []
      for (const page of pages) {
        if (!isCached(page)) await compilePage(page, compile)
      }

      const files = pages.flatMap((page) => [
        ...cache.get(page).snapshot.keys()
      ])
      call('done', {compilation: {fileDependencies: new Set(files)}})
      call('afterDone')
      return pages.map((page) => cache.get(page).result)
    },

    wouldReuse(page) {
      call('compile')
      call('failed')
      return isCached(page)
    }
  }

  plugin.apply(compiler)
  call('afterEnvironment')
  return compiler

  function isCached(page) {
    const {isCacheable, snapshot, version} = cache.get(page) ?? {}
    return (
      Boolean(isCacheable) &&
      version === compiler.options.cache?.version &&
      [...snapshot].every(([file, contents]) => contentsOf(file) === contents)
    )
  }

  async function compilePage(page, compile) {
    const [{options: own}] = compiler.options.module.rules.at(-1).use
    const declared = runLoader(page, own, {_compiler: compiler})
    const result = await compile(new VFile({path: page}))
    const snapshot = new Map(
      declared.files.map((file) => [file, contentsOf(file)])
    )
    const {isCacheable} = declared
    compiler.compiled.push(page)
    cache.set(page, {
      isCacheable,
      result,
      snapshot,
      version: compiler.options.cache?.version
    })
  }
}
