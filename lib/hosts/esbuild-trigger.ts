// Starting a rebuild for the changes that esbuild does not see: a save during a
// build, and a change to a path that was kept out of `watchFiles`.

import {OutdatedPages} from './shared/outdated-pages.js'
import {statsOf} from './shared/path-state.js'
import {PathWatcher} from './shared/path-watcher.js'
import {TemporaryMarkers, buildMarker} from './shared/temporary-markers.js'
import {toWarnOnce} from './shared/warn.js'

/** esbuild reads all `watchFiles` into memory, also outside of watch mode. */
const maxWatchFileSize = 64 * 1024
/** esbuild polls too, so it may be on a disk that sends no events. */
const pollMs = 250

export class RebuildTrigger {
  readonly outdated: OutdatedPages = new OutdatedPages()
  /**
   * By page: the paths that are polled here, and left out of `watchFiles`. They stay until
   * the page is loaded again, because another plugin may reuse its result in later builds.
   */
  readonly #polledPaths = new Map<string, Array<string>>()
  readonly #warnings: Array<{text: string}> = []
  readonly #warn = toWarnOnce((text) => this.#warnings.push({text}))
  #markers: TemporaryMarkers | undefined
  /** Why there is no marker. That only matters once one has to be rewritten. */
  #error: unknown
  #watcher: PathWatcher | undefined

  /** Until the build ends, `outdated` finds the changes in place of the watcher. */
  beginLoad(page: string): void {
    this.#polledPaths.delete(page)
    this.#stopWatching()
  }

  /** What esbuild has to watch so that a page follows these paths. */
  toWatchFiles(page: string, paths: ReadonlyArray<string>): Array<string> {
    const marker = this.#markerPath()
    const watchFiles: Array<string> = []
    const polled: Array<string> = []

    for (const path of paths) {
      if (needsPolling(path, marker !== undefined)) polled.push(path)
      else watchFiles.push(path)
    }

    if (polled.length > 0) this.#polledPaths.set(page, polled)
    return marker ? [...watchFiles, marker] : watchFiles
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

    const needsRebuild = this.outdated.check().size > 0
    this.outdated.clear()
    if (needsRebuild) this.#rebuild()
    if (this.#error && (needsRebuild || this.#watcher)) this.#warn(this.#error)
    this.#error = undefined
    return this.#warnings.splice(0)
  }

  close(): void {
    this.#stopWatching()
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
