import {randomUUID} from 'node:crypto'
import path from 'node:path'
import {loaderPath} from './loader-path.js'
import {openRegistry, leaveRegistry} from './shared/page-registry.js'
import {toWarnOnce} from './shared/errors.js'
import type {Warn} from './shared/errors.js'
import type {LoaderOptions} from './shared/loader.js'
import {Markers} from './shared/markers.js'
import {markdown} from './shared/pages.js'
import {alreadyChanged} from './shared/record.js'
import type {LookupRecord} from './shared/record.js'
import {removeTemporary, reserveTemporary} from './shared/temporary.js'
import {Owner, checkNow} from './shared/tracker.js'

/** Options of the plugin for webpack and Rspack. */
export interface Options {
  /** The pages, as a condition of a webpack rule. Default: `/\.mdx?$/`. */
  test?: Condition | ReadonlyArray<Condition> | null | undefined
}

type Condition = RegExp | string | ((path: string) => boolean)

interface Compiler {
  readonly context: string
  readonly options: {
    readonly module: {readonly rules: Array<unknown>}
    readonly output: {readonly path: string}
    readonly cache?: unknown
    /** Rspack 1 has its cache here. */
    readonly experiments?: {readonly cache?: unknown}
    readonly snapshot?: {readonly unmanagedPaths?: Array<unknown>}
  }
  readonly hooks: Record<string, {tap(name: string, run: Listener): void}>
  readonly inputFileSystem?: {purge?(path: string): void}
  readonly modifiedFiles?: Set<string>
  readonly removedFiles?: Set<string>
  readonly watchMode: boolean
  readonly watching?: {
    invalidate(): void
    /** Only Rspack has it. */
    invalidateWithChangesAndRemovals?(changed: Set<string>): void
  }
  getInfrastructureLogger(name: string): {warn(text: string): void}
}

type Listener = (stats: {compilation: {fileDependencies: Set<string>}}) => void

/**
 * Create a plugin for webpack and Rspack, which makes each page follow the files
 * that its remark and rehype plugins depend on.
 */
export default function seek(options?: Options | null): {
  apply(compiler: object): void
} {
  const test = options?.test ?? markdown

  return {
    apply(compiler) {
      const {rules} = (compiler as Compiler).options.module
      const use = {loader: loaderPath(), options: {}}

      // Rspack runs neighbouring loaders that have `parallel` in one worker thread.
      if (hasParallelLoader(rules)) {
        rules.push({test, enforce: 'pre', use: [{...use, parallel: true}]})
      }

      rules.push({test, enforce: 'pre', use: [use]})
      tapBuilds(compiler as Compiler, use.options)
    }
  }
}

function tapBuilds(compiler: Compiler, loaderOptions: LoaderOptions): void {
  const on = (hook: string, run: Listener) =>
    compiler.hooks[hook]?.tap('vfile-seek', run)
  const warn = toWarnOnce((text) =>
    compiler.getInfrastructureLogger('vfile-seek').warn(text)
  )
  const owner = new Owner(expireAndRebuild, warn)
  /** The directory of markers, if the host has a cache on disk. */
  let cachedDirectory: string | undefined
  let markers: Markers
  /** The paths of the markers that the last build has used. `undefined` outside watch mode. */
  let watched: Set<string> | undefined
  let isStartingBuild = false

  // By now, the options have their defaults, and the host has not opened its cache.
  on('afterEnvironment', () => (cachedDirectory = besideCache(compiler, warn)))

  // Check now, so that the pages that have read an edited file join this build.
  on('watchRun', () => {
    const {modifiedFiles = [], removedFiles = []} = compiler
    isStartingBuild = true
    checkNow([...modifiedFiles, ...removedFiles])
    isStartingBuild = false
    owner.startBuild()
  })

  on('compile', () => {
    const {cache, experiments, output} = compiler.options
    if (!compiler.watchMode && !cache && !experiments?.cache) return
    loaderOptions.directory ??= cachedDirectory ?? reserveTemporary()
    loaderOptions.outputs = [output.path, loaderOptions.directory]

    if (!watched) {
      markers = new Markers(loaderOptions.directory, warn)
      const records = markers.refresh()
      // A dev server may only ask for a cached page in a later build.
      if (compiler.watchMode) owner.follow(records)
    }

    if (compiler.watchMode) watched ??= new Set()
    compiler.inputFileSystem?.purge?.(markers.directory)
    openRegistry().compilers.add(compiler)
  })

  on('done', ({compilation: {fileDependencies}}) => {
    leaveRegistry(compiler)
    if (!watched) return loaderOptions.directory && markers.expireOutdated()

    // These include the markers of cached pages, and of pages from workers.
    const files = [...fileDependencies]
    watched = new Set(
      files.filter((f) => path.dirname(f) === markers.directory)
    )

    for (const file of watched) {
      // The host's watcher would start a second build. For Rspack, this has no effect.
      fileDependencies.delete?.(file)
      const id = path.basename(file)
      if (id !== 'epoch') owner.follow([markers.read(id) ?? toLostRecord(file)])
    }
  })

  // No sooner: if a rebuild starts during the `done` hooks, Rspack throws an uncaught error.
  on('afterDone', () => owner.endBuild())
  on('failed', endBuild)
  on('watchClose', close)
  on('shutdown', close)

  function expireAndRebuild(ids: ReadonlyArray<string>): void {
    const {modifiedFiles, watching} = compiler
    for (const id of ids) markers.expire(id)
    const files = ids.map((id) => markers.pathOf(id))

    if (isStartingBuild) {
      for (const file of files) modifiedFiles?.add(file)
    } else if (files.some((file) => watched?.has(file))) {
      if (!watching?.invalidateWithChangesAndRemovals) watching?.invalidate()
      else watching.invalidateWithChangesAndRemovals(new Set(files))
    }
  }

  function endBuild(): void {
    leaveRegistry(compiler)
    owner.endBuild()
  }

  function close(): void {
    endBuild()
    owner.unfollow()
    if (loaderOptions.directory) removeTemporary(loaderOptions.directory)
    loaderOptions.directory = watched = undefined
  }
}

/** If the host has a cache on disk, the markers go beside it. CI then restores both or neither. */
function besideCache(compiler: Compiler, warn: Warn): string | undefined {
  const {context, options} = compiler
  const cache = [options.cache, options.experiments?.cache]
    .map((each) => Object(each))
    .find(({type}) => type === 'filesystem' || type === 'persistent')
  if (!cache) return undefined

  const base =
    cache.cacheLocation ??
    cache.storage?.directory ??
    'node_modules/.cache/rspack'
  // Rspack 1 deletes any other directory there, unless it is hidden.
  const markers = new Markers(path.resolve(context, base, '.vfile-seek'), warn)
  // In `node_modules`, the host could take them for files of a package, which never change.
  options.snapshot?.unmanagedPaths?.push(markers.directory)
  if (markers.canWrite()) return markers.directory

  // The cached pages depend on markers that cannot expire, so the host must not use them.
  cache.version = `${cache.version ?? ''} ${randomUUID()}`
  return undefined
}

/** For a page that depends on a marker which another process has expired or deleted. */
function toLostRecord(marker: string): LookupRecord {
  const probe = {kind: 'type', path: marker, state: alreadyChanged} as const
  return {id: path.basename(marker), probes: [probe]}
}

function hasParallelLoader(given: unknown): boolean {
  return [given].flat().some((each) => {
    const {oneOf, parallel, rules, use} = Object(each)
    const inner = [oneOf, rules, use].filter(Boolean)
    return parallel || inner.some(hasParallelLoader)
  })
}
