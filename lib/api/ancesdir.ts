import {PathCache} from '../cache/path-cache.js'
import {escapeControls} from '../escape.js'
import {isAbsolute, isBasename, parent, resolve} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'
import {withUnicodeForms} from '../fs/unicode.js'
import {isRecord} from '../objects.js'
import {matchNames} from '../search/match-names.js'
import type {Answer} from '../search/plan.js'
import {searchUp} from '../search/up.js'
import {invalid, isNil, isUrl, toBoolean, toPath} from './shared/arguments.js'
import {cacheSymbol} from './shared/cache-option.js'
import type {Place} from './types/common.js'

/** Options of `ancesdir` and `closesdir`. */
export interface Options {
  /** An absolute path or a `file:` URL. Default: where this package is installed. */
  from?: Place | undefined
  /** The file or directory to look for. Default: `'package.json'`. */
  marker?: string | undefined
  /** Clear the cache before searching. Default: `false`. */
  force?: boolean | undefined
}

// One cache per process, even if both the ESM and the CommonJS build are loaded.
const cache = ((globalThis as {[cacheSymbol]?: PathCache})[cacheSymbol] ??=
  new PathCache())

/**
 * Find the nearest directory above `from` that contains the marker, or throw.
 * Results are cached for the whole process.
 *
 * @example
 * const repository = ancesdir(import.meta.url, '.git')
 */
export function ancesdir(from?: Options | Place, marker?: string): string {
  return findMarker(from, marker, parent)
}

export default ancesdir

/**
 * Like `ancesdir`, but `from` itself may be the answer.
 *
 * @example
 * const project = closesdir(process.cwd())
 */
export function closesdir(from?: Options | Place, marker?: string): string {
  return findMarker(from, marker, (path) => path)
}

/** Empty the cache of `ancesdir` and `closesdir`. */
export function clearCache(): undefined {
  cache.clear()
}

function findMarker(
  first: Options | Place | undefined,
  second: string | undefined,
  toStart: (from: string) => string | undefined
): string {
  const options = isRecord(first) && !isUrl(first) ? first : {from: first}
  const marker = options.marker ?? second ?? 'package.json'
  if (typeof marker !== 'string') throw invalid('marker', 'a string', marker)

  const from = isNil(options.from)
    ? installedIn()
    : toPath('from', options.from)

  if (!isAbsolute(from)) {
    throw invalid('from', `absolute, to find \`${marker}\` from it`, from)
  }

  if (toBoolean('force', options.force)) cache.clear()

  const start = isNil(options.from) ? from : toStart(resolve('', from))
  const hit = start === undefined ? undefined : search(start, marker).hits[0]

  if (hit) return hit.directory
  throw new Error(
    escapeControls(
      `No directory holds \`${marker}\`, going up from \`${from}\``
    )
  )
}

function search(start: string, marker: string): Answer {
  // A marker is joined to each directory, even if it starts with a slash.
  const name = isBasename(marker) ? marker : './' + marker

  return searchUp(
    {
      start,
      visit: matchNames(withUnicodeForms([name]), 'first'),
      limit: 1,
      type: marker.endsWith('/') ? 'directory' : 'both',
      cache,
      cacheKey: 'marker ' + marker
    },
    syncDisk
  ) as Answer
}

/** The parent of this package's directory, or the directory of its bundle. */
function installedIn(): string {
  /* c8 ignore next */
  const file = import.meta.filename ?? ownFile()
  const inPackage = /[/\\]dist(?:[/\\]cjs)?[/\\]lib[/\\]api[/\\]ancesdir\.js$/
  return resolve(toPath('from', file).replace(inPackage, ''), '..')
}

/* c8 ignore start -- covered by the tests of the installed package. */
/**
 * The path of this file in CommonJS, and in Node.js before 20.11. A global
 * `__filename` belongs to the host program, not to this file. The URL is the
 * last resort, because webpack replaces it with the path of the source.
 */
function ownFile(): string {
  return typeof __filename === 'string' && __filename !== globalThis.__filename
    ? __filename
    : import.meta.url
}
/* c8 ignore stop */
