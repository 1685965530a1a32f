// Turbopack fails the build for any dependency outside its root, and does not tell
// loaders where the root is. Up to Next.js 16.3, it also ignores missing ones. So
// for all but the regular files in the app, a page depends on a cached marker.
// The loader writes markers, and the process that loads `next.config.js` rewrites
// them when a path changes. Listed directories have markers of their own.

import fs from 'node:fs'
import type {LookupMessage} from '../dependencies/channel.js'
import {contains, parent} from '../fs/paths.js'
import {CachedMarkers} from './shared/cached-markers.js'
import type {MarkerEntry} from './shared/cached-markers.js'
import {directorySetOf} from './shared/directory-set.js'
import {ListingMarkers} from './shared/listing-markers.js'
import {OutdatedPages} from './shared/outdated-pages.js'
import {
  attempt,
  entryAt,
  isOutdated,
  pathsOf,
  signatureOf
} from './shared/path-state.js'
import {registerApp} from './shared/update-markers.js'
import type {OnError} from './shared/warn.js'
import {readThroughTurbopack} from './turbopack-reads.js'
import type {TurbopackFs} from './turbopack-reads.js'

export interface TurbopackContext {
  readonly resourcePath: string
  readonly rootContext: string
  /** A file that is read through this is a dependency from then on. Next.js 15 lacks it. */
  readonly fs?: TurbopackFs
}

export type DeclaredPaths = Pick<LookupMessage, 'files' | 'missing'>

/** By page: the changes that have already caused a retry, so that the retries end. */
const earlierChecks = new Map<string, OutdatedPages>()

/** Turbopack gives a process one page at a time. The earlier ones still get messages. */
let latest: TurbopackPage | undefined

/** One compilation of a page. */
export class TurbopackPage {
  readonly #context: TurbopackContext
  readonly #onError: OnError
  readonly #markers: CachedMarkers
  readonly #usedMarkers = new Set<string>()
  readonly #outdated: OutdatedPages
  #pendingReads = 0

  static start(context: TurbopackContext, onError: OnError): TurbopackPage {
    return (latest = new this(context, onError))
  }

  private constructor(context: TurbopackContext, onError: OnError) {
    this.#context = context
    this.#onError = onError
    this.#markers = new CachedMarkers(context.rootContext, onError)
    this.#outdated =
      earlierChecks.get(context.resourcePath) ?? new OutdatedPages()
    this.#outdated.clear()
  }

  /** Whether the same page is being compiled again. */
  get isReplaced(): boolean {
    return (
      latest !== this &&
      (latest as TurbopackPage).#context.resourcePath ===
        this.#context.resourcePath
    )
  }

  /** The paths to declare to Turbopack for a look-up. */
  toDeclaredPaths(message: LookupMessage): DeclaredPaths {
    const {resourcePath: page, rootContext: app} = this.#context
    const {files, missing} = pathsInApp(app, message)
    const entries = markerEntriesOf(message, files)
    const name = entries.length > 0 && this.#markers.nameFor(entries)

    // Record the marker as used before writing it, or another process may delete it.
    if (name) this.#usedMarkers.add(name)
    this.#markers.setMarkersOf(page, this.#usedMarkers)
    const marker = name && this.#markers.writeEntries(name, entries)

    if (marker) {
      registerApp(app, this.#onError)
      files.push(marker)
    }

    this.#readNowThenCheck(message, files)
    return {files: [...files, ...this.#listingMarkersOf(message)], missing}
  }

  #listingMarkersOf(message: LookupMessage): Array<string> {
    const {fs: turbopackFs, rootContext: app} = this.#context
    const directories = directorySetOf(message)
    if (!directories) return []

    const markers = new ListingMarkers(app, this.#onError)
    const marker = markers.add(directories)
    if (!marker) return []
    registerApp(app, this.#onError)

    // If the marker expires before Turbopack has read it, Turbopack sees no change.
    if (turbopackFs && latest === this && staysInApp(app, marker)) {
      readThroughTurbopack(turbopackFs, marker, () => {
        if (!markers.isValid(directories.id)) markers.expire(directories.id)
      })
    }

    return [marker]
  }

  /**
   * Turbopack reads a page's dependencies after its loaders end, and so misses a save
   * before that. So make Turbopack read the files and the page's retry marker now:
   * it then notices later saves by itself. Once it has read them, write the retry
   * marker if a file has changed since the look-up.
   */
  #readNowThenCheck(
    message: LookupMessage,
    files: ReadonlyArray<string>
  ): void {
    const {
      fs: turbopackFs,
      resourcePath: page,
      rootContext: app
    } = this.#context
    if (!turbopackFs || latest !== this) return
    this.#outdated.add(message)

    const retryMarker = this.#markers.retryMarkerOf(page)
    // Such a read fails the build if a symlink on the way leads out of Turbopack's root.
    const readable = staysInApp(app, retryMarker)
      ? [retryMarker, ...files]
      : files.filter((file) => !contains(this.#markers.directory, file))

    for (const file of readable) {
      this.#pendingReads++
      readThroughTurbopack(turbopackFs, file, () => {
        if (--this.#pendingReads > 0 || this.#outdated.check().size === 0) {
          return
        }
        earlierChecks.set(page, this.#outdated)
        this.#markers.retry(page)
      })
    }
  }
}

/** The paths that Turbopack can follow by itself. */
function pathsInApp(
  app: string,
  {files, missing}: LookupMessage
): {files: Array<string>; missing: Array<string>} {
  // A symlink may lead outside.
  const irregular = files.filter((file) => !isRegularFile(file))
  const isInApp = (file: string) =>
    contains(app, file) && !irregular.some((each) => contains(each, file))
  return {files: files.filter(isInApp), missing: missing.filter(isInApp)}
}

/** Turbopack matches events to paths by their text, so the letter case has to be right too. */
function isRegularFile(file: string): boolean | undefined {
  return (
    entryAt(file)?.isFile() &&
    attempt(() => fs.realpathSync.native(file)) === file
  )
}

/** Whether a path, which may be missing, is in the app when its symlinks are resolved. */
function staysInApp(app: string, file: string): boolean | undefined {
  const above = parent(file)
  if (above && !entryAt(file)) return staysInApp(app, above)
  return attempt(() =>
    contains(fs.realpathSync.native(app), fs.realpathSync.native(file))
  )
}

function markerEntriesOf(
  message: LookupMessage,
  declaredFiles: ReadonlyArray<string>
): Array<MarkerEntry> {
  const entries: Array<MarkerEntry> = []

  for (const [file, seen] of pathsOf(message)) {
    // A path that has changed since the look-up gets no signature, so the marker is rewritten.
    const signature = isOutdated(file, seen) ? null : signatureOf(file)

    if (signature === null || !declaredFiles.includes(file)) {
      entries.push([file, signature])
    }
  }

  return entries
}
