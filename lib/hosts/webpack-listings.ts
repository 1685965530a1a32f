// Making webpack and Rspack follow listed directories. The loader gives each page a
// marker for them, and this makes a marker expire when its directories change.
//
// The markers are in `node_modules`, which Next.js, Rspack and many configs tell the
// host not to watch. So this asks for the rebuild too.

import path from 'node:path'
import {toCompilerWarning} from './rspack.js'
import {ListingMarkerWatcher} from './shared/listing-marker-watcher.js'
import {ListingMarkers} from './shared/listing-markers.js'
import {projectOf} from './shared/locations.js'
import {maxRetries} from './shared/outdated-pages.js'
import {entryAt} from './shared/path-state.js'
import type {OnError} from './shared/warn.js'
import type {RebuildCompiler, RequestRebuild} from './webpack-rebuilds.js'

export interface ListingCompilation {
  readonly fileDependencies: Iterable<string> & {delete?(path: string): unknown}
}

/** The output directories of all compilers in this process, because several often build one page. */
const outputs = new Set<string>()
/** webpack's interval for `poll: true`. */
const defaultPollMs = 5007

export class WebpackListings {
  readonly #compiler: RebuildCompiler
  readonly #requestRebuild: RequestRebuild
  readonly #onError: OnError
  readonly #markers: ListingMarkers
  /** By marker: how many builds in a row have used it after it had expired. */
  #retries = new Map<string, number>()
  /** Only set in watch mode, from the first build on. */
  #watcher: ListingMarkerWatcher | undefined

  constructor(compiler: RebuildCompiler, requestRebuild: RequestRebuild) {
    this.#compiler = compiler
    this.#requestRebuild = requestRebuild
    this.#onError = toCompilerWarning(compiler)
    this.#markers = new ListingMarkers(
      projectOf(compiler.context ?? ''),
      this.#onError
    )
  }

  startBuild(): void {
    const {options, watching} = this.#compiler
    if (!this.#watcher) this.#markers.removeOutdated()
    if (!watching) return

    const {poll} = watching.watchOptions ?? {}
    const pollMs = poll === true ? defaultPollMs : poll || undefined
    if (options.output?.path) outputs.add(options.output.path)
    this.#watcher ??= new ListingMarkerWatcher(
      this.#markers,
      {onError: this.#onError, pollMs},
      (ids) => this.#rebuild(ids),
      outputs
    )
    this.#watcher.listings.startBuild()
  }

  /** The dependencies of a build include the markers of cached pages, and of pages from workers. */
  endBuild({fileDependencies}: ListingCompilation): void {
    const watcher = this.#watcher
    const prefix = this.#markers.directory + path.sep
    if (!watcher || !entryAt(this.#markers.directory)) return

    const retries = new Map<string, number>()
    const markers = [...fileDependencies].filter((each) =>
      each.startsWith(prefix)
    )

    for (const marker of markers) {
      // If webpack watched a marker too, it would compile its pages twice.
      if (!this.#compiler.rspack) fileDependencies.delete?.(marker)
      const id = path.basename(marker)
      if (!watcher.add(id)) retries.set(id, (this.#retries.get(id) ?? 0) + 1)
    }

    watcher.listings.endBuild()
    this.#retries = retries

    // These have expired during the build. The host may have seen them only after that,
    // and then notices no change. So rewrite them, to force one.
    const expired = [...retries].flatMap(([id, count]) =>
      count > maxRetries ? [] : id
    )
    for (const id of expired) this.#markers.expire(id)
    if (expired.length > 0) this.#rebuild(expired)
  }

  close(): void {
    this.#watcher?.listings.close()
    this.#watcher = undefined
  }

  #rebuild(ids: Iterable<string>): void {
    this.#requestRebuild([...ids].map((id) => this.#markers.pathOf(id)))
  }
}
