// Finding the pages whose files were saved while the host was building.
//
// esbuild, webpack and Turbopack record the state of a file only after its page is
// compiled. If the file is saved after a plugin has read it, they can store the new
// state with the old output. So this compares each path with what the look-up saw.

import type {LookupMessage} from '../../dependencies/channel.js'
import type {Seen} from '../../dependencies/record.js'
import {
  digestAt,
  digestOf,
  entryAt,
  hasChanged,
  isOutdated,
  isSameEntry,
  pathsOf,
  stateOf,
  toSignature
} from './path-state.js'
import type {PathState} from './path-state.js'

/** One state of a path, with the pages that were made from it. */
interface Version {
  /** What the look-ups saw, without the bytes: those are in `state.digest`. */
  readonly seen: Exclude<Seen, Uint8Array> | 'read'
  readonly state: PathState
  pages: Array<CompiledPage>
}

/** One compilation of a page. */
interface CompiledPage {
  readonly path: string
  /** The number of the build that it is part of. */
  readonly build: number
  /** How many compilations in a row were outdated before this one. */
  readonly retries: number
}

/**
 * A plugin may change its own dependency in each build, and that looks like a save.
 * So a page that is outdated this many times in a row is not reported any more.
 */
export const maxRetries = 10

const missingState: PathState = {
  entry: undefined,
  isSettled: true,
  digest: undefined
}

export class OutdatedPages {
  /** By path: the versions that look-ups have seen since the last `clear`, the oldest first. */
  readonly #versions = new Map<string, Array<Version>>()
  /** By page: its last compilation. */
  readonly #pages = new Map<string, CompiledPage>()
  /**
   * The paths that have ever changed during a build. They get a digest, to recognize
   * a plugin that rewrites its own dependency with the same contents.
   */
  readonly #changedPaths = new Set<string>()
  /** The pairs of a page and a change that have been reported. */
  readonly #reported = new Set<string>()
  /** By page whose last compilation is outdated: the `retries` of its next. */
  readonly #nextRetries = new Map<string, number>()
  #builds = 0

  /** Call this when the message is published, which is before a plugin reads its file. */
  add(message: LookupMessage): void {
    const page = this.#compiledPage(message.path)

    for (const [path, seen] of pathsOf(message)) {
      const versions = this.#versions.get(path) ?? []
      const last = versions.at(-1)

      if (last && isSameVersionAs(last, path, seen)) {
        last.pages.push(page)
      } else {
        versions.push(this.#versionOf(path, seen, page))
        this.#versions.set(path, versions)
      }
    }
  }

  /** From now on, a page's next look-up replaces its earlier ones. */
  startBuild(): void {
    this.#builds++
  }

  /** Forget all look-ups, but not what has been reported. */
  clear(): void {
    this.#versions.clear()
    this.#pages.clear()
  }

  /** The pages that have to be compiled again. Call this after the host has recorded the state of their paths. */
  check(): Set<string> {
    const outdated = new Set<string>()

    for (const [path, versions] of this.#versions) {
      for (const version of versions) {
        version.pages = version.pages.filter(
          (page) => this.#pages.get(page.path) === page
        )
        if (version.pages.length === 0) continue
        const change = changeSince(version, path)
        if (change === undefined) continue
        this.#changedPaths.add(path)

        for (const page of version.pages) {
          if (this.#shouldReport(page, path, change)) outdated.add(page.path)
        }
      }
    }

    return outdated
  }

  /**
   * Each change is reported only once, or the rebuilds would not end. A finder that
   * is never invalidated sees the same change in each build. So does a plugin that
   * rewrites its own dependency with the same contents.
   */
  #shouldReport(page: CompiledPage, path: string, change: string): boolean {
    const key = [page.path, path, change].join('\0')
    if (this.#reported.has(key)) return false
    this.#nextRetries.set(page.path, page.retries + 1)
    if (page.retries >= maxRetries) return false
    this.#reported.add(key)
    return true
  }

  #compiledPage(path: string): CompiledPage {
    const last = this.#pages.get(path)
    if (last?.build === this.#builds) return last
    const retries = this.#nextRetries.get(path) ?? 0
    const page = {path, build: this.#builds, retries}
    this.#nextRetries.delete(path)
    this.#pages.set(path, page)
    return page
  }

  #versionOf(path: string, seen: Seen, page: CompiledPage): Version {
    const pages = [page]
    if (seen === 'missing') return {seen, state: missingState, pages}

    if (typeof seen === 'object') {
      const state = {
        entry: entryAt(path),
        isSettled: false,
        digest: digestOf(seen)
      }
      return {seen: 'read', state, pages}
    }

    return {seen, state: stateOf(path, this.#changedPaths.has(path)), pages}
  }
}

function isSameVersionAs(
  {seen: earlier, state}: Version,
  path: string,
  seen: Seen
): boolean {
  if (typeof seen === 'object') {
    return earlier === 'read' && state.digest === digestOf(seen)
  }

  return earlier === seen && (seen === 'missing' || !hasChanged(path, state))
}

/** Text that identifies how a path has changed, or `undefined` if it has not. */
function changeSince({seen, state}: Version, path: string): string | undefined {
  const entry = entryAt(path)
  const digest = state.digest && digestAt(path)
  const isCurrent =
    seen === 'read'
      ? digest === state.digest
      : isSameEntry(state.entry, entry) &&
        digest === state.digest &&
        !isOutdated(path, seen)

  if (isCurrent) return undefined
  if (digest && digest === state.digest) return digest
  return [toSignature(state.entry), toSignature(entry), digest].join(' ')
}
