import {onLookup} from '../dependencies/channel.js'
import type {LookupMessage} from '../dependencies/channel.js'
import {OutdatedPages} from './shared/outdated-pages.js'
import {isOutdated, pathsOf, statsOf} from './shared/path-state.js'
import {PathWatcher} from './shared/path-watcher.js'
import {TemporaryMarkers, buildMarker} from './shared/temporary-markers.js'
import {toWarnOnce} from './shared/warn.js'

interface LoadResult {
  readonly errors?: Array<{text: string; detail: unknown}>
  readonly watchFiles?: Array<string>
}

type Load = (file: {path: string}) => Promise<LoadResult | null | undefined>

interface EndResult {
  readonly warnings: Array<{text: string}>
}

interface Build {
  onLoad(options: unknown, load: Load): void
  onEnd(callback: () => EndResult): void
  /** Early versions of esbuild lack it, and so do some tools that run its plugins. */
  onDispose?(callback: () => void): void
}

/** esbuild reads all `watchFiles` into memory, also outside of watch mode. */
const maxWatchFileSize = 64 * 1024
/** esbuild polls too, so it may be on a disk that sends no events. */
const pollMs = 250

/**
 * Wrap the esbuild plugin that compiles Markdown, to make each page follow the
 * files that its remark and rehype plugins depend on.
 */
export default function seek<
  Plugin extends {name: string; setup(build: never): unknown}
>(plugin: Plugin): Plugin {
  if (typeof plugin?.setup !== 'function') {
    throw new TypeError(
      `Expected \`plugin\` to be an esbuild plugin such as \`mdx()\`, got ${typeof plugin}`
    )
  }

  function setup(build: Build): unknown {
    const trigger = build.onDispose && new RebuildTrigger()

    if (trigger) {
      build.onEnd(() => trigger.endBuild())
      build.onDispose?.(() => trigger.close())
    }

    // Only the `onLoad` that compiles a page can say which files to watch for it.
    const onLoad: Build['onLoad'] = (options, load) =>
      build.onLoad(options, (file) => loadAndWatch(load, file, trigger))
    return plugin.setup({...build, onLoad} as never)
  }

  return {...plugin, setup}
}

/**
 * Starts a rebuild for the changes that esbuild does not see: a save during a
 * build, and a change to a path that was kept out of `watchFiles`.
 */
class RebuildTrigger {
  readonly outdated = new OutdatedPages()
  /** The paths of this build that esbuild was not given. */
  readonly #withheld = new Set<string>()
  readonly #warnings: EndResult['warnings'] = []
  readonly #warn = toWarnOnce((text) => this.#warnings.push({text}))
  #markers: TemporaryMarkers | undefined
  /** Why there is no marker. That only matters once one has to be rewritten. */
  #error: unknown
  #watcher: PathWatcher | undefined

  /** What esbuild has to watch so that a page follows these paths. */
  toWatchFiles(paths: ReadonlyArray<string>): Array<string> {
    const watchFiles: Array<string> = []

    for (const path of paths) {
      if (canEsbuildWatch(path)) watchFiles.push(path)
      else this.#withheld.add(path)
    }

    this.#markers ??= TemporaryMarkers.open((error) => (this.#error = error))
    const marker = this.#markers?.create(buildMarker)
    return marker ? [...watchFiles, marker] : watchFiles
  }

  /** By now, esbuild has read the marker for the last time in this build. */
  endBuild(): EndResult {
    this.#watcher?.close()
    this.#watcher = undefined

    for (const path of this.#withheld) {
      this.#watcher ??= new PathWatcher(() => this.#rebuild(), {
        onError: this.#warn,
        pollMs
      })
      this.#watcher.add(path, path)
    }

    const needsRebuild = this.outdated.take().size > 0
    if (needsRebuild) this.#rebuild()
    if (this.#error && (needsRebuild || this.#watcher)) this.#warn(this.#error)

    this.#withheld.clear()
    return {warnings: this.#warnings.splice(0)}
  }

  close(): void {
    this.#watcher?.close()
    this.#markers?.close()
  }

  #rebuild(): void {
    this.#markers?.touch(buildMarker)
  }
}

/** esbuild would hang on a pipe, keep a large file in memory, and miss that a directory is deleted. */
function canEsbuildWatch(path: string): boolean {
  const stats = statsOf(path)
  return !stats || (stats.isFile() && stats.size <= maxWatchFileSize)
}

async function loadAndWatch(
  load: Load,
  file: {path: string},
  trigger: RebuildTrigger | undefined,
  isRetry = false
): ReturnType<Load> {
  const messages: Array<LookupMessage> = []
  const stop = onLookupOf(file.path, (message) => {
    messages.push(message)
    trigger?.outdated.add(message)
  })
  const result = await loadOrReport(load, file)
  stop()

  // Return nothing, so that esbuild tries its next plugin.
  if (!result) return result

  // If a config has changed during the load, load once more. That works without watch
  // mode too. An edit of a file of `addDependency` is only caught in `endBuild`.
  const seen = messages.flatMap((message) => [...pathsOf(message)])
  const wasEdited = !isRetry && seen.some((each) => isOutdated(...each))
  if (wasEdited) return loadAndWatch(load, file, trigger, true)

  const paths = seen.map(([path]) => path)
  const watchFiles =
    trigger && paths.length > 0 ? trigger.toWatchFiles(paths) : paths
  return {...result, watchFiles: [...(result.watchFiles ?? []), ...watchFiles]}
}

/** An error is returned and not thrown, so that `watchFiles` can go with it. */
async function loadOrReport(
  load: Load,
  file: {path: string}
): ReturnType<Load> {
  try {
    return await load(file)
  } catch (error) {
    const text = String(Object(error).message ?? error)
    return {errors: [{text, detail: error}]}
  }
}

type Listener = (message: LookupMessage) => void

/** By page: a listener for each load that is running. They share one subscription. */
const listeners = new Map<string, Set<Listener>>()
let unsubscribe: () => void

/** Returns a function that stops. */
function onLookupOf(page: string, listener: Listener): () => void {
  const ofPage = listeners.get(page) ?? new Set()

  if (listeners.size === 0) {
    unsubscribe = onLookup((message) =>
      listeners.get(message.path)?.forEach((each) => each(message))
    )
  }

  listeners.set(page, ofPage.add(listener))

  return () => {
    ofPage.delete(listener)
    if (ofPage.size === 0) listeners.delete(page)
    if (listeners.size === 0) unsubscribe()
  }
}
