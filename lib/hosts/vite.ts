import path from 'node:path'
import {onLookup} from '../dependencies/channel.js'
import {astroStoreId, astroStoreProblem} from './astro.js'
import {fumadocsDependencyAdder} from './fumadocs.js'
import {markdown} from './shared/markdown.js'
import {toMarkerName} from './shared/markers.js'
import {PageWatcher} from './shared/page-watcher.js'
import type {WatchOptions} from './shared/path-watcher.js'
import {pathsOf} from './shared/path-state.js'
import {TemporaryMarkers, buildMarker} from './shared/temporary-markers.js'
import {
  bundledDevProblem,
  includeProblem,
  includeMarkers,
  pollIntervalOf
} from './shared/vite-settings.js'
import type {HostWatchOptions, ViteConfig} from './shared/vite-settings.js'
import {toWarnOnce} from './shared/warn.js'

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

interface Watching {
  readonly pages: PageWatcher
  /** Their directory is created on the first call. */
  markers(): TemporaryMarkers | undefined
  stop(): void
}

/**
 * Create a plugin for Vite, Rollup and Astro, which makes each page follow the
 * files that its remark and rehype plugins depend on.
 */
export default function seek(): {name: string} {
  let config: ViteConfig | undefined
  let rollupWatch: HostWatchOptions | undefined
  let context: BuildContext
  let served: PageWatcher | undefined
  let build: Watching | undefined
  /** By page, until a build has compiled it again: how many builds had started when it changed. */
  const changedAt = new Map<string, number>()
  let builds = 0

  const warnInBuild = toWarnOnce((text) => context.warn(text))
  const warnOfSetting = toWarnOnce((text) =>
    (config?.logger ?? context).warn(text)
  )
  const warnIfProblem = (problem: string | undefined) =>
    problem && warnOfSetting(problem)

  /** Vite tells the browser nothing about a page that has never compiled. */
  function hotUpdate({file, modules, server}: HotUpdate): void {
    const hasNeverCompiled = modules.some(
      (each) => each.isSelfAccepting === undefined
    )

    if (hasNeverCompiled && served?.isStale(path.normalize(file))) {
      server.ws.send({type: 'full-reload'})
    }
  }

  const plugin = {
    name: 'vfile-seek',
    configResolved(resolved: ViteConfig): void {
      config = resolved
      includeMarkers(resolved)
      warnIfProblem(bundledDevProblem(resolved))
    },
    configureServer(server: DevServer): void {
      served = watchForServer(server)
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
    transform: {
      filter: {id: astroStoreId},
      handler(code: string, id: string): void {
        if (astroStoreId.test(id)) warnIfProblem(astroStoreProblem(code))
      }
    },
    /** Rolldown ignores a missing path, and Rollup one in a missing directory. So they watch one marker. */
    buildStart(this: BuildContext): void {
      if (config?.command === 'serve' || !this.meta.watchMode) return
      // oxlint-disable-next-line typescript/no-this-alias
      context = this
      builds++

      const watch = config?.build?.watch ?? rollupWatch
      build ??= watchLookups(onChangeInBuild, {
        onError: warnInBuild,
        pollMs: pollIntervalOf(watch)
      })
      const marker = build.markers()?.create(buildMarker)
      if (!marker) return stopBuild()
      this.addWatchFile(marker)
      warnIfProblem(includeProblem(watch, marker))
    },
    buildEnd(error?: Error): void {
      for (const [page, count] of changedAt) {
        if (!error && count < builds) changedAt.delete(page)
      }
    },
    /** Rollup reuses a page whose own text is the same. `null` leaves it to other plugins. */
    shouldTransformCachedModule({id}: {id: string}): true | null {
      const page = toPage(id)
      const isStale = build?.pages.has(page)
        ? changedAt.has(page) || build.pages.isStale(page)
        : markdown.test(page)
      return isStale || null
    },
    closeWatcher: stopBuild
  }

  return plugin

  function onChangeInBuild(page: string): void {
    changedAt.set(page, builds)
    build?.markers()?.touch(buildMarker)
  }

  function stopBuild(): void {
    build?.stop()
    build = undefined
  }
}

function toPage(id: string): string {
  return path.normalize(id.replace(/\?.*/, ''))
}

/** The dev server takes a missing path in `addWatchFile` for an import, and fails. */
function watchForServer({config, watcher}: DevServer): PageWatcher {
  const {pages, stop} = watchLookups((page) => watcher.emit('change', page), {
    onError: toWarnOnce((text) => config.logger.warn(text)),
    pollMs: pollIntervalOf(config.server?.watch)
  })

  watcher.on('unlink', (page) => pages.delete(path.normalize(page)))

  // On a restart, the hooks for closing run after those for the new server.
  const close = watcher.close.bind(watcher)
  watcher.close = () => {
    stop()
    return close()
  }

  return pages
}

function watchLookups(
  onChange: (page: string) => void,
  options: WatchOptions
): Watching {
  let markers: TemporaryMarkers | undefined
  /** By page: the name of the marker that Fumadocs was given for it. */
  const fumadocsMarkers = new Map<string, string>()

  const pages = new PageWatcher((page) => {
    const name = fumadocsMarkers.get(page)
    if (name) markers?.touch(name)
    onChange(page)
  }, options)

  const unsubscribe = onLookup((message) => {
    pages.add(message.path, pathsOf(message))
    const addToFumadocs = fumadocsDependencyAdder(message)
    if (!addToFumadocs) return

    const name = `${buildMarker}-${toMarkerName([message.path])}`
    const marker = openMarkers()?.create(name)
    if (!marker) return
    fumadocsMarkers.set(message.path, name)
    addToFumadocs(marker)
  })

  function openMarkers(): TemporaryMarkers | undefined {
    return (markers ??= TemporaryMarkers.open(options.onError))
  }

  return {
    pages,
    markers: openMarkers,
    stop() {
      unsubscribe()
      pages.close()
      markers?.close()
    }
  }
}
