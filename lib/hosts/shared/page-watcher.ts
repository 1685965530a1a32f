// Which pages depend on which paths, and so which to report when one changes.

import type {Stats} from 'node:fs'
import type {Seen} from '../../dependencies/record.js'
import type {DirectorySet} from './directory-set.js'
import {ListingWatcher} from './listing-watcher.js'
import {
  digestOf,
  entryAt,
  isOutdated,
  isSameEntry,
  signatureOf
} from './path-state.js'
import type {PathState} from './path-state.js'
import {PathWatcher} from './path-watcher.js'
import type {WatchOptions} from './path-watcher.js'

interface Page {
  paths: Set<string>
  /** The stats of the page's own file, when it was last looked up. */
  entry: Stats | undefined
  /** Whether it has been reported, and not looked up since. */
  isStale: boolean
  /** The changes during a look-up that it has been reported for. */
  readonly reported: Set<string>
}

export class PageWatcher {
  readonly listings: ListingWatcher
  readonly #onChange: (page: string) => void
  readonly #paths: PathWatcher
  readonly #pages = new Map<string, Page>()
  readonly #pagesByPath = new Map<string, Set<string>>()

  constructor(onChange: (page: string) => void, options: WatchOptions) {
    this.#onChange = onChange
    this.#paths = new PathWatcher(
      (paths) => this.#onPathsChanged(paths),
      options
    )
    this.listings = new ListingWatcher((pages) => this.#report(pages), options)
  }

  /** Add paths and listed directories to those of a page. The first call after a change replaces them. */
  add(
    name: string,
    paths: Iterable<readonly [path: string, seen?: Seen]>,
    directories?: DirectorySet
  ): void {
    const entry = entryAt(name)
    const page = this.#pages.get(name) ?? {
      paths: new Set(),
      entry,
      isStale: true,
      reported: new Set()
    }
    const previous = page.paths

    if (page.isStale || !isSameEntry(page.entry, entry)) {
      Object.assign(page, {paths: new Set(), entry, isStale: false})
      this.#pages.set(name, page)
      // The page's own file is watched to see when it is gone.
      this.#paths.add(name, name)
    }

    for (const [path, seen] of paths) {
      const state = this.#paths.add(path, name)
      const pages = this.#pagesByPath.get(path) ?? new Set()
      this.#pagesByPath.set(path, pages.add(name))
      page.paths.add(path)
      if (seen && !matches(state, seen)) {
        this.#reportIfOutdated(name, page, path, seen, state)
      }
    }

    if (directories) this.listings.add(name, directories, name)
    if (previous === page.paths) return

    this.listings.delete(name, directories)
    for (const path of previous) {
      if (!page.paths.has(path)) this.#release(path, name)
    }
  }

  has(page: string): boolean {
    return this.#pages.has(page)
  }

  /** Whether a page has been reported, and not looked up since. */
  isStale(page: string): boolean {
    return this.#pages.get(page)?.isStale === true
  }

  /** Forget a page, and stop watching what no other page needs. */
  delete(name: string): void {
    for (const path of this.#pages.get(name)?.paths ?? []) {
      this.#release(path, name)
    }
    this.listings.delete(name)
    this.#pages.delete(name)
    this.#release(name, name)
  }

  close(): void {
    this.#paths.close()
    this.listings.close()
    this.#pages.clear()
    this.#pagesByPath.clear()
  }

  #release(path: string, page: string): void {
    const pages = this.#pagesByPath.get(path)
    pages?.delete(page)
    if (pages?.size) return
    this.#pagesByPath.delete(path)
    if (!this.#pages.has(path)) this.#paths.delete(path)
  }

  /** No event comes for a change between the look-up and now. */
  #reportIfOutdated(
    name: string,
    page: Page,
    path: string,
    seen: Seen,
    state: PathState
  ): void {
    if (!isOutdated(path, seen)) {
      // The look-up is current, so it may be the watcher that is behind.
      this.#paths.check(path)
      // This saves reading the file for the next page.
      if (typeof seen === 'object') state.digest ??= digestOf(seen)
      return
    }

    // Only once, because a finder that is never invalidated sees the same again.
    const change = `${path} ${signatureOf(path)}`
    if (page.reported.has(change)) return
    page.reported.add(change)
    // The host is still in the middle of compiling the page.
    setTimeout(() => this.#report([name])).unref()
  }

  #onPathsChanged(paths: ReadonlyArray<string>): void {
    this.#report(
      new Set(paths.flatMap((path) => [...(this.#pagesByPath.get(path) ?? [])]))
    )

    for (const path of paths) {
      if (this.#pages.get(path)?.entry && !entryAt(path)) {
        this.delete(path)
      }
    }
  }

  #report(names: Iterable<string>): void {
    for (const name of names) {
      const page = this.#pages.get(name)
      if (!page) continue
      page.isStale = true
      this.#onChange(name)
    }
  }
}

/** Whether a look-up is known to have seen the state that is being watched. */
function matches({digest, entry}: PathState, seen: Seen): boolean {
  if (typeof seen === 'object') return digest === digestOf(seen)
  return seen !== 'not-a-file' && (seen === 'missing') === !entry
}
