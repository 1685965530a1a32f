// Starting a rebuild for the changes that esbuild does not see: a save during a
// build, a change to a path that was kept out of `watchFiles`, and a change to a
// listed directory. esbuild's own `watchDirs` would rebuild for any new name.

import {detailsKey} from '../dependencies/channel.js'
import type {LookupMessage} from '../dependencies/channel.js'
import {directorySetOf} from './shared/directory-set.js'
import {ListingWatcher} from './shared/listing-watcher.js'
import {OutdatedPages} from './shared/outdated-pages.js'
import {withoutOutput} from './shared/outputs.js'
import {statsOf} from './shared/path-state.js'
import {PathWatcher} from './shared/path-watcher.js'
import {RewrittenFiles} from './shared/rewritten-files.js'
import {TemporaryMarkers, buildMarker} from './shared/temporary-markers.js'
import {toWarnOnce} from './shared/warn.js'

/** esbuild reads all `watchFiles` into memory, also outside of watch mode. */
const maxWatchFileSize = 64 * 1024
/** esbuild polls too, so it may be on a disk that sends no events. */
const pollMs = 250

export class RebuildTrigger {
  readonly outdated: OutdatedPages = new OutdatedPages()
  /**
   * By page: the paths that are polled here. They stay until the page is loaded again,
   * because another plugin may reuse its result in later builds.
   */
  readonly #polledPaths = new Map<string, Array<string>>()
  readonly #warnings: Array<{text: string}> = []
  readonly #warn = toWarnOnce((text) => this.#warnings.push({text}))
  readonly #listings = new ListingWatcher(
    (pages) => this.#onListingChanged(pages),
    {onError: this.#warn, pollMs}
  )
  readonly #rewritten = new RewrittenFiles(this.#warn)
  /** The pages whose listed directories have changed during this build. */
  readonly #changedPages = new Set<string>()
  #isBuilding = false
  #markers: TemporaryMarkers | undefined
  /** Why there is no marker. That only matters once one has to be rewritten. */
  #error: unknown
  #watcher: PathWatcher | undefined

  constructor(outputDirectory: string | undefined) {
    if (outputDirectory) this.#listings.outputs.add(outputDirectory)
  }

  /** Until the build ends, `outdated` finds the changes in place of the watcher. */
  beginLoad(page: string): void {
    if (!this.#isBuilding) this.#listings.startBuild()
    this.#isBuilding = true
    this.#listings.delete(page)
    this.#changedPages.delete(page)
    this.#polledPaths.delete(page)
    this.#stopWatching()
  }

  /** Returns the message without the paths that the page is not to follow. */
  add(given: LookupMessage): LookupMessage {
    const message = this.#rewritten.filter(
      withoutOutput(given, this.#listings.outputs)
    )
    const {missing, path: page} = message
    const directories = directorySetOf(message)
    this.outdated.add(message)
    if (directories) this.#listings.add(page, directories, page)
    // esbuild does not notice a missing path that becomes a directory.
    if (message[detailsKey]?.search) this.#poll(page, missing)
    return message
  }

  /** What esbuild has to watch so that a page follows these paths and directories. */
  toWatchLists(
    page: string,
    paths: ReadonlyArray<string>,
    directories: Array<string>
  ): {watchDirs: Array<string>; watchFiles: Array<string>} {
    const marker = this.#markerPath()
    const watchFiles: Array<string> = []

    for (const path of paths) {
      if (needsPolling(path, marker !== undefined)) this.#poll(page, [path])
      else watchFiles.push(path)
    }

    return marker
      ? {watchDirs: [], watchFiles: [...watchFiles, marker]}
      : {watchDirs: directories, watchFiles}
  }

  /** By now, esbuild has read the marker for the last time in this build. Returns the warnings. */
  endBuild(): Array<{text: string}> {
    for (const path of [...this.#polledPaths.values()].flat()) {
      this.#watcher ??= new PathWatcher(() => this.#rebuild(), {
        onError: this.#warn,
        pollMs
      })
      this.#watcher.add(path, path)
    }

    this.#listings.endBuild()
    this.#rewritten.endBuild()
    const needsRebuild =
      this.outdated.check().size + this.#changedPages.size > 0
    this.#changedPages.clear()
    this.#isBuilding = false
    this.outdated.clear()
    if (needsRebuild) this.#rebuild()
    if (this.#error && (needsRebuild || this.#watcher)) this.#warn(this.#error)
    this.#error = undefined
    return this.#warnings.splice(0)
  }

  close(): void {
    this.#stopWatching()
    this.#listings.close()
    this.#markers?.close()
  }

  /**
   * esbuild can watch a missing file, so the marker is only written to start a
   * rebuild. That rebuild removes it, and gets a new path.
   */
  #markerPath(): string | undefined {
    if (!this.#markers?.isReserved) {
      this.#markers?.close()
      this.#markers = TemporaryMarkers.reserve((error) => (this.#error = error))
    }

    return this.#markers?.pathOf(buildMarker)
  }

  #poll(page: string, paths: ReadonlyArray<string>): void {
    const polled = this.#polledPaths.get(page) ?? []
    for (const path of paths) polled.push(path)
    this.#polledPaths.set(page, polled)
  }

  /** During a build, esbuild may not have read the marker yet, and would miss a write. */
  #onListingChanged(pages: ReadonlySet<string>): void {
    if (!this.#isBuilding) return this.#rebuild()
    for (const page of pages) this.#changedPages.add(page)
  }

  #stopWatching(): void {
    this.#watcher?.close()
    this.#watcher = undefined
  }

  #rebuild(): void {
    this.#markers?.touch(buildMarker)
  }
}

/**
 * esbuild would hang on a pipe, keep a large file in memory, and miss that a
 * directory is deleted. Without a marker, polling cannot start a rebuild, so
 * large files and directories are left to esbuild.
 */
function needsPolling(path: string, hasMarker: boolean): boolean {
  const stats = statsOf(path)
  if (!stats) return false
  if (stats.isFile()) return hasMarker && stats.size > maxWatchFileSize
  return hasMarker || !stats.isDirectory()
}
