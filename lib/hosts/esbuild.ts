import path from 'node:path'
import {isImplicit, onLookup} from '../dependencies/channel.js'
import type {LookupMessage} from '../dependencies/channel.js'
import {RebuildTrigger} from './esbuild-trigger.js'
import {attempt, isOutdated, pathsOf} from './shared/path-state.js'

interface LoadResult {
  readonly errors?: Array<{text: string; detail: unknown}>
  readonly watchFiles?: Array<string>
  readonly watchDirs?: Array<string>
}

type Load = (file: {path: string}) => Promise<LoadResult | null | undefined>

interface Build {
  readonly initialOptions?: {absWorkingDir?: string; outdir?: string}
  onLoad(options: unknown, load: Load): void
  onEnd(callback: () => {warnings: Array<{text: string}>}): void
  onDispose(callback: () => void): void
}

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
    const trigger = attachTrigger(build)

    // Only the `onLoad` that compiles a page can say which files to watch for it.
    const onLoad: Build['onLoad'] = (options, load) =>
      build.onLoad(options, (file) => loadAndWatch(load, file, trigger))
    return plugin.setup({...build, onLoad} as never)
  }

  return {...plugin, setup}
}

/** Returns `undefined` if the host cannot say when to remove the marker. */
function attachTrigger(build: Build): RebuildTrigger | undefined {
  const {absWorkingDir = '', outdir} = build.initialOptions ?? {}
  const trigger = new RebuildTrigger(
    outdir && path.resolve(absWorkingDir, outdir)
  )

  // Early versions of esbuild lack `onDispose`, and that of Bun 1.3 throws.
  return attempt(() => {
    build.onDispose(() => trigger.close())
    build.onEnd(() => ({warnings: trigger.endBuild()}))
    return trigger
  })
}

async function loadAndWatch(
  load: Load,
  file: {path: string},
  trigger: RebuildTrigger | undefined,
  isRetry = false
): ReturnType<Load> {
  trigger?.beginLoad(file.path)
  const messages: Array<LookupMessage> = []
  const stop = onLookupOf(file.path, (message) =>
    messages.push(trigger?.add(message) ?? message)
  )
  const result = await loadOrReport(load, file)
  stop()

  // Return nothing, so that esbuild tries its next plugin.
  if (!result) return result

  // If a config has changed during the load, load once more. That works without watch
  // mode too. An edit of a file of `addDependency` is only caught in `endBuild`.
  if (!isRetry && messages.some(needsRetry)) {
    return loadAndWatch(load, file, trigger, true)
  }

  const paths = messages.flatMap(({files, missing}) => [...files, ...missing])
  const directories = messages.flatMap((message) => message.directories ?? [])
  const {watchDirs, watchFiles} =
    trigger && messages.length > 0
      ? trigger.toWatchLists(file.path, paths, directories)
      : {watchDirs: directories, watchFiles: paths}

  return {
    ...result,
    watchFiles: [...(result.watchFiles ?? []), ...watchFiles],
    ...(watchDirs.length > 0 && {
      watchDirs: watchDirs.concat(result.watchDirs ?? [])
    })
  }
}

/**
 * An implicit dependency causes no retry. The plugin may have written to the file itself,
 * and a retry would make it write twice. In watch mode, `endBuild` notices the change.
 */
function needsRetry(message: LookupMessage): boolean {
  return (
    !isImplicit(message) &&
    [...pathsOf(message)].some((each) => isOutdated(...each))
  )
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
