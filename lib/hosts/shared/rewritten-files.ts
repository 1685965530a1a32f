// Ending the rebuilds of a page whose plugin rewrites a file that it has searched for.
//
// A plugin may find its own cache with `findUp('cache.json', file)`, and write to it. The
// page depends on that file, so each compilation would start the next. Such a plugin never
// asked for the dependency, as one does with `addDependency`. So here it is taken away.

import type {Stats} from 'node:fs'
import {detailsKey} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import {maxRetries} from './outdated-pages.js'
import {isSameEntry, statsOf} from './path-state.js'
import type {OnError} from './warn.js'

export class RewrittenFiles {
  readonly #onError: OnError
  /** By page that is being compiled, and by file: its stats at the time of the first search. */
  readonly #found = new Map<string, Map<string, Stats | undefined>>()
  /** By page and by file: in how many compilations in a row the file has changed. */
  readonly #counts = new Map<string, Map<string, number>>()

  constructor(onError: OnError) {
    this.#onError = onError
  }

  /** Returns the message without the files that its page keeps rewriting. */
  filter(message: LookupMessage): LookupMessage {
    const {files, path: page} = message
    const details = message[detailsKey]
    if (!details?.search || files.length === 0) return message

    const found = this.#found.get(page) ?? new Map()
    for (const file of files) {
      if (!found.has(file)) found.set(file, statsOf(file))
    }
    this.#found.set(page, found)

    const counts = this.#counts.get(page)
    const rewritten = files.filter(
      (file) => Number(counts?.get(file)) >= maxRetries
    )
    if (rewritten.length === 0) return message

    this.#onError(
      `\`${rewritten[0]}\` has changed during each of the last ${maxRetries} compilations of \`${page}\`, so that page no longer follows it`
    )
    const kept = files.filter((file) => !rewritten.includes(file))
    return {...message, files: kept, [detailsKey]: details}
  }

  /** Call this when a page has been compiled. */
  endPage(page: string): void {
    const before = this.#counts.get(page)
    const counts = new Map<string, number>()

    for (const [file, stats] of this.#found.get(page) ?? []) {
      if (isSameEntry(stats, statsOf(file))) continue
      counts.set(file, (before?.get(file) ?? 0) + 1)
    }

    this.#found.delete(page)
    if (counts.size > 0) this.#counts.set(page, counts)
    else this.#counts.delete(page)
  }

  endBuild(): void {
    for (const page of this.#found.keys()) this.endPage(page)
  }
}
