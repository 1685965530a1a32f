// Finding the pages whose files were saved while the host was building.
//
// esbuild, webpack and Turbopack look at a page's paths only after it is compiled.
// They take what they find then for what the page was made from, so they miss a
// save in between. This compares those paths with what each look-up saw.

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
  readonly pages: Array<string>
}

const missingState: PathState = {
  entry: undefined,
  isSettled: true,
  digest: undefined
}

export class OutdatedPages {
  /** By path: the versions that look-ups have seen since the last `take`, the oldest first. */
  readonly #versions = new Map<string, Array<Version>>()
  /** The paths that have ever changed during a build. */
  readonly #changedPaths = new Set<string>()
  /** Each page with each change that it was outdated by. */
  readonly #reported = new Set<string>()

  /** Call this when the message is published, which is before a plugin reads its file. */
  add(message: LookupMessage): void {
    for (const [path, seen] of pathsOf(message)) {
      const versions = this.#versions.get(path) ?? []
      const last = versions.at(-1)

      if (last && isSameVersionAs(last, path, seen)) {
        last.pages.push(message.path)
      } else {
        versions.push(this.#versionOf(path, seen, message.path))
        this.#versions.set(path, versions)
      }
    }
  }

  /**
   * The pages that have to be compiled again, of those that were added since the
   * last call. Call this after the host has looked at their paths.
   */
  take(): Set<string> {
    const outdated = new Set<string>()

    for (const [path, versions] of this.#versions) {
      for (const version of versions) {
        const change = changeSince(version, path)
        if (change === undefined) continue
        this.#changedPaths.add(path)

        // Only once, or the rebuilds would not end. A finder that is never
        // invalidated sees the same change in each build. So does a plugin
        // that rewrites its own dependency with the same contents.
        for (const page of version.pages) {
          const key = [page, path, change].join('\0')
          if (!this.#reported.has(key)) outdated.add(page)
          this.#reported.add(key)
        }
      }
    }

    this.#versions.clear()
    return outdated
  }

  #versionOf(path: string, seen: Seen, page: string): Version {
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
