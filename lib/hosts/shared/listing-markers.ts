// Markers for listed directories, for a host that keeps its pages on disk or compiles
// them in other processes. They are in `node_modules/.cache/vfile-seek/listings`.
//
// A marker has the directories of one search, with the entries that the search saw. Its
// name is a hash of those, so pages with the same search share it, and it is never
// brought up to date. When a directory changes, the marker expires: a running host
// overwrites it with random text, and a host that starts removes it. Either way the
// host compiles its pages again, and their searches write a new marker.
//
// All paths are relative to the app, so that a copy of the app has its own.

import {randomUUID} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {cacheDirectoryOf} from './cached-markers.js'
import {
  tryCurrentEntries,
  filterFromJson,
  filterToJson
} from './directory-set.js'
import type {DirectorySet} from './directory-set.js'
import {Markers} from './markers.js'
import {attempt, entryAt} from './path-state.js'
import type {OnError} from './warn.js'

interface MarkerFile {
  readonly filters: ReadonlyArray<unknown>
  readonly directories: ReadonlyArray<
    readonly [
      path: string,
      filterIndex: number,
      entries: string | null,
      isStart: boolean
    ]
  >
}

/** The name of their directory. */
export const listingsDirectoryName = 'listings'

/**
 * The time of modification of each marker that has not expired. It is long ago, because
 * webpack compiles a page again if one of its files was written during the build.
 */
const validMarkerMtime = new Date(1e12)
const expiredPrefix = 'expired '
/** The size of an expired marker, in bytes. A valid marker is always larger. */
const expiredSize = 16
/** There is no way to tell that a marker is unused, so old ones are removed. At worst, that costs a compilation. */
const maxAgeMs = 30 * 24 * 60 * 60 * 1000

export class ListingMarkers extends Markers {
  readonly app: string

  constructor(app: string, onError: OnError) {
    super(path.join(cacheDirectoryOf(app), listingsDirectoryName), onError)
    this.app = app
  }

  /** Write the marker of a set, unless it is there. Returns its path, or `undefined` if that fails. */
  add({directories, id}: DirectorySet): string | undefined {
    if (this.isValid(id)) return this.pathOf(id)

    const filters = [...new Set(directories.map(({filter}) => filter))]
    const indexes = new Map(filters.map((filter, index) => [filter, index]))
    const file: MarkerFile = {
      filters: filters.map(filterToJson),
      directories: directories.map((each) => [
        path.relative(this.app, each.path),
        indexes.get(each.filter) as number,
        each.entries,
        each.isStart ?? false
      ])
    }
    const marker = this.write(id, JSON.stringify(file))
    if (marker) {
      attempt(() => fs.utimesSync(marker, validMarkerMtime, validMarkerMtime))
    }
    return marker
  }

  /** Whether a marker is there, and has not expired. */
  isValid(id: string): boolean {
    const {mtimeMs, size = 0} = entryAt(this.pathOf(id)) ?? {}
    // The time is not enough: another process may expire the marker just before `add` sets it.
    return mtimeMs === validMarkerMtime.getTime() && size > expiredSize
  }

  /** `undefined` for a marker that is missing, has expired or is being written. */
  readSet(id: string): DirectorySet | undefined {
    return attempt(() => {
      const file: MarkerFile = JSON.parse(String(this.read(id)))
      const filters = file.filters.map(filterFromJson)
      const directories = file.directories.map(
        ([relative, index, entries, isStart]) => ({
          path: path.resolve(this.app, relative),
          filter: filters[index] as (typeof filters)[number],
          entries,
          isStart
        })
      )
      return {id, directories}
    })
  }

  expire(id: string): void {
    this.write(id, (expiredPrefix + randomUUID()).slice(0, expiredSize))
  }

  /** Call this before the host checks its cache. */
  removeOutdated(): void {
    for (const id of this.names()) {
      const set = this.readSet(id)
      const isOutdated = set
        ? set.directories.some(
            (each) => tryCurrentEntries(each) !== each.entries
          )
        : this.read(id)?.startsWith(expiredPrefix)
      const ageMs = Date.now() - Number(entryAt(this.pathOf(id))?.ctimeMs)
      if (isOutdated || ageMs > maxAgeMs) this.delete(id)
    }
  }
}
