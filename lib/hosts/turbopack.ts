// Turbopack fails the build for any dependency outside its root, and does not tell
// loaders where the root is. Up to Next.js 16.3, it also ignores missing ones. So
// for all but the regular files in the app, a page depends on a marker: a file in
// the app that lists those paths with their signatures. The loader writes markers,
// and the process that loads `next.config.js` rewrites them when a path changes.

import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import type {LookupMessage} from '../dependencies/channel.js'
import {contains} from '../fs/paths.js'
import {entriesOf, watchDirectory} from './shared/directory-watcher.js'
import {packageDirectory} from './shared/locations.js'
import {PageWatcher} from './shared/page-watcher.js'
import type {WatchOptions} from './shared/path-watcher.js'
import {
  attempt,
  bytesOf,
  isOutdated,
  pathsOf,
  signatureOf
} from './shared/path-state.js'
import type {OnError} from './shared/warn.js'

/** The paths to declare to Turbopack for a look-up. */
export function toDeclaredPaths(
  app: string,
  message: LookupMessage,
  onError: OnError
): Pick<LookupMessage, 'files' | 'missing'> {
  // A symlink may lead outside.
  const irregular = message.files.filter(
    (file) => !attempt(() => fs.lstatSync(file).isFile())
  )
  const isInApp = (file: string) =>
    contains(app, file) && !irregular.some((each) => contains(each, file))
  const files = message.files.filter(isInApp)
  const missing = message.missing.filter(isInApp)

  const entries: Array<[name: string, signature: string | null]> = []

  for (const [file, seen] of pathsOf(message)) {
    // A path that has changed since the look-up gets no signature, so the marker is rewritten.
    const signature = isOutdated(file, seen) ? null : signatureOf(file)

    if (signature === null || !files.includes(file)) {
      entries.push([path.relative(app, file), signature])
    }
  }

  if (entries.length === 0) return {files, missing}

  try {
    const marker = path.join(
      markerDirectory(app),
      hash(entries.map(([name]) => name)) + '.json'
    )
    writeIfChanged(marker, JSON.stringify(Object.fromEntries(entries)))
    writeIfChanged(path.join(appsDirectory(), hash([app])), app)
    files.push(marker)
  } catch (error) {
    onError(error)
  }

  return {files, missing}
}

/** Bring the markers of earlier runs up to date, before Turbopack checks its cache. */
export function updateMarkers(onError: OnError): void {
  for (const app of knownApps()) {
    for (const marker of entriesOf(markerDirectory(app))) {
      updateMarker(marker, onError)
    }
  }
}

/** Keep all markers up to date, also new ones. Returns a function that stops. */
export function watchMarkers(options: WatchOptions): () => void {
  const {onError} = options
  const markers = new PageWatcher(
    (each) => updateMarker(each, onError),
    options
  )
  const stops = new Map<string, () => void>()

  function addMarker(marker: string): void {
    const names = readMarker(marker)
    if (!names) return
    if (!markers.has(marker)) {
      markers.add(
        marker,
        names.map((name) => [resolveIn(marker, name)])
      )
    }
    updateMarker(marker, onError)
  }

  function addApps(): void {
    for (const app of knownApps()) watchEntries(markerDirectory(app), addMarker)
  }

  function watchEntries(
    directory: string,
    onEntry: (file: string) => void
  ): void {
    if (stops.has(directory)) return
    stops.set(directory, watchDirectory(directory, onEntry, options))
  }

  watchEntries(appsDirectory(), addApps)
  addApps()

  return () => {
    for (const stop of stops.values()) stop()
    markers.close()
  }
}

/**
 * With `next dev site`, the app is not the working directory, and Next.js only tells
 * loaders where it is. So the loader notes each app beside this package.
 */
function knownApps(): Set<string> {
  const hasMarkers = (app: string) => signatureOf(markerDirectory(app)) !== ''
  const apps = new Set([process.cwd()].filter(hasMarkers))

  for (const note of entriesOf(appsDirectory())) {
    const app = String(bytesOf(note))
    // An empty note is still being written.
    if (!path.isAbsolute(app)) continue
    if (hasMarkers(app)) apps.add(app)
    else attempt(() => fs.rmSync(note))
  }

  return apps
}

function appsDirectory(): string {
  const own = packageDirectory()
  const [project = own] = own.split(path.sep + 'node_modules' + path.sep)
  return path.join(markerDirectory(project), 'apps')
}

function markerDirectory(app: string): string {
  return path.join(app, 'node_modules', '.cache', 'vfile-seek')
}

/** The names in a marker are relative to its app, so that a copy of the app has its own. */
function resolveIn(marker: string, name: string): string {
  return path.resolve(marker, '../../../..', name)
}

/** `undefined` while another process is writing it. */
function readMarker(marker: string): Array<string> | undefined {
  return attempt(() => Object.keys(JSON.parse(fs.readFileSync(marker, 'utf8'))))
}

function updateMarker(marker: string, onError: OnError): void {
  const entries = readMarker(marker)?.map((name) => [
    name,
    signatureOf(resolveIn(marker, name))
  ])

  try {
    if (entries) {
      writeIfChanged(marker, JSON.stringify(Object.fromEntries(entries)))
    }
  } catch (error) {
    onError(error)
  }
}

function writeIfChanged(file: string, text: string): void {
  if (attempt(() => fs.readFileSync(file, 'utf8')) === text) return
  fs.mkdirSync(path.dirname(file), {recursive: true})
  fs.writeFileSync(file, text)
}

function hash(parts: ReadonlyArray<string>): string {
  return createHash('sha256')
    .update(parts.join('\0'))
    .digest('hex')
    .slice(0, 16)
}
