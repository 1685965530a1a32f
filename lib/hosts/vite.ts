import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {markdown, onLookup, toWarnOnce} from './channel.js'
import type {OnError} from './channel.js'
import {PageWatcher} from './page-watcher.js'

interface DevServer {
  readonly config: {readonly logger: {warn(message: string): void}}
  readonly watcher: {
    emit(event: 'change', path: string): void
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

interface Watching {
  readonly pages: PageWatcher
  stop(): void
}

/**
 * Create a plugin for Vite, Rollup and Astro, which makes each page follow the
 * configs that its remark and rehype plugins look up.
 */
export default function seek(): {name: string} {
  let isDevServer = false
  let served: PageWatcher | undefined
  let context: BuildContext
  let build: (Watching & {readonly trigger: string}) | 'failed' | undefined

  const plugin = {
    name: 'vfile-seek',
    configResolved({command}: {command: string}): void {
      isDevServer = command === 'serve'
    },
    configureServer(server: DevServer): void {
      served = watchForServer(server)
    },
    /** Vite tells the browser nothing about a page that has never compiled. */
    handleHotUpdate({file, modules, server}: HotUpdate): void {
      const isOurs = served?.isCurrent(path.normalize(file)) === false
      if (
        isOurs &&
        modules.some((each) => each.isSelfAccepting === undefined)
      ) {
        server.ws.send({type: 'full-reload'})
      }
    },
    buildStart(this: BuildContext): void {
      if (isDevServer || !this.meta.watchMode) return
      // oxlint-disable-next-line typescript/no-this-alias
      context = this
      build ??= watchForBuild(toWarnOnce((text) => context.warn(text)))
      if (build !== 'failed') this.addWatchFile(build.trigger)
    },
    /** Rollup reuses a page whose own text is the same. `null` leaves it to other plugins. */
    shouldTransformCachedModule({id}: {id: string}): true | null {
      const page = path.normalize(id.replace(/\?.*/, ''))
      const pages = build === 'failed' ? undefined : build?.pages
      return (pages?.isCurrent(page) ?? !markdown.test(page)) ? null : true
    },
    closeWatcher(): void {
      if (build !== 'failed') build?.stop()
      build = undefined
    }
  }

  return plugin
}

/** The dev server takes a missing path in `addWatchFile` for an import, and fails. */
function watchForServer({config, watcher}: DevServer): PageWatcher {
  const {pages, stop} = watchLookups(
    (page) => watcher.emit('change', page),
    toWarnOnce((text) => config.logger.warn(text))
  )

  // On a restart, the hooks for closing run after those for the new server.
  const close = watcher.close.bind(watcher)
  watcher.close = () => {
    stop()
    return close()
  }

  return pages
}

/**
 * Rolldown ignores a missing path, and Rollup one in a missing directory. So they
 * watch one temporary file, which is rewritten when a page has to be built again.
 */
function watchForBuild(
  warnOnce: OnError
): (Watching & {trigger: string}) | 'failed' {
  let directory: string
  let trigger: string
  let changes = 0

  try {
    directory = fs.mkdtempSync(path.join(os.tmpdir(), 'vfile-seek-'))
    trigger = path.join(fs.realpathSync(directory), 'config-changes')
    fs.writeFileSync(trigger, '')
  } catch (error) {
    warnOnce(error)
    return 'failed'
  }

  // A sync write, so that none is under way when the directory is removed.
  const {pages, stop} = watchLookups(
    () => tryOrWarn(() => fs.writeFileSync(trigger, String(++changes))),
    warnOnce
  )

  function stopAndRemove(): void {
    stop()
    process.off('exit', stopAndRemove)
    tryOrWarn(() => fs.rmSync(directory, {force: true, recursive: true}))
  }

  function tryOrWarn(write: () => void): void {
    try {
      write()
    } catch (error) {
      warnOnce(error)
    }
  }

  process.on('exit', stopAndRemove)
  return {pages, stop: stopAndRemove, trigger}
}

function watchLookups(
  onChange: (page: string) => void,
  onError: OnError
): Watching {
  const pages = new PageWatcher(onChange, onError)
  const unsubscribe = onLookup(({files, missing, path: page}) =>
    pages.add(page, [...files, ...missing])
  )

  return {
    pages,
    stop() {
      unsubscribe()
      pages.close()
    }
  }
}
