// Starting a rebuild in Rollup or esbuild. In each build, they ask a plugin about every
// page. So they need no marker for each record: one for the whole build is enough.

import type {Warn} from './errors.js'
import {Markers} from './markers.js'
import {removeTemporary, reserveTemporary} from './temporary.js'
import {Owner} from './tracker.js'

/** Users of Rollup have this name in their `watch.include`. */
export const buildMarker = 'config-changes'

export class Rebuilder extends Owner {
  readonly markers: Markers
  /** The path for the host to watch. The file is created when it first expires. */
  readonly marker: string
  /** Call it once the host has seen the marker expire. */
  stopExpiring: (() => void) | undefined

  constructor(warn: Warn) {
    super(() => {
      this.stopExpiring?.()
      this.stopExpiring = this.markers.expireRepeatedly(buildMarker)
    }, warn)
    this.markers = new Markers(reserveTemporary(), warn)
    this.marker = this.markers.pathOf(buildMarker)
  }

  override startBuild(): void {
    this.stopExpiring?.()
    this.unfollow()
    super.startBuild()
  }

  close(): void {
    this.stopExpiring?.()
    this.unfollow()
    this.endBuild()
    removeTemporary(this.markers.directory)
  }
}
