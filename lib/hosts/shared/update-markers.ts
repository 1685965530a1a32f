// Keeping cached markers up to date, in the process that loads the host's config.

import path from 'node:path'
import {CachedMarkers, cacheDirectoryOf} from './cached-markers.js'
import {watchEntries} from './entry-watcher.js'
import {ListingMarkers, listingsDirectoryName} from './listing-markers.js'
import {ListingMarkerWatcher} from './listing-marker-watcher.js'
import {packageDirectory} from './locations.js'
import {Markers, toMarkerName} from './markers.js'
import {PageWatcher} from './page-watcher.js'
import {entryAt} from './path-state.js'
import type {WatchOptions} from './path-watcher.js'
import type {OnError} from './warn.js'

/**
 * Record that an app has markers. With `next dev site`, the app is not the working
 * directory, and Next.js only tells loaders where it is.
 */
export function registerApp(app: string, onError: OnError): void {
  appList(onError).write(toMarkerName([app]), app)
}

/** Bring the markers of earlier runs up to date, before the host checks its cache. */
export function updateMarkers(onError: OnError): void {
  for (const app of knownApps(onError)) {
    const markers = new CachedMarkers(app, onError)
    markers.removeUnused()
    for (const name of markers.names()) markers.update(name)
    new ListingMarkers(app, onError).removeOutdated()
  }
}

/**
 * Keep all markers up to date, also new ones. `output` is the directory that the host
 * writes to, relative to an app. Returns a function that stops.
 */
export function watchMarkers(
  options: WatchOptions,
  output: string
): () => void {
  const stops = new Map<string, () => void>()
  const {directory} = appList(options.onError)

  function watchNewApps(): void {
    for (const app of knownApps(options.onError)) {
      if (!stops.has(app)) stops.set(app, watchApp(app, output, options))
    }
  }

  // Remove markers only now, before the host starts. If one were removed just before the
  // host reads it, the host would record it as missing and see no change.
  for (const app of knownApps(options.onError)) {
    new ListingMarkers(app, options.onError).removeOutdated()
  }

  stops.set(directory, watchEntries(directory, watchNewApps, options))
  watchNewApps()

  return () => {
    for (const stop of stops.values()) stop()
  }
}

function watchApp(
  app: string,
  output: string,
  options: WatchOptions
): () => void {
  const markers = new CachedMarkers(app, options.onError)
  markers.removeUnused()
  // To this watcher, each marker is a page that depends on the paths that it lists.
  const watcher = new PageWatcher(
    (file) => markers.update(path.basename(file)),
    options
  )

  let stopListings: (() => void) | undefined

  function onMarker(name: string): void {
    if (name === listingsDirectoryName) {
      stopListings ??= watchListings(app, output, options)
      return
    }

    const file = markers.pathOf(name)
    const paths = !watcher.has(file) && markers.pathsIn(name)
    if (paths) {
      watcher.add(
        file,
        paths.map((each) => [each])
      )
    }
    markers.update(name)
  }

  const stop = watchEntries(markers.directory, onMarker, options)

  return () => {
    stop()
    stopListings?.()
    watcher.close()
  }
}

function watchListings(
  app: string,
  output: string,
  options: WatchOptions
): () => void {
  const markers = new ListingMarkers(app, options.onError)
  const watcher = new ListingMarkerWatcher(markers, options)
  watcher.listings.outputs.add(path.resolve(app, output))
  const stop = watchEntries(
    markers.directory,
    (name) => watcher.add(name),
    options
  )

  return () => {
    stop()
    watcher.listings.close()
  }
}

function knownApps(onError: OnError): Set<string> {
  const hasMarkers = (app: string) => entryAt(cacheDirectoryOf(app))
  const apps = new Set([process.cwd()].filter(hasMarkers))
  const list = appList(onError)

  for (const name of list.names()) {
    const app = list.read(name)
    // An empty file is still being written.
    if (!app || !path.isAbsolute(app)) continue
    if (hasMarkers(app)) apps.add(app)
    else list.delete(name)
  }

  return apps
}

/** A file for each app, in the project that has installed this package. */
function appList(onError: OnError): Markers {
  const own = packageDirectory()
  const [project = own] = own.split(path.sep + 'node_modules' + path.sep)
  return new Markers(path.join(cacheDirectoryOf(project), 'apps'), onError)
}
