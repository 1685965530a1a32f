// The dev server of Vite. It can be told that a page has changed, so it needs no markers.

import path from 'node:path'
import {onLookup} from '../dependencies/channel.js'
import type {Warn} from './shared/errors.js'
import {toRecord} from './shared/record.js'
import {Owner, checkNow, noteBuildActivity} from './shared/tracker.js'

export interface DevServer extends Environment {
  readonly config: {cacheDir: string; server: {watch?: object | null}}
  /** Vite 5 lacks them, and has one module graph on the server itself. */
  readonly environments?: Record<string, Environment>
  readonly watcher: {
    emit(event: 'change', path: string): void
    on(event: string, listener: (...values: [string, string]) => void): void
    close(): Promise<void>
  }
  readonly ws: {send(message: {type: string}): void}
}

interface Environment {
  readonly moduleGraph: {
    /** `isSelfAccepting` is not set until a module has compiled without an error. */
    getModulesByFile(file: string): Set<{isSelfAccepting?: boolean}> | undefined
  }
}

interface Options {
  readonly warn: Warn
  onPageLookup(page: string): void
  /** Returns whether the host will update the browser, also for a page that is no module. */
  onOutdated(ids: ReadonlyArray<string>): boolean
}

/** The events of the watcher are collected for this long, so that a directory is read once for many. */
const eventDelayMs = 10

/** Returns a function that gives the owner of a page. */
export function followServedPages(
  server: DevServer,
  {onOutdated, onPageLookup, warn}: Options
): (page: string) => Owner {
  const {config, environments, watcher, ws} = server
  const outputs = [path.resolve(config.cacheDir)]
  const owners = new Map<string, Owner>()
  const changed: Array<string> = []

  const unsubscribe = onLookup((message) => {
    ownerOf(message.path).follow([toRecord(message, outputs)])
    noteBuildActivity()
    onPageLookup(message.path)
  })

  watcher.on('all', (_, file) => {
    if (changed.push(path.normalize(file)) > 1) return
    setTimeout(() => checkNow(changed.splice(0)), eventDelayMs).unref()
  })

  for (const event of ['change', 'unlink']) {
    watcher.on(event, (file) => owners.get(path.normalize(file))?.unfollow())
  }

  // On a restart, Vite's hooks for closing run after the new server has started.
  const close = watcher.close.bind(watcher)
  watcher.close = () => {
    unsubscribe()
    for (const owner of owners.values()) owner.unfollow()
    return close()
  }

  return ownerOf

  function ownerOf(page: string): Owner {
    const owner =
      owners.get(page) ?? new Owner((ids) => update(page, ids), warn)
    owners.set(page, owner)
    return owner
  }

  function update(page: string, ids: ReadonlyArray<string>): void {
    const isUpdatedByHost = onOutdated(ids)
    const file = page.replaceAll(path.sep, '/')
    const modules = Object.values(environments ?? [server]).flatMap(
      ({moduleGraph}) => [...(moduleGraph.getModulesByFile(file) ?? [])]
    )

    watcher.emit('change', page)

    // Vite tells the browser nothing of a page that has never compiled. Nor does it for
    // one that the site's own code has compiled, as with next-mdx-remote.
    const needsReload = modules[0]
      ? modules.some((each) => each.isSelfAccepting === undefined)
      : !isUpdatedByHost
    if (needsReload) ws.send({type: 'full-reload'})
  }
}
