// Watching paths that may not exist, with one `fs.watch` for each directory.
// A watcher on a file is lost when an editor saves by rename, and so is a
// recursive one on Linux.

import fs from 'node:fs'
import path from 'node:path'
import type {OnError} from './channel.js'

interface WatchedPath {
  signature: string
  readonly pages: Set<string>
}

/** Saving a file takes several events. This waits for the last. */
const debounceMs = 20

export class PageWatcher {
  readonly #onChange: (page: string) => void
  readonly #onError: OnError
  readonly #paths = new Map<string, WatchedPath>()
  /** Each has a watcher, unless it is missing or cannot be watched. */
  readonly #directories = new Map<string, fs.FSWatcher | undefined>()
  /** By page: whether it has been looked up since its last change. */
  readonly #isCurrent = new Map<string, boolean>()
  #timer: NodeJS.Timeout | undefined

  constructor(onChange: (page: string) => void, onError: OnError) {
    this.#onChange = onChange
    this.#onError = onError
  }

  /** Add paths to those of a page. The first call after a change replaces them. */
  add(page: string, paths: ReadonlyArray<string>): void {
    if (this.#isCurrent.get(page) === false) {
      for (const {pages} of this.#paths.values()) pages.delete(page)
    }

    if (!this.#isCurrent.get(page)) this.#retryAncestors(page)
    this.#isCurrent.set(page, true)

    for (const each of paths) {
      let watched = this.#paths.get(each)

      if (!watched) {
        this.#watchAncestors(each, page)
        watched = {signature: signatureOf(each), pages: new Set()}
        this.#paths.set(each, watched)
      }

      watched.pages.add(page)
    }
  }

  /** `undefined` for a page that was never added. */
  isCurrent(page: string): boolean | undefined {
    return this.#isCurrent.get(page)
  }

  close(): void {
    clearTimeout(this.#timer)
    for (const watcher of this.#directories.values()) watcher?.close()
    this.#directories.clear()
  }

  /** A directory on the way may be created or renamed, up to one that has the page too. */
  #watchAncestors(file: string, page: string): void {
    for (const directory of ancestorsOf(file)) {
      if (!this.#directories.has(directory)) this.#watch(directory)
      if (this.#directories.get(directory) && isInside(directory, page)) return
    }
  }

  /** The page's own directory may have been deleted and created again. */
  #retryAncestors(page: string): void {
    for (const directory of ancestorsOf(page)) {
      const isUnwatched =
        this.#directories.has(directory) && !this.#directories.get(directory)
      if (isUnwatched) this.#watch(directory)
    }
  }

  #watch(directory: string): void {
    this.#directories.get(directory)?.close()
    this.#directories.set(directory, undefined)

    try {
      const watcher = fs.watch(directory, {persistent: false}, (_, name) => {
        // An event for the directory itself has its name, or none.
        if (!name || name === path.basename(directory)) this.#onEvent(directory)
        if (name) this.#onEvent(path.join(directory, name))
      })
      watcher.on('error', () => this.#onEvent(directory))
      this.#directories.set(directory, watcher)
    } catch (error) {
      if (['ENOENT', 'ENOTDIR'].includes(Object(error).code)) return
      this.#onError(error)
    }
  }

  #onEvent(changed: string): void {
    if (this.#directories.has(changed)) {
      // It may be another directory now, which the old watcher does not see.
      for (const directory of this.#directories.keys()) {
        if (isInside(changed, directory)) this.#watch(directory)
      }
    } else if (!this.#paths.has(changed)) return

    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#reportChanges(), debounceMs).unref()
  }

  #reportChanges(): void {
    const changed = new Set<string>()

    for (const [each, watched] of this.#paths) {
      const signature = signatureOf(each)
      if (signature === watched.signature) continue
      watched.signature = signature
      for (const page of watched.pages) changed.add(page)
    }

    for (const page of changed) this.#isCurrent.set(page, false)
    for (const page of changed) this.#onChange(page)
  }
}

function* ancestorsOf(file: string): Generator<string> {
  while (file !== (file = path.dirname(file))) yield file
}

/** Whether a path is `directory` or is below it. */
export function isInside(directory: string, file: string): boolean {
  return (file + path.sep).startsWith(path.join(directory, path.sep))
}

/** A string that changes when the entry at a path does. It is empty if there is none. */
export function signatureOf(file: string): string {
  try {
    const stats = fs.lstatSync(file, {throwIfNoEntry: false})
    if (!stats || stats.isDirectory()) return stats ? 'directory' : ''
    return [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join()
  } catch {
    // A search treats a path that it cannot look at as absent.
    return ''
  }
}
