// Markers for a host that keeps its pages in memory. They are removed when it closes.

import {randomUUID} from 'node:crypto'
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
  #isReserved = false

  /** Create a new directory for markers. Returns `undefined` if that fails. */
  static open(onError: OnError): TemporaryMarkers | undefined {
    try {
      const directory = fs.mkdtempSync(directoryPrefix())
      const markers = new this(directory, onError)
      markers.#onCreated()
      return markers
    } catch (error) {
      onError(error)
      return undefined
    }
  }

  /** The same, but the directory is only created when a marker is written. */
  static reserve(onError: OnError): TemporaryMarkers | undefined {
    try {
      fs.accessSync(os.tmpdir(), fs.constants.W_OK)
      const markers = new this(directoryPrefix() + randomUUID(), onError)
      markers.#isReserved = true
      return markers
    } catch (error) {
      onError(error)
      return undefined
    }
  }

  /** Whether the directory has a name, but has not been created. */
  get isReserved(): boolean {
    return this.#isReserved
  }

  close(): void {
    this.#isReserved = false
    if (!openMarkers.delete(this)) return
    if (openMarkers.size === 0) process.off('exit', closeAll)
    removeDirectory(this.directory)
  }

  /** If the directory was removed, another user could own one with its name. So it is created only once. */
  protected override prepareDirectory(): void {
    if (!this.#isReserved) return
    fs.mkdirSync(this.directory, {mode: 0o700})
    this.#isReserved = false
    this.#onCreated()
  }

  #onCreated(): void {
    if (openMarkers.size === 0) process.on('exit', closeAll)
    openMarkers.add(this)
    attempt(() => removeAbandoned(fs.statSync(this.directory).uid))
  }
}

function directoryPrefix(): string {
  const parent = fs.realpathSync.native(os.tmpdir())
  return path.join(parent, `${machinePrefix()}${process.pid}-`)
}

function closeAll(): void {
  for (const markers of openMarkers) markers.close()
}

/**
 * Remove the directories of processes that ended without an `exit` event, as after
 * Ctrl-C. A listener for that signal would change how the host ends.
 */
function removeAbandoned(uid: number): void {
  const prefix = machinePrefix()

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
function machinePrefix(): string {
  const namespace = attempt(() => fs.readlinkSync('/proc/self/ns/pid'))
  return `vfile-seek-${toMarkerName([os.hostname(), String(namespace)])}-`
}

function removeDirectory(directory: string): void {
  attempt(() => fs.rmSync(directory, {force: true, recursive: true}))
}
