// Markers for a host that keeps its pages on disk, or compiles them in other
// processes. They are in `node_modules/.cache/vfile-seek` of the app.
//
// | file                 | contains                                                     |
// | -------------------- | ------------------------------------------------------------ |
// | `<hash>.json`        | a marker: paths with their signatures, which any process can |
// |                      | bring up to date. Pages with the same paths share it         |
// | `pages/<hash>.json`  | a page, and the markers that it uses                         |
// | `pages/<hash>.retry` | a marker of one page, written when a save interrupted it     |
// | `apps/<hash>`        | the path of an app: see `registerApp`                        |
//
// All paths are relative to the app, so that a copy of the app has its own.

import {randomUUID} from 'node:crypto'
import path from 'node:path'
import {Markers, toMarkerName} from './markers.js'
import {attempt, entryAt, signatureOf} from './path-state.js'
import type {OnError} from './warn.js'

/** The signature is `null` for a path that has changed since the look-up. */
export type MarkerEntry = readonly [path: string, signature: string | null]

/** The contents of both files in `pages/`. */
interface PageFile {
  readonly page: string
  readonly markers: ReadonlyArray<string>
}

export class CachedMarkers extends Markers {
  readonly #app: string
  readonly #pages: Markers

  constructor(app: string, onError: OnError) {
    super(cacheDirectoryOf(app), onError)
    this.#app = app
    this.#pages = new Markers(this.pathOf('pages'), onError)
  }

  nameFor(entries: ReadonlyArray<MarkerEntry>): string {
    return toMarkerName(entries.map(([file]) => this.#relative(file))) + '.json'
  }

  /** Returns the same as `write`. */
  writeEntries(
    name: string,
    entries: ReadonlyArray<MarkerEntry>
  ): string | undefined {
    const relative = entries.map(([file, signature]) => [
      this.#relative(file),
      signature
    ])
    return this.write(name, JSON.stringify(Object.fromEntries(relative)))
  }

  /** The paths that a marker stands for, or `undefined` while another process is writing it. */
  pathsIn(name: string): Array<string> | undefined {
    const relative = attempt(() =>
      Object.keys(JSON.parse(this.read(name) ?? ''))
    )
    return relative?.map((each) => path.resolve(this.#app, each))
  }

  /** Rewrite a marker if one of its paths has changed. */
  update(name: string): void {
    const entries = this.pathsIn(name)?.map((file): MarkerEntry => [
      file,
      signatureOf(file)
    ])
    if (entries) this.writeEntries(name, entries)
  }

  /** Record which markers a page uses, in place of those from before. */
  setMarkersOf(page: string, names: ReadonlySet<string>): void {
    const name = this.#nameOfPage(page) + '.json'
    if (names.size === 0) return this.#pages.delete(name)
    const file: PageFile = {page: this.#relative(page), markers: [...names]}
    this.#pages.write(name, JSON.stringify(file))
  }

  /** The path of a page's retry marker. It does not exist until `retry` is called. */
  retryMarkerOf(page: string): string {
    return this.#pages.pathOf(this.#nameOfPage(page) + '.retry')
  }

  retry(page: string): void {
    const file: PageFile = {page: this.#relative(page), markers: []}
    const text = JSON.stringify({...file, id: randomUUID()})
    this.#pages.write(this.#nameOfPage(page) + '.retry', text)
  }

  /**
   * Remove the files of pages that are gone, and the markers that no page uses.
   * Removing one too many is safe: the host then compiles its pages again.
   */
  removeUnused(): void {
    const unused = new Set(
      this.names().filter((name) => name.endsWith('.json'))
    )

    for (const name of this.#pages.names()) {
      const markers = attempt(() => this.#markersOfExistingPage(name))
      if (!markers) this.#pages.delete(name)
      for (const marker of markers ?? []) unused.delete(marker)
    }

    for (const name of unused) this.delete(name)
  }

  /** Throws for a file that is not complete. */
  #markersOfExistingPage(name: string): Array<string> | undefined {
    const {markers, page}: PageFile = JSON.parse(String(this.#pages.read(name)))
    return entryAt(path.resolve(this.#app, page)) && [...markers]
  }

  #nameOfPage(page: string): string {
    return toMarkerName([this.#relative(page)])
  }

  #relative(file: string): string {
    return path.relative(this.#app, file)
  }
}

export function cacheDirectoryOf(app: string): string {
  return path.join(app, 'node_modules', '.cache', 'vfile-seek')
}
