// Turbopack runs the loader in processes of its own, which write the markers.
// The process that loads `next.config.js` follows them, and makes them expire.

import {randomUUID} from 'node:crypto'
import path from 'node:path'
import {nextProject} from './next-package.js'
import type {Warn} from './shared/errors.js'
import {Markers} from './shared/markers.js'
import type {LookupRecord} from './shared/record.js'
import {Owner, noteBuildActivity} from './shared/tracker.js'

/** Turbopack fails the build for a dependency outside its root, and ignores one in `.next`. */
const cacheDirectories = ['node_modules/.cache', '.cache']
const logIntervalMs = 100

/** Returns options for the loader. */
export function startTurbopack(warn: Warn): {directory?: string; run?: string} {
  const project = nextProject()
  const markers = cacheDirectories
    .map((each) => new Markers(path.join(project, each, 'vfile-seek'), warn))
    .find((each) => each.canWrite())

  if (!markers) {
    warn(
      `pages go stale in \`next dev\`, because no cache directory in \`${project}\` can be written to`
    )
    // Turbopack does not reuse a page whose loader had other options.
    return {run: randomUUID()}
  }

  if (process.env.NODE_ENV === 'production') {
    markers.refresh()
    process.on('exit', () => markers.expireOutdated())
  } else {
    followMarkers(markers, warn)
  }

  // In a copy of the project, Turbopack may run the loader with the options from its cache.
  return {directory: path.relative(project, markers.directory)}
}

function followMarkers(markers: Markers, warn: Warn): void {
  const followedIds = new Set<string>()

  function follow(record: LookupRecord): void {
    if (followedIds.has(record.id)) return
    followedIds.add(record.id)

    const owner = new Owner(() => {
      followedIds.delete(record.id)
      // Turbopack only reads a marker once it has compiled the page, and it may have expired by then.
      markers.expireRepeatedly(record.id)
    }, warn)
    owner.follow([record])
    noteBuildActivity()
  }

  markers.refresh().forEach(follow)
  setInterval(() => markers.readNew().forEach(follow), logIntervalMs).unref()
}
