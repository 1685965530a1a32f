// Resolving a path one segment at a time. Unlike `realpath`, this tells which
// symlinks are on the way, and where a broken one points.

import path from 'node:path'
import type {Disk, FileType} from './disk.js'
import {basename, join, parent, windows} from './paths.js'
import {wait} from './task.js'
import type {Awaitable, Task} from './task.js'

export interface Resolution {
  /** The symlinks that were followed, each by the real path of its directory. */
  readonly links: ReadonlyArray<string>
  /** The real path, which need not exist. It is `undefined` for a symlink loop. */
  readonly target: string | undefined
}

/** The limit of Linux. */
const maxLinks = 40
const separator: RegExp = windows ? /[/\\]/ : /\//

/** Resolve a relative path against `base`, which must be a real path. */
export function* followLinks(
  disk: Disk,
  base: string,
  relative: string
): Task<Resolution> {
  const segments = relative.split(separator)
  const links: Array<string> = []
  let current = base

  while (segments.length > 0) {
    const entry = path.join(current, segments.shift() as string)
    const type = yield* wait(disk.call('lstat', entry))
    if (!type) return {links, target: path.join(entry, segments.join('/'))}

    if (type === 'link') {
      if (links.push(entry) > maxLinks) return {links, target: undefined}
      const target = (yield* wait(disk.call('readlink', entry))) as string
      const {root} = path.parse(target)
      segments.unshift(...target.slice(root.length).split(separator))
      current = path.resolve(current, root)
    } else {
      current = entry
    }
  }

  return {links, target: current}
}

/** Resolves many absolute paths, and each of their directories only once. */
export class LinkResolver {
  readonly #directories = new Map<string, Resolution>()
  readonly #prefetched = new Map<string, Awaitable<string | undefined>>()

  /** Start the call that a directory will need, so that it runs in parallel with others. It gives the real path. */
  prefetch(disk: Disk, directory: string): Awaitable<string | undefined> {
    const real = disk.call('nativeRealpath', directory)
    this.#prefetched.set(directory, real)
    return real
  }

  /** Whether a directory has been resolved, and has no symlink in its path. */
  isKnownReal(directory: string | undefined): boolean {
    return this.#directories.get(directory as string)?.links.length === 0
  }

  /** `type` is what `lstat` said of the path. */
  *resolve(
    disk: Disk,
    file: string,
    type: FileType | undefined
  ): Task<Resolution> {
    const directory = path.dirname(file)
    const above =
      this.#directories.get(directory) ??
      (yield* this.resolveDirectory(disk, directory))

    if (!above.target) return above
    const name = basename(file)
    if (type !== 'link') {
      return {links: above.links, target: join(above.target, name)}
    }

    const {links, target} = yield* followLinks(disk, above.target, name)
    return {links: [...links, ...above.links], target}
  }

  /** Start from the nearest ancestor that is its own real path. Most are. */
  *resolveDirectory(disk: Disk, directory: string): Task<Resolution> {
    let base = directory

    for (let above; (above = parent(base)); base = above) {
      if (this.isKnownReal(base)) break

      // One `lstat` then tells as much as `realpath`, and may be cached.
      if (base === directory && this.isKnownReal(above)) {
        if ((yield* wait(disk.call('lstat', base))) === 'link') continue
        break
      }

      const real =
        this.#prefetched.get(base) ?? disk.call('nativeRealpath', base)
      if ((yield* wait(real)) === base) break
    }

    // The ancestors of a real path are real too.
    for (
      let target: string | undefined = base;
      target && !this.isKnownReal(target);
      target = parent(target)
    ) {
      this.#directories.set(target, {links: [], target})
    }

    const resolution =
      base === directory
        ? {links: [], target: directory}
        : yield* followLinks(disk, base, path.relative(base, directory))
    this.#directories.set(directory, resolution)
    return resolution
  }
}
