// Where Rspack differs from webpack. The plugin for webpack serves both.

import {randomUUID} from 'node:crypto'
import path from 'node:path'
import {cacheDirectoryOf} from './shared/cached-markers.js'
import {Markers, toMarkerName} from './shared/markers.js'
import {toWarnOnce} from './shared/warn.js'
import type {OnError} from './shared/warn.js'

export interface RspackCompiler {
  readonly context: string
  readonly options: {
    readonly module: {readonly rules: Array<unknown>}
    readonly name?: string
    readonly output?: {readonly path?: string}
    readonly target?: unknown
    readonly cache?: unknown
    /** Rspack 1 has its cache here. */
    readonly experiments?: {readonly cache?: unknown}
  }
  readonly watching?: {
    readonly watchOptions?: {readonly poll?: boolean | number}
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

/**
 * If this many builds in a row have outdated pages, a plugin is changing its own
 * dependency. A new cache would not help then, so from there on the cache is kept.
 */
const maxResets = 3

/**
 * A plugin cannot remove one page from Rspack's persistent cache. So after a build
 * with outdated pages, the next run gets an empty cache, through a new suffix for
 * `cache.version`. A file has that suffix, and the number of resets in a row.
 *
 * Returns a function to call at the end of each build without watch mode.
 */
export function manageCacheVersion(
  compiler: RspackCompiler
): ((hasOutdatedPages: boolean) => void) | undefined {
  const cache = persistentCacheOf(compiler)
  if (!cache) return undefined

  const files = markersOf(compiler)
  // Several compilers can share a project, as for the client and the server.
  const {name, output, target} = compiler.options
  const fileName = toMarkerName([name, output?.path, target].map(String))

  function read(): {suffix: string; resets: number} {
    const [suffix = '', resets = 0] = files.read(fileName)?.split(' ') ?? []
    return {suffix, resets: Number(resets)}
  }

  const {suffix: current} = read()
  if (current) cache.version = (cache.version ?? '') + current

  return (hasOutdatedPages) => {
    const {suffix, resets} = read()
    if (resets >= maxResets) return
    if (hasOutdatedPages) files.write(fileName, `${randomUUID()} ${resets + 1}`)
    else if (resets > 0) files.write(fileName, `${suffix} 0`)
  }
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
    toCompilerWarning(compiler)
  )
}

export function toCompilerWarning(compiler: RspackCompiler): OnError {
  return toWarnOnce((text) =>
    compiler.getInfrastructureLogger('vfile-seek').warn(text)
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
