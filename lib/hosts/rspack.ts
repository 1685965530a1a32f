// Where Rspack differs from webpack. The plugin for webpack serves both.

import {randomUUID} from 'node:crypto'
import path from 'node:path'
import {cacheDirectoryOf} from './shared/cached-markers.js'
import {Markers} from './shared/markers.js'
import {toWarnOnce} from './shared/warn.js'

export interface RspackCompiler {
  readonly context: string
  readonly options: {
    readonly module: {readonly rules: Array<unknown>}
    readonly cache?: unknown
    /** Rspack 1 has its cache here. */
    readonly experiments?: {readonly cache?: unknown}
  }
  readonly watching?: {
    invalidate(): void
    invalidateWithChangesAndRemovals?(
      changed: Set<string>,
      removed: Set<string>
    ): void
  }
  getInfrastructureLogger(name: string): {warn(text: string): void}
}

interface PersistentCache {
  readonly type: string
  version?: string
}

const versionMarker = 'cache-version'

/** Have Rspack compile some pages again, in watch mode or in its next run. */
export function invalidateInRspack(
  compiler: RspackCompiler,
  pages: Set<string>
): void {
  if (compiler.watching) {
    // The watcher starts after the hooks of this build.
    setImmediate(() =>
      compiler.watching?.invalidateWithChangesAndRemovals?.(pages, new Set())
    )
  } else if (persistentCacheOf(compiler)) {
    // A plugin cannot remove one page from that cache, so the next run gets a new cache.
    markersOf(compiler).write(versionMarker, randomUUID())
  }
}

/** Add what `invalidateInRspack` has written in an earlier run to `cache.version`. */
export function applyCacheVersion(compiler: RspackCompiler): void {
  const cache = persistentCacheOf(compiler)
  const suffix = cache && markersOf(compiler).read(versionMarker)
  if (suffix) cache.version = (cache.version ?? '') + suffix
}

/** Always `undefined` for webpack, whose cache on disk has the type `filesystem`. */
function persistentCacheOf({
  options
}: RspackCompiler): PersistentCache | undefined {
  return [options.cache, options.experiments?.cache]
    .map((each): PersistentCache => Object(each))
    .find(({type}) => type === 'persistent')
}

function markersOf(compiler: RspackCompiler): Markers {
  return new Markers(
    path.join(cacheDirectoryOf(compiler.context), 'rspack'),
    toWarnOnce((text) =>
      compiler.getInfrastructureLogger('vfile-seek').warn(text)
    )
  )
}

export function hasParallelLoader(given: unknown): boolean {
  return [given].flat().some((each) => {
    const {oneOf, parallel, rules, use} = Object(each)
    return (
      parallel ||
      [oneOf, rules, use].some((inner) => inner && hasParallelLoader(inner))
    )
  })
}
