import path from 'node:path'
import {AstroChecks, astroMarkdownId, astroStoreId} from './astro.js'
import {WatchMode} from './rollup.js'
import {markdown, markdownId, toPage} from './shared/markdown.js'
import {
  bundledDevProblem,
  includeProblem,
  includeMarkers,
  pollIntervalOf
} from './shared/vite-settings.js'
import type {HostWatchOptions, ViteConfig} from './shared/vite-settings.js'
import {toWarnOnce} from './shared/warn.js'
import {watchLookups} from './shared/watch-lookups.js'
import type {Watching} from './shared/watch-lookups.js'

interface DevServer {
  readonly config: ViteConfig
  readonly watcher: {
    emit(event: 'change', path: string): void
    on(event: 'unlink', listener: (path: string) => void): void
    close(): Promise<void>
  }
}

interface HotUpdate {
  readonly file: string
  readonly modules: ReadonlyArray<{readonly isSelfAccepting?: boolean}>
  readonly server: {readonly ws: {send(message: {type: string}): void}}
}

interface BuildContext {
  readonly meta: {readonly watchMode: boolean}
  addWatchFile(path: string): void
  warn(message: string): void
}

/** The function has the second name in Vitest 4. */
type VitestContext = Partial<
  Record<
    'defineCacheKeyGenerator' | 'experimental_defineCacheKeyGenerator',
    (generate: (module: {id: string}) => false | undefined) => void
  >
>

/**
 * Create a plugin for Vite, Rollup and Astro, which makes each page follow the
 * files that its remark and rehype plugins depend on.
 */
export default function seek(): {name: string} {
  let config: ViteConfig | undefined
  let rollupWatch: HostWatchOptions | undefined
  let context: BuildContext
  let served: Watching | undefined
  let watchMode: WatchMode | undefined

  const warnInBuild = toWarnOnce((text) => context.warn(text))
  const warnOfSetting = toWarnOnce((text) =>
    (config?.logger ?? context).warn(text)
  )
  const warnIfProblem = (problem: string | undefined) =>
    problem && warnOfSetting(problem)
  const astro = new AstroChecks(warnOfSetting)
  let stopAstroInBuild: (() => void) | undefined

  /** Vite tells the browser nothing about a page that has never compiled. */
  function hotUpdate({file, modules, server}: HotUpdate): void {
    const hasNeverCompiled = modules.some(
      (each) => each.isSelfAccepting === undefined
    )

    if (hasNeverCompiled && served?.pages.isStale(path.normalize(file))) {
      server.ws.send({type: 'full-reload'})
    }
  }

  const plugin = {
    name: 'vfile-seek',
    configResolved(resolved: ViteConfig): void {
      config = resolved
      includeMarkers(resolved)
      astro.configure(resolved)
      warnIfProblem(bundledDevProblem(resolved))
    },
    configureServer(server: DevServer): void {
      served = watchForServer(server)
      onClose(server, astro.listen())
    },
    /** Vitest would keep a page on disk for as long as its own text is the same. */
    configureVitest(vitest: VitestContext): void {
      const define =
        vitest.defineCacheKeyGenerator ??
        vitest.experimental_defineCacheKeyGenerator
      define?.(({id}) => (markdown.test(toPage(id)) ? false : undefined))
    },
    hotUpdate,
    // Only Vite 5 calls this one.
    handleHotUpdate: hotUpdate,
    options(options: {watch?: HostWatchOptions}): void {
      rollupWatch = options.watch
    },
    load: {
      order: 'pre',
      filter: {id: astroMarkdownId},
      handler: (id: string): void => astro.onLoad(id)
    },
    transform: {
      // By then, the remark and rehype plugins of a page have run.
      order: 'post',
      filter: {id: [astroStoreId, markdownId]},
      handler(code: string, id: string): void {
        if (astroStoreId.test(id)) astro.checkStore(code)
        if (!markdownId.test(id)) return
        served?.rewritten.endPage(toPage(id))
        watchMode?.endPage(toPage(id))
      }
    },
    buildStart(this: BuildContext): void {
      if (config?.command === 'serve') return
      stopAstroInBuild ??= astro.listen()
      if (!this.meta.watchMode) return
      // oxlint-disable-next-line typescript/no-this-alias
      context = this

      const watch = config?.build?.watch ?? rollupWatch
      watchMode ??= new WatchMode(watch, warnInBuild)
      const marker = watchMode.startBuild()
      if (!marker) return closeWatchMode()
      this.addWatchFile(marker)
      warnIfProblem(includeProblem(watch, marker))
    },
    buildEnd(error?: Error): void {
      watchMode?.endBuild(error)
      stopAstroInBuild?.()
      stopAstroInBuild = undefined
    },
    renderStart({dir, file}: {dir?: string; file?: string}): void {
      const root = config?.root ?? ''
      watchMode?.startOutput(
        dir && path.resolve(root, dir),
        file && path.resolve(root, file)
      )
    },
    writeBundle: {
      order: 'post',
      sequential: true,
      handler: (): void => watchMode?.endOutput()
    },
    /** Rollup reuses a page whose own text is the same. `null` leaves it to other plugins. */
    shouldTransformCachedModule({id}: {id: string}): true | null {
      const page = toPage(id)
      return (watchMode?.isStale(page) ?? markdown.test(page)) || null
    },
    watchChange: (): void => watchMode?.onHostChange(),
    closeWatcher: closeWatchMode
  }

  return plugin

  function closeWatchMode(): void {
    watchMode?.close()
    watchMode = undefined
  }
}

/** The dev server takes a missing path in `addWatchFile` for an import, and fails. */
function watchForServer(server: DevServer): Watching {
  const {config, watcher} = server
  const watching = watchLookups((page) => watcher.emit('change', page), {
    onError: toWarnOnce((text) => config.logger.warn(text)),
    pollMs: pollIntervalOf(config.server?.watch)
  })

  watcher.on('unlink', (page) => watching.pages.delete(path.normalize(page)))
  onClose(server, watching.stop)
  return watching
}

/** On a restart, Vite's hooks for closing run after the new server has started. So this wraps `watcher.close`. */
function onClose({watcher}: DevServer, listener: () => void): void {
  const close = watcher.close.bind(watcher)

  watcher.close = () => {
    listener()
    return close()
  }
}
