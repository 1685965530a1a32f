import {PathCache} from '../cache/path-cache.js'
import {isAbsolute, isBasename, parent, resolve} from '../fs/paths.js'
import {matchNames} from '../match/names.js'
import {searchSync} from '../walk/search.js'
import {walkUp} from '../walk/up.js'
import {
  invalid,
  isNil,
  isRecord,
  isUrl,
  cacheSymbol,
  toBoolean,
  toPath
} from './arguments.js'
import type {Place} from './types.js'

/** What to look for, and from where. */
export interface Options {
  /** An absolute place. Default: where this package is installed. */
  from?: Place | undefined
  /** The file or directory to look for. Default: `'package.json'`. */
  marker?: string | undefined
  /** Look again instead of trusting earlier answers. Default: `false`. */
  force?: boolean | undefined
}

// One for the process, also when both builds of this entry are loaded.
const memory = ((globalThis as {[cacheSymbol]?: PathCache})[cacheSymbol] ??=
  new PathCache())

/**
 * The nearest directory above `from` that holds the marker. Throws if none does.
 *
 * @example
 * const repository = ancesdir(import.meta.url, '.git')
 */
export function ancesdir(from?: Options | Place, marker?: string): string {
  return findHolder(from, marker, parent)
}

export default ancesdir

/**
 * Like `ancesdir`, but `from` itself may be the answer.
 *
 * @example
 * const project = closesdir(process.cwd())
 */
export function closesdir(from?: Options | Place, marker?: string): string {
  return findHolder(from, marker, (path) => path)
}

/** Drop the answers that `ancesdir` and `closesdir` keep for the process. */
export function clearCache(): undefined {
  memory.clear()
}

function findHolder(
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

  if (toBoolean('force', options.force)) memory.clear()

  const start = isNil(options.from) ? from : toStart(resolve('', from))
  const hit =
    start !== undefined &&
    searchSync(walkUp, {
      start,
      // A marker is joined to each directory, also if it starts with a slash.
      visit: matchNames([isBasename(marker) ? marker : './' + marker], 'first'),
      limit: 1,
      type: marker.endsWith('/') ? 'directory' : 'both',
      memory,
      cacheKey: 'marker ' + marker
    }).hits[0]

  if (hit) return hit.directory
  throw new Error(`No directory holds \`${marker}\`, going up from \`${from}\``)
}

/** The parent of this package's directory, or the directory of its bundle. */
function installedIn(): string {
  /* c8 ignore next */
  const file = import.meta.filename ?? ownFile()
  const inPackage = /[/\\]dist(?:[/\\]cjs)?[/\\]lib[/\\]api[/\\]ancesdir\.js$/
  return resolve(toPath('from', file).replace(inPackage, ''), '..')
}

/* c8 ignore start -- the check of the installed package gets here. */
/**
 * For CommonJS, and for Node.js before 20.11. A global `__filename` is the
 * host's. The URL comes last, as webpack keeps it at the source.
 */
function ownFile(): string {
  return typeof __filename === 'string' && __filename !== globalThis.__filename
    ? __filename
    : import.meta.url
}
/* c8 ignore stop */
