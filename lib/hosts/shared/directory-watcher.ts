// `fs.watch` for one directory, without the differences between systems.

import fs from 'node:fs'
import path from 'node:path'

export interface DirectoryListener {
  /** An entry has changed. With `wasRenamed`, it may have been created, deleted or replaced. */
  onEntry(name: string, wasRenamed: boolean): void
  /** The same for the directory itself, or for entries whose names the system did not give. */
  onDirectory(wasRenamed: boolean): void
  /** The watcher has started. Changes from before may have had no event. */
  onReady(): void
  /** The watcher has failed, and is closed. */
  onError(error: Error): void
}

/** On macOS, a new watcher misses the changes of its first milliseconds. */
const startUpMs = 200

/** Returns a function that stops. Throws if the directory cannot be watched. */
export function watchDirectory(
  directory: string,
  listener: DirectoryListener
): () => void {
  // libuv can abort on a short path of Windows, such as `RUNNER~1`.
  const real = fs.realpathSync.native(directory)

  const watcher = fs.watch(real, {persistent: false}, (type, name) => {
    if (!name) return listener.onDirectory(true)

    // On Windows, libuv sends such events without end once the directory is deleted.
    if (path.isAbsolute(name)) {
      stop()
      return listener.onDirectory(true)
    }

    listener.onEntry(name, type === 'rename')
    // An event for the directory itself has its name, as one for an entry may.
    if (name === path.basename(real)) listener.onDirectory(type === 'rename')
  })
  const timer = setTimeout(() => listener.onReady(), startUpMs).unref()

  watcher.on('error', (error) => {
    stop()
    listener.onError(error)
  })

  function stop(): void {
    watcher.close()
    clearTimeout(timer)
  }

  return stop
}

/** Linux throws this from `fs.watch`. macOS sends it as an `error` event. */
export function isOutOfWatchers(error: unknown): boolean {
  return ['EMFILE', 'ENOSPC'].includes(Object(error).code)
}
