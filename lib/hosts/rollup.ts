// Rollup, and `vite build --watch`. The plugin for Vite adds one of these plugins to
// each config, so that several configs can share one result of `seek()`.

import path from 'node:path'
import {onLookup} from '../dependencies/channel.js'
import {toWarnOnce} from './shared/errors.js'
import {toOutputs} from './shared/outputs.js'
import {toPage} from './shared/pages.js'
import {lstat} from './shared/probe.js'
import {Rebuilder, buildMarker} from './shared/rebuilder.js'
import {RecordChecker, toRecord} from './shared/record.js'
import type {LookupRecord} from './shared/record.js'
import {noteBuildActivity} from './shared/tracker.js'

export interface WatchOptions {
  include?: Array<RegExp | string> | RegExp | string
}

export interface RollupOptions {
  readonly input?: unknown
  /** Only set in watch mode. */
  readonly output?: Array<{dir?: string; file?: string}>
  readonly plugins?: unknown
  readonly watch?: WatchOptions
}

interface Context {
  readonly meta: {readonly watchMode: boolean}
  addWatchFile(path: string): void
  warn(message: string): void
}

/** Rollup keeps the `meta` of a module in its cache. */
type Module = {id: string; meta: {vfileSeek?: Array<LookupRecord>}}

/** By config: what lasts from one build to the next, in watch mode. */
export type Watches = Map<
  string,
  {rebuilder: Rebuilder; outputs: Array<string>}
>

export function createRollupPlugin(
  options: RollupOptions,
  root: string,
  watches: Watches,
  onPageLookup: (page: string) => void
): object {
  const output = [options.output ?? []].flat()
  // Rollup copies the options for each build, so a config is known by its input and output.
  const key = JSON.stringify([
    options.input,
    output.map((o) => [o.dir, o.file])
  ])
  /** By page: its records in this build. */
  const pages = new Map<string, Set<LookupRecord>>()
  let checker: RecordChecker
  let rebuilder: Rebuilder | undefined
  let unsubscribe: (() => void) | undefined

  function startWatch(context: Context): void {
    const earlier = watches.get(key)?.rebuilder
    earlier?.close()
    const own = new Rebuilder(
      earlier?.warn ?? toWarnOnce((t) => context.warn(t))
    )
    const outputs = output.flatMap(({dir, file}) => toOutputs(root, dir, file))
    watches.set(key, {rebuilder: own, outputs})
    // Rolldown ignores a path that is missing.
    own.markers.expire(buildMarker)
    if (isIncluded(own.marker, options.watch)) return
    own.warn(
      `pages go stale, because \`watch.include\` leaves out the file that starts a rebuild; add \`/${buildMarker}/\` to it`
    )
  }

  function add(page: string, record: LookupRecord): void {
    pages.set(page, (pages.get(page) ?? new Set()).add(record))
    rebuilder?.follow([record])
  }

  return {
    name: 'vfile-seek:build',
    buildStart(this: Context): void {
      pages.clear()
      checker = new RecordChecker()
      // If the temporary directory has been cleaned, the host no longer watches that path.
      const hasMarker = lstat(watches.get(key)?.rebuilder.marker ?? '')
      if (this.meta.watchMode && !hasMarker) startWatch(this)
      rebuilder = watches.get(key)?.rebuilder
      rebuilder?.startBuild()
      if (rebuilder) this.addWatchFile(rebuilder.marker)

      unsubscribe?.()
      unsubscribe = onLookup((message) => {
        add(message.path, toRecord(message, watches.get(key)?.outputs))
        onPageLookup(message.path)
      })
    },
    /** Rollup reuses a page whose own text is the same. `null` leaves that to other plugins. */
    shouldTransformCachedModule({id, meta}: Module): true | null {
      const records = meta.vfileSeek ?? []
      if (!records.every((each) => checker.isCurrent(each))) return true
      for (const record of records) add(toPage(id), record)
      return null
    },
    moduleParsed({id, meta}: Module): void {
      const records = pages.get(toPage(id))
      if (records || meta.vfileSeek) meta.vfileSeek = [...(records ?? [])]
    },
    buildEnd(): void {
      unsubscribe?.()
      rebuilder?.endBuild()
    },
    generateBundle: {order: 'post', handler: noteBuildActivity},
    writeBundle: {order: 'post', handler: noteBuildActivity},
    watchChange(id: string): void {
      if (path.basename(id) === buildMarker) rebuilder?.stopExpiring?.()
    },
    closeWatcher(): void {
      rebuilder?.close()
      watches.delete(key)
    }
  }
}

/** Rollup reads `watch.include` before it runs any plugin, so here it can only be checked. */
function isIncluded(marker: string, watch: WatchOptions | undefined): boolean {
  const include = [watch?.include ?? []].flat()
  // Any other glob is relative to the project.
  const mayMatch = (each: RegExp | string) =>
    typeof each === 'string'
      ? /^\*\*(?:$|\/\*\*?$|.*config-changes)/.test(each)
      : marker.search(each) >= 0

  return include.length === 0 || include.some(mayMatch)
}
