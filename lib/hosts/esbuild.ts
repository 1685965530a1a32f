import {onLookup} from '../dependencies/channel.js'
import {attempt, toWarnOnce} from './shared/errors.js'
import {toOutputs} from './shared/outputs.js'
import {Rebuilder} from './shared/rebuilder.js'
import {toRecord} from './shared/record.js'

interface LoadResult {
  readonly errors?: Array<{text: string; detail: unknown}>
  readonly watchFiles?: Array<string>
}

type Load = (file: {path: string}) => Promise<LoadResult | null | undefined>

interface Build {
  readonly initialOptions?: Partial<
    Record<'absWorkingDir' | 'outdir' | 'outfile', string>
  >
  onLoad(options: unknown, load: Load): void
  onStart(callback: () => void): void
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

  // Bun imitates esbuild, but its `onDispose` throws. It cannot be told what to watch anyway.
  const setup = (build: Build) =>
    plugin.setup((attempt(() => wrap(build)) ?? build) as never)
  return {...plugin, setup}
}

/** Only the `onLoad` that compiles a page can say which files to watch for it. */
function wrap(build: Build): Build {
  build.onDispose(() => rebuilder.close())
  const {absWorkingDir = '', outdir, outfile} = build.initialOptions ?? {}
  const outputs = toOutputs(absWorkingDir, outdir, outfile)
  const warnings: Array<{text: string}> = []
  const rebuilder = new Rebuilder(toWarnOnce((text) => warnings.push({text})))
  const pages = new Set<string>()
  let unsubscribe: (() => void) | undefined

  build.onStart(() => {
    rebuilder.startBuild()
    unsubscribe?.()
    unsubscribe = onLookup((message) => {
      if (pages.has(message.path)) {
        rebuilder.follow([toRecord(message, outputs)])
      }
    })
  })

  build.onEnd(() => {
    unsubscribe?.()
    rebuilder.endBuild()
    return {warnings: warnings.splice(0)}
  })

  async function loadPage(load: Load, file: {path: string}): ReturnType<Load> {
    pages.add(file.path)

    try {
      const result = await load(file)
      const watchFiles = [...(result?.watchFiles ?? []), rebuilder.marker]
      // Without a result, esbuild tries its next plugin.
      return result && {...result, watchFiles}
    } catch (error) {
      // The error is returned, so that `watchFiles` can go with it.
      const text = String(Object(error).message ?? error)
      return {errors: [{text, detail: error}], watchFiles: [rebuilder.marker]}
    }
  }

  const onLoad: Build['onLoad'] = (options, load) =>
    build.onLoad(options, (file) => loadPage(load, file))
  return {...build, onLoad}
}
