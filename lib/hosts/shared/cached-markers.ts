// Markers for a host that keeps its pages on disk, or compiles them in other
// processes. They are in `node_modules/.cache/vfile-seek` of the app. Each lists
// its paths with their signatures, so any process can bring it up to date.

import path from 'node:path'
import {Markers, toMarkerName} from './markers.js'
import {attempt, signatureOf} from './path-state.js'
import type {OnError} from './warn.js'

/** The signature is `null` for a path that has changed since the look-up. */
export type MarkerEntry = readonly [path: string, signature: string | null]

export class CachedMarkers extends Markers {
  readonly #app: string

  constructor(app: string, onError: OnError) {
    super(cacheDirectoryOf(app), onError)
    this.#app = app
  }

  /** Write the marker for some paths. Returns the same as `write`. */
  writeFor(entries: ReadonlyArray<MarkerEntry>): string | undefined {
    const relative = entries.map(([file]) => path.relative(this.#app, file))
    return this.write(toMarkerName(relative) + '.json', this.#toText(entries))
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
    if (entries) this.write(name, this.#toText(entries))
  }

  /** The paths are relative to the app, so that a copy of the app has its own. */
  #toText(entries: ReadonlyArray<MarkerEntry>): string {
    const relative = entries.map(([file, signature]) => [
      path.relative(this.#app, file),
      signature
    ])
    return JSON.stringify(Object.fromEntries(relative))
  }
}

export function cacheDirectoryOf(app: string): string {
  return path.join(app, 'node_modules', '.cache', 'vfile-seek')
}
