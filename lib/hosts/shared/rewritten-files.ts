// Ending the rebuilds of a page that searches for a file which each build rewrites.
//
// A plugin may find its own cache with `findUp('cache.json', file)`, and write to it. Or it
// may find a file that the host writes, such as `dist/manifest.json`. The page depends on
// that file, so each compilation would start the next. Such a plugin never asked for the
// dependency, as one does with `addDependency`. So the page stops following the file.

import type {Stats} from 'node:fs'
import {detailsKey} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import {contains} from '../../fs/paths.js'
import {maxRetries} from './outdated-pages.js'
import {isSameEntry, statsOf} from './path-state.js'
import type {OnError} from './warn.js'

export class RewrittenFiles {
  /** The directories and files that the host writes after it has compiled its pages. */
  readonly outputs: Set<string> = new Set()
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
    const page = message.path
    const details = message[detailsKey]
    if (!details?.search) return message

    // Vite can delete its output before a build, so the search may not find it.
    const missingOutputs = message.missing.filter((path) =>
      this.#isOutput(path)
    )
    const files = [...message.files, ...missingOutputs]
    if (files.length === 0) return message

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
    const isKept = (file: string): boolean => !rewritten.includes(file)
    return {
      ...message,
      files: message.files.filter(isKept),
      missing: message.missing.filter(isKept),
      [detailsKey]: details
    }
  }

  /** Call this when a page has been compiled. If it depends on an output, which is written later, `endBuild` checks it instead. */
  endPage(page: string): void {
    const files = [...(this.#found.get(page)?.keys() ?? [])]
    if (!files.some((file) => this.#isOutput(file))) this.#countChanges(page)
  }

  /** Call this when the host has written its output. */
  endBuild(): void {
    for (const page of this.#found.keys()) this.#countChanges(page)
  }

  #countChanges(page: string): void {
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

  #isOutput(path: string): boolean {
    return [...this.outputs].some((output) => contains(output, path))
  }
}
