import type {VFile} from 'vfile'
import {needsAsync} from '../../loaders/errors.js'
import {run, wait} from '../../async/task.js'
import type {Awaitable, Task} from '../../async/task.js'
import {isRecord} from '../../match/objects.js'
import {invalid, toOptions} from '../arguments.js'
import {toSettings} from '../finder/settings.js'
import type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions
} from '../finder/types.js'
import {copy} from './copy.js'
import {fail} from './report.js'
import {toSource} from './sharing.js'

export {createPluginFinder} from './finder.js'

/** For each key of `file.data`: the options of a finder, a finder, or `false`. */
export type Options = Readonly<
  Record<string, ConfigFinder | ConfigFinderOptions | FinderWithoutLoad | false>
>

/** The plugin never calls `load`, so an object of the user's need not have it. */
type FinderWithoutLoad = Omit<ConfigFinder, 'load' | 'loadSync'>

/** What the plugin puts in `file.data`. */
export interface Found<Config = unknown> {
  /** The absolute path of the config. */
  path: string
  /** What it says. Each file has its own copy of the plain objects and arrays. */
  value: Config
}

type Lookup = readonly [key: string, source: () => ConfigFinder]

const own = new WeakSet<object>()

/**
 * A unified plugin that puts each file's nearest config in `file.data`.
 * unified-engine passes `fileSet`; look-ups are shared while that run lasts.
 *
 * @example
 * remark().use(seek, {tool: {tool: 'tool'}})
 */
export default function seek(
  options?: Options | null,
  fileSet?: unknown
): (tree: unknown, file: VFile) => Promise<undefined> | undefined {
  const lookups = Object.entries(toOptions(options))
    .filter(([, given]) => given !== false)
    .map(([key, given]) => toLookup(key, given, fileSet))

  return (_, file) => run(fill(file, lookups))
}

function toLookup(key: string, given: unknown, fileSet: unknown): Lookup {
  if (key === '__proto__') {
    throw invalid('options', 'keyed by fields of `file.data`', key)
  }

  if (isFinder(given)) return [key, () => given]
  if (isRecord(given)) return [key, toSource(toSettings(given), fileSet)]
  throw invalid(key, 'finder options or a finder, or `false`', given)
}

function* fill(file: VFile, lookups: ReadonlyArray<Lookup>): Task<undefined> {
  for (const [key, source] of lookups) {
    // A file that is processed again must not keep a config that is gone.
    if (own.has(file.data[key] as object)) delete file.data[key]
    let config: ConfigFile | undefined

    try {
      config = yield* wait(findSoonest(source(), file))
    } catch (error) {
      fail(file, error)
    }

    if (!config) continue
    const found: Found = {path: config.path, value: copy(config.data.config)}
    own.add(found)
    file.data[key] = found
  }
}

/** Sync where that works, so that `processSync` does. */
function findSoonest(
  finder: ConfigFinder,
  file: VFile
): Awaitable<ConfigFile | undefined> {
  try {
    return finder.findSync(file)
  } catch (error) {
    if (needsAsync(error)) return finder.find(file)
    throw error
  }
}

function isFinder(value: unknown): value is ConfigFinder {
  return typeof Object(value).findSync === 'function'
}
