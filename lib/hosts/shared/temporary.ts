// Temporary directories for the markers of a host that keeps its pages in memory.

import {randomUUID} from 'node:crypto'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {syncDisk} from '../../fs/system.js'
import {attempt} from './errors.js'
import {hash, lstat} from './probe.js'

/** They share one listener for `exit`, because Node.js warns of more than ten. */
const inUse = new Set<string>()
let hasRemovedAbandoned = false

/** A new path. The directory is only created with the first marker. */
export function reserveTemporary(): string {
  const parent = attempt(writableTmpdir) ?? path.resolve('.cache')
  // Machines and containers can share a temporary directory, and each has its own process ids.
  const namespace = attempt(() => fs.readlinkSync('/proc/self/ns/pid'))
  const prefix = `vfile-seek-${hash(os.hostname() + namespace)}-`
  const directory = path.join(parent, `${prefix}${process.pid}-${randomUUID()}`)

  if (!hasRemovedAbandoned) attempt(() => removeAbandoned(parent, prefix))
  hasRemovedAbandoned = true
  if (inUse.size === 0) process.on('exit', removeAll)
  inUse.add(directory)
  return directory
}

export function removeTemporary(directory: string): void {
  if (!inUse.delete(directory)) return
  if (inUse.size === 0) process.off('exit', removeAll)
  remove(directory)
}

function writableTmpdir(): string {
  fs.accessSync(os.tmpdir(), fs.constants.W_OK)
  return syncDisk.call('nativeRealpath', os.tmpdir()) as string
}

function removeAll(): void {
  for (const directory of inUse) removeTemporary(directory)
}

/**
 * Remove the directories of processes that ended without an `exit` event, as after
 * Ctrl-C. A listener for that signal would change how the host ends.
 */
function removeAbandoned(parent: string, prefix: string): void {
  for (const name of fs.readdirSync(parent)) {
    if (!name.startsWith(prefix)) continue
    const directory = path.join(parent, name)
    const isOwnUser = lstat(directory)?.uid === (process.geteuid?.() ?? 0)
    const pid = Number.parseInt(name.slice(prefix.length), 10)
    if (isOwnUser && hasEnded(pid)) remove(directory)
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

function remove(directory: string): void {
  attempt(() => fs.rmSync(directory, {force: true, recursive: true}))
}
