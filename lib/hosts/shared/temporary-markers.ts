// Markers for a host that keeps its pages in memory. They are removed when it closes.

import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {Markers, toMarkerName} from './markers.js'
import {attempt, entryAt} from './path-state.js'
import type {OnError} from './warn.js'

/** The name of the marker that starts a rebuild. Users have it in their `watch.include`. */
export const buildMarker = 'config-changes'

/** They share one listener for `exit`, because Node.js warns of more than ten. */
const openMarkers = new Set<TemporaryMarkers>()

export class TemporaryMarkers extends Markers {
  /** Create a new directory for markers. Returns `undefined` if that fails. */
  static open(onError: OnError): TemporaryMarkers | undefined {
    try {
      const prefix = `vfile-seek-${machineId()}-`
      const directory = fs.mkdtempSync(
        path.join(os.tmpdir(), `${prefix}${process.pid}-`)
      )
      const markers = new this(fs.realpathSync.native(directory), onError)
      if (openMarkers.size === 0) process.on('exit', closeAll)
      openMarkers.add(markers)
      attempt(() => removeAbandoned(prefix, fs.statSync(directory).uid))
      return markers
    } catch (error) {
      onError(error)
      return undefined
    }
  }

  close(): void {
    openMarkers.delete(this)
    if (openMarkers.size === 0) process.off('exit', closeAll)
    removeDirectory(this.directory)
  }

  /** If the directory was removed, another user could own one with its name. So it is not created again. */
  protected override prepareDirectory(): void {}
}

function closeAll(): void {
  for (const markers of openMarkers) markers.close()
}

/**
 * Remove the directories of processes that ended without an `exit` event, as after
 * Ctrl-C. A listener for that signal would change how the host ends.
 */
function removeAbandoned(prefix: string, uid: number): void {
  for (const name of fs.readdirSync(os.tmpdir())) {
    if (!name.startsWith(prefix)) continue
    const directory = path.join(os.tmpdir(), name)
    const isOwnUser = entryAt(directory)?.uid === uid

    if (isOwnUser && hasEnded(Number.parseInt(name.slice(prefix.length), 10))) {
      removeDirectory(directory)
    }
  }
}

function hasEnded(pid: number): boolean {
  try {
    // The signal 0 only checks that the process exists.
    return !process.kill(pid, 0)
  } catch (error) {
    return Object(error).code === 'ESRCH'
  }
}

/** Machines and containers can share a temporary directory, and each has its own process ids. */
function machineId(): string {
  const namespace = attempt(() => fs.readlinkSync('/proc/self/ns/pid'))
  return toMarkerName([os.hostname(), String(namespace)])
}

function removeDirectory(directory: string): void {
  attempt(() => fs.rmSync(directory, {force: true, recursive: true}))
}
