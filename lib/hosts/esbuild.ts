import {onLookup} from './channel.js'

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
 * configs that its remark and rehype plugins look up.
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

async function loadAndWatch(
  load: Load,
  file: {path: string}
): ReturnType<Load> {
  const paths: Array<string> = []
  const unsubscribe = onLookup(({files, missing, path}) => {
    if (path === file.path) paths.push(...files, ...missing)
  })

  const result = await loadOrReport(load, file).finally(unsubscribe)
  return {...result, watchFiles: [...(result?.watchFiles ?? []), ...paths]}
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
