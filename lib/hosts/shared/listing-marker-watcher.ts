// Making the markers of listed directories expire, while a host is running.

import type {ListingMarkers} from './listing-markers.js'
import {ListingWatcher} from './listing-watcher.js'
import type {WatchOptions} from './path-watcher.js'

export class ListingMarkerWatcher {
  /** Its owners are the ids of markers. */
  readonly listings: ListingWatcher
  readonly #markers: ListingMarkers

  constructor(
    markers: ListingMarkers,
    options: WatchOptions,
    onExpired?: (ids: ReadonlySet<string>) => void,
    outputs?: Set<string>
  ) {
    this.#markers = markers
    this.listings = new ListingWatcher(
      (ids) => {
        for (const id of ids) {
          this.listings.delete(id)
          markers.expire(id)
        }

        onExpired?.(ids)
      },
      options,
      outputs
    )
  }

  /** Watch the directories of a marker. Returns `false` if it is missing or has expired. */
  add(id: string): boolean {
    if (this.listings.has(id)) return true
    const set = this.#markers.readSet(id)
    if (set) this.listings.add(id, set, this.#markers.app)
    return set !== undefined
  }
}
