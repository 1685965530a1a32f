// Turbopack fails the build for any dependency outside its root, even a missing
// one, and does not tell loaders where the root is. So for the paths outside the
// app, a page depends on a marker: a file in the app that lists those paths with
// their signatures. The loader writes markers, and the process that loads
// `next.config.js` rewrites them when a path changes.

import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import type {LookupMessage, OnError} from './channel.js'
import {PageWatcher, isInside, signatureOf} from './page-watcher.js'

export function replaceOutsidePaths(
  app: string,
  {files, missing}: LookupMessage,
  onError: OnError
): Omit<LookupMessage, 'path'> {
  // A symlink may lead outside.
  const links = files.filter(isLink)
  const isInApp = (file: string): boolean =>
    isInside(app, file) && !links.some((link) => isInside(link, file))

  const outside = [...files, ...missing].filter((file) => !isInApp(file))
  const inside = {
    files: files.filter(isInApp),
    missing: missing.filter(isInApp)
  }
  if (outside.length === 0) return inside

  try {
    const name = createHash('sha256').update(outside.join('\0')).digest('hex')
    const marker = path.join(markerDirectory(app), name.slice(0, 16) + '.json')
    writeMarker(marker, outside)
    inside.files.push(marker)
  } catch (error) {
    onError(error)
  }

  return inside
}

/** Bring the markers of earlier runs up to date, before Turbopack checks its cache. */
export function updateMarkers(app: string, onError: OnError): void {
  for (const marker of listMarkers(app)) updateMarker(marker, onError)
}

/** Keep all markers up to date, also new ones. Returns a function that stops. */
export function watchMarkers(app: string, onError: OnError): () => void {
  const directory = markerDirectory(app)
  const paths = new PageWatcher((each) => updateMarker(each, onError), onError)
  let markers: fs.FSWatcher | undefined

  function addMarkers(): void {
    for (const marker of listMarkers(app)) {
      if (paths.isCurrent(marker) !== undefined) continue
      const listed = readMarker(marker)
      if (listed) paths.add(marker, listed)
      updateMarker(marker, onError)
    }
  }

  try {
    fs.mkdirSync(directory, {recursive: true})
    markers = fs.watch(directory, {persistent: false}, addMarkers)
    markers.on('error', onError)
    addMarkers()
  } catch (error) {
    onError(error)
  }

  return () => {
    markers?.close()
    paths.close()
  }
}

function markerDirectory(app: string): string {
  return path.join(app, 'node_modules', '.cache', 'vfile-seek')
}

function listMarkers(app: string): Array<string> {
  const directory = markerDirectory(app)
  const names = attempt(() => fs.readdirSync(directory)) ?? []
  return names.map((name) => path.join(directory, name))
}

/** `undefined` while another process is writing it. */
function readMarker(marker: string): Array<string> | undefined {
  return attempt(() => Object.keys(JSON.parse(fs.readFileSync(marker, 'utf8'))))
}

function updateMarker(marker: string, onError: OnError): void {
  try {
    const listed = readMarker(marker)
    if (listed) writeMarker(marker, listed)
  } catch (error) {
    onError(error)
  }
}

function writeMarker(marker: string, paths: ReadonlyArray<string>): void {
  const entries = paths.map((each) => [each, signatureOf(each)])
  const text = JSON.stringify(Object.fromEntries(entries))
  if (attempt(() => fs.readFileSync(marker, 'utf8')) === text) return
  fs.mkdirSync(path.dirname(marker), {recursive: true})
  fs.writeFileSync(marker, text)
}

function isLink(file: string): boolean {
  return attempt(() => fs.lstatSync(file).isSymbolicLink()) === true
}

function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}
