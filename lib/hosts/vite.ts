import {codeToWrapLoaders, contentConfigId, expireStoredPages} from './astro.js'
import {fumadocsName, uniqueBlankLine} from './fumadocs.js'
import {createRollupPlugin} from './rollup.js'
import type {RollupOptions, WatchOptions, Watches} from './rollup.js'
import {toWarnOnce} from './shared/errors.js'
import {markdown, toPage} from './shared/pages.js'
import {buildMarker} from './shared/rebuilder.js'
import {noteBuildActivity} from './shared/tracker.js'
import type {Owner} from './shared/tracker.js'
import {followServedPages} from './vite-server.js'
import type {DevServer} from './vite-server.js'

interface ViteConfig {
  readonly command: string
  readonly root: string
  readonly plugins: Array<{readonly name: string; transform?: object}>
  readonly build?: {readonly watch?: WatchOptions | null}
  readonly environments?: Record<string, Pick<ViteConfig, 'build'>>
  readonly experimental?: {readonly bundledDev?: boolean}
  readonly logger: {warn(message: string): void}
}

type Context = {environment?: {mode: string}; meta: {watchMode: boolean}}
type DefineKey = (toKey: (module: {id: string}) => unknown) => void

/**
 * Create a plugin for Vite, Rollup and Astro, which makes each page follow the
 * files that its remark and rehype plugins depend on.
 */
export default function seek(): {name: string} {
  /** `undefined` under Rollup. */
  let config: ViteConfig | undefined
  /** Only set in a dev server. */
  let ownerOf: ((page: string) => Owner) | undefined
  const watches: Watches = new Map()
  const pagesWithLookups = new Set<string>()
  const onPageLookup = (page: string) => void pagesWithLookups.add(page)
  const warn = toWarnOnce((text) => config?.logger.warn(text))
  const hasPlugin = (name: RegExp) =>
    config?.plugins.some((each) => name.test(each.name)) === true

  /** A plugin may write to a file long after its look-up. */
  function onCompiled(_: string, id: string): void {
    if (pagesWithLookups.has(toPage(id))) noteBuildActivity()
  }

  /** What to add to the end of a module. */
  function endingFor(id: string, {environment}: Context): string | false {
    if (contentConfigId.test(id)) {
      const isAstro = environment?.mode === 'dev' && hasPlugin(/^astro:/)
      return isAstro && codeToWrapLoaders(id, (page) => ownerOf?.(page), warn)
    }

    // Astro's incremental build leaves these modules out of its hashes.
    const isDeferred = id.includes('astroMarkdownContentEntry')
    if (isDeferred && hasPlugin(/^@astro\/plugin-incremental/)) {
      warn(
        "pages go stale under Astro's `experimental.incrementalBuild` with `deferRender`; remove one of the two"
      )
    }

    const isCompiledAgain =
      pagesWithLookups.has(toPage(id)) && !/[?&]raw\b/.test(id)
    return isCompiledAgain && hasPlugin(fumadocsName) && uniqueBlankLine()
  }

  const plugin = {
    name: 'vfile-seek',
    enforce: 'pre',
    configResolved(resolved: ViteConfig): void {
      config = resolved
      if (config.command !== 'serve') return includeMarker(config)

      // A plugin has only one `transform`, and that below has to come first.
      const transform = {order: 'post', handler: onCompiled}
      config.plugins.push({name: 'vfile-seek:compiled', transform})
      if (!config.experimental?.bundledDev) return
      warn(
        'pages go stale under `experimental.bundledDev`, because no plugin can update them; turn that off'
      )
    },
    configureServer(server: DevServer): void {
      if (server.config.server.watch === null) return

      ownerOf = followServedPages(server, {
        warn,
        onPageLookup,
        onOutdated(ids) {
          expireStoredPages(ids)
          return hasPlugin(/^astro:/)
        }
      })
    },
    /** Vitest would keep a page on disk for as long as its own text is the same. */
    configureVitest(vitest: Record<string, DefineKey | undefined>): void {
      const define =
        vitest.defineCacheKeyGenerator ??
        vitest.experimental_defineCacheKeyGenerator
      define?.(({id}) => (markdown.test(toPage(id)) ? false : undefined))
    },
    options(this: Context, options: RollupOptions): RollupOptions | undefined {
      // A single build by Vite has no cache.
      if (config && (config.command === 'serve' || !this.meta.watchMode)) return
      const root = config?.root ?? ''
      const own = createRollupPlugin(options, root, watches, onPageLookup)
      return {...options, plugins: [own, options.plugins].flat()}
    },
    transform: {
      order: 'pre',
      filter: {id: [contentConfigId, /\.mdx?(?:\?|$)/]},
      handler(this: Context, code: string, id: string): object | undefined {
        const ending = endingFor(id, this)
        return ending ? {code: code + ending, map: null} : undefined
      }
    }
  }

  return plugin
}

/** `watch.include` would filter out the marker that starts a rebuild. */
function includeMarker(config: ViteConfig): void {
  for (const {build} of [config, ...Object.values(config.environments ?? {})]) {
    const include = [build?.watch?.include ?? []].flat()
    if (!build?.watch || include.length === 0) continue
    build.watch.include = [...include, new RegExp(buildMarker)]
  }
}
