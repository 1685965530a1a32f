import {onLookup} from '../dependencies/channel.js'
import type {LookupMessage} from '../dependencies/channel.js'
import {isOutdated, pathsOf} from './shared/path-state.js'

interface LoadResult {
  readonly errors?: Array<{text: string; detail: unknown}>
  readonly watchFiles?: Array<string>
}

type Load = (file: {path: string}) => Promise<LoadResult | null | undefined>

interface Build {
  onLoad(options: unknown, load: Load): void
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

  // Only the `onLoad` that compiles a page can say which files to watch for it.
  function setup(build: Build): unknown {
    const onLoad: Build['onLoad'] = (options, load) =>
      build.onLoad(options, (file) => loadAndWatch(load, file))
    return plugin.setup({...build, onLoad} as never)
  }

  return {...plugin, setup}
}

/** By page: the messages of each load that is running. They share one subscription. */
const loading = new Map<string, Set<Array<LookupMessage>>>()
let unsubscribe: () => void

async function loadAndWatch(
  load: Load,
  file: {path: string},
  isRetry = false
): ReturnType<Load> {
  const messages: Array<LookupMessage> = []
  const loads = loading.get(file.path) ?? new Set()

  if (loading.size === 0) {
    unsubscribe = onLookup((message) =>
      loading.get(message.path)?.forEach((each) => each.push(message))
    )
  }

  loading.set(file.path, loads.add(messages))
  const result = await loadOrReport(load, file)
  loads.delete(messages)
  if (loads.size === 0) loading.delete(file.path)
  if (loading.size === 0) unsubscribe()

  // With any object, esbuild would not ask its other plugins.
  if (!result) return result

  // esbuild only looks at the files now, so it would miss an edit during the load.
  const paths = messages.flatMap((message) => [...pathsOf(message)])
  const wasEdited =
    !isRetry && paths.some(([path, seen]) => isOutdated(path, seen))
  if (wasEdited) return loadAndWatch(load, file, true)

  return {
    ...result,
    watchFiles: [...(result.watchFiles ?? []), ...paths.map(([path]) => path)]
  }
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
