// Turbopack fails the build for any dependency outside its root, and does not tell
// loaders where the root is. Up to Next.js 16.3, it also ignores missing ones. So
// for all but the regular files in the app, a page depends on a cached marker.
// The loader writes markers, and the process that loads `next.config.js` rewrites
// them when a path changes.

import type {LookupMessage} from '../dependencies/channel.js'
import {contains} from '../fs/paths.js'
import {CachedMarkers} from './shared/cached-markers.js'
import type {MarkerEntry} from './shared/cached-markers.js'
import {entryAt, isOutdated, pathsOf, signatureOf} from './shared/path-state.js'
import {registerApp} from './shared/update-markers.js'
import type {OnError} from './shared/warn.js'

/** The paths to declare to Turbopack for a look-up. */
export function toDeclaredPaths(
  app: string,
  message: LookupMessage,
  onError: OnError
): Pick<LookupMessage, 'files' | 'missing'> {
  // A symlink may lead outside.
  const irregular = message.files.filter((file) => !entryAt(file)?.isFile())
  const isInApp = (file: string) =>
    contains(app, file) && !irregular.some((each) => contains(each, file))
  const files = message.files.filter(isInApp)
  const missing = message.missing.filter(isInApp)

  const entries: Array<MarkerEntry> = []

  for (const [file, seen] of pathsOf(message)) {
    // A path that has changed since the look-up gets no signature, so the marker is rewritten.
    const signature = isOutdated(file, seen) ? null : signatureOf(file)

    if (signature === null || !files.includes(file)) {
      entries.push([file, signature])
    }
  }

  if (entries.length === 0) return {files, missing}

  const marker = new CachedMarkers(app, onError).writeFor(entries)

  if (marker) {
    registerApp(app, onError)
    files.push(marker)
  }

  return {files, missing}
}
