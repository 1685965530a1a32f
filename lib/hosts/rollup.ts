// The watch mode of Rollup, and of `vite build`. Rolldown ignores a missing path, and
// Rollup one in a missing directory. So they watch one marker in place of all paths.

import {isImplicit, onLookup} from '../dependencies/channel.js'
import {buildMarker} from './shared/temporary-markers.js'
import {pollIntervalOf} from './shared/vite-settings.js'
import type {HostWatchOptions} from './shared/vite-settings.js'
import type {OnError} from './shared/warn.js'
import {watchLookups} from './shared/watch-lookups.js'
import type {Watching} from './shared/watch-lookups.js'

/** How long a host may take to start a build, beyond the delays in its options. */
const reactionMs = 250
/** The same, once the host has reported a change. Other plugins can delay the build. */
const slowReactionMs = 10_000
/** The interval between retries doubles, but grows by at most this much each time. */
const maxIncreaseMs = 10_000

export class WatchMode {
  readonly #watching: Watching
  readonly #firstRetryMs: number
  /** By page, until a build has compiled it again: how many builds had started when it changed. */
  readonly #changedAt = new Map<string, number>()
  /**
   * The pages whose plugins have declared their dependencies on purpose. A search that
   * merely starts from a page does not show that: its plugin may read other files too.
   */
  readonly #pagesWithExplicitDependencies = new Set<string>()
  readonly #unsubscribe = onLookup((message) => {
    if (!isImplicit(message)) {
      this.#pagesWithExplicitDependencies.add(message.path)
    }
  })
  #builds = 0
  /** How many outputs of this build are being written. */
  #pendingOutputs = 0
  /** Set from a change until the next build starts. */
  #retry: NodeJS.Timeout | undefined

  constructor(options: HostWatchOptions | undefined, onError: OnError) {
    const pollMs = pollIntervalOf(options)
    this.#firstRetryMs = reactionMs + (options?.buildDelay ?? 0) + (pollMs ?? 0)
    this.#watching = watchLookups(
      (page) => {
        this.#changedAt.set(page, this.#builds)
        if (!this.#retry) this.#requestBuild(this.#firstRetryMs)
      },
      {onError, pollMs}
    )
  }

  /** Returns the marker for the host to watch, or `undefined` if it cannot be created. */
  startBuild(): string | undefined {
    this.#builds++
    this.#pendingOutputs = 0
    this.#watching.pages.listings.startBuild()
    this.#stopRetrying()
    return this.#watching.markers()?.create(buildMarker)
  }

  endBuild(error: Error | undefined): void {
    for (const [page, count] of this.#changedAt) {
      if (!error && count < this.#builds) this.#changedAt.delete(page)
    }

    // After a long build, the next retry would be far off.
    if (this.#retry) this.#requestBuild(this.#firstRetryMs)
  }

  endPage(page: string): void {
    this.#watching.rewritten.endPage(page)
  }

  /** An output is either a directory or one file. Both paths are absolute. */
  startOutput(directory: string | undefined, file: string | undefined): void {
    const {pages, rewritten} = this.#watching
    const output = directory ?? file
    this.#pendingOutputs++
    if (directory) pages.listings.outputs.add(directory)
    if (output) rewritten.outputs.add(output)
  }

  endOutput(): void {
    if (--this.#pendingOutputs !== 0) return
    this.#watching.pages.listings.endBuild()
    this.#watching.rewritten.endBuild()
  }

  /** The host has seen a change, so a build will start, however slow other plugins are. */
  onHostChange(): void {
    if (this.#retry) this.#scheduleRetry(slowReactionMs)
  }

  /** Whether a page has to be compiled again, or `undefined` if that is not known. */
  isStale(page: string): boolean | undefined {
    const {pages} = this.#watching
    if (!pages.has(page)) return undefined
    if (this.#changedAt.has(page) || pages.isStale(page)) return true
    return this.#pagesWithExplicitDependencies.has(page) ? false : undefined
  }

  close(): void {
    this.#stopRetrying()
    this.#unsubscribe()
    this.#watching.stop()
  }

  /**
   * The host only watches the marker after its first build, and can miss a later
   * write too. So the marker is rewritten, at growing intervals, until a build starts.
   */
  #requestBuild(retryMs: number): void {
    this.#watching.markers()?.touch(buildMarker)
    this.#scheduleRetry(retryMs)
  }

  #scheduleRetry(retryMs: number): void {
    clearTimeout(this.#retry)
    this.#retry = setTimeout(
      () => this.#requestBuild(retryMs + Math.min(retryMs, maxIncreaseMs)),
      retryMs
    ).unref()
  }

  #stopRetrying(): void {
    clearTimeout(this.#retry)
    this.#retry = undefined
  }
}
