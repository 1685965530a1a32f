// Markers for a host that keeps its pages in memory. They are removed when it closes.

import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {Markers} from './markers.js'
import {attempt} from './path-state.js'
import type {OnError} from './warn.js'

/** The name of the marker that starts a rebuild. Users have it in their `watch.include`. */
export const buildMarker = 'config-changes'

export class TemporaryMarkers extends Markers {
  /** Create a new directory for markers. Returns `undefined` if that fails. */
  static open(onError: OnError): TemporaryMarkers | undefined {
    try {
      const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'vfile-seek-'))
      const markers = new this(fs.realpathSync.native(directory), onError)
      process.on('exit', markers.close)
      return markers
    } catch (error) {
      onError(error)
      return undefined
    }
  }

  readonly close: () => void = () => {
    process.off('exit', this.close)
    attempt(() => fs.rmSync(this.directory, {force: true, recursive: true}))
  }

  /** If the directory was removed, another user could own one with its name. So it is not created again. */
  protected override prepareDirectory(): void {}
}
