// Ending the rebuilds of a page that lists a directory which each build changes, for
// example by writing a file with a hash in its name.

import {maxRetries} from './outdated-pages.js'
import type {OnError} from './warn.js'

export class RebuildLimit {
  readonly #onError: OnError
  /** By directory: how many builds in a row it has changed in. */
  #counts = new Map<string, number>()
  /** The directories that have changed since this build started. */
  #changed = new Set<string>()
  /** Those that had changed before, and so have caused this build. */
  #causes = new Set<string>()
  #isBuilding = false

  constructor(onError: OnError) {
    this.#onError = onError
  }

  startBuild(): void {
    this.#causes = this.#changed
    this.#changed = new Set()
    this.#isBuilding = true
  }

  /** Count a change to a directory. Returns whether it may cause another build. */
  recordChange(directory: string): boolean {
    this.#changed.add(directory)
    const count = this.#counts.get(directory) ?? 0
    if (!this.#isBuilding || count < maxRetries) return true

    this.#onError(
      `\`${directory}\` has changed during each of the last ${count} builds, so it causes no further one; if the build writes to it, keep it out of the search`
    )
    return false
  }

  /** `check` lists the directories that caused this build again, because their events may not have arrived yet. */
  endBuild(check: (directories: Iterable<string>) => void): void {
    check(this.#causes)
    const before = this.#counts
    this.#counts = new Map()
    this.#isBuilding = false

    for (const directory of this.#changed) {
      // After the limit has ended a series of builds, a new series may begin.
      const count = (before.get(directory) ?? 0) + 1
      if (count <= maxRetries) this.#counts.set(directory, count)
    }
  }
}
