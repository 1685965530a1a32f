import type {VFile} from 'vfile'
import {run, wait} from '../../async/task.js'
import type {Awaitable, Task} from '../../async/task.js'
import {needsAsync} from '../../loaders/errors.js'
import {isRecord} from '../../match/objects.js'
import {invalid, toOptions} from '../arguments.js'
import {toMethods} from '../finder/methods.js'
import {toSettings} from '../finder/settings.js'
import type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions
} from '../finder/types.js'
import {copy} from './copy.js'
import {rethrow} from './report.js'
import {toFinderProvider} from './sharing.js'

export type {Explanation} from '../../config/explanation.js'
export type {
  ConfigFile,
  ExplainOptions,
  ExplainingConfigFinder
} from '../finder/types.js'
export {createPluginFinder} from './finder.js'
export type {PluginFinderOptions} from './finder.js'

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
  /** Its parsed value. Each file has its own copy of the plain objects and arrays. */
  value: Config
}

/** A key of `file.data`, and a function that returns the finder for it. */
type Field = readonly [key: string, provide: () => ConfigFinder]

/** The values that this plugin has put in `file.data`. */
const added = new WeakSet<object>()

/**
 * A unified plugin that puts each file's nearest config in `file.data`.
 * Under unified-engine, the files of one run share their look-ups.
 *
 * @example
 * remark().use(seek, {tool: {tool: 'tool'}})
 */
export default function seek(
  options?: Options | null,
  fileSet?: unknown
): (tree: unknown, file: VFile) => Promise<undefined> | undefined {
  const fields = Object.entries(toOptions(options))
    .filter(([, given]) => given !== false)
    .map(([key, given]) => toField(key, given, fileSet))

  return (_, file) => run(addConfigs(file, fields))
}

function toField(key: string, given: unknown, fileSet: unknown): Field {
  if (key === '__proto__') {
    throw invalid('options', 'keyed by fields of `file.data`', key)
  }

  if (isFinder(given)) return [key, () => given]

  if (!isRecord(given)) {
    throw invalid(key, 'finder options or a finder, or `false`', given)
  }

  const settings = toSettings(given)
  const provide = toFinderProvider(settings, fileSet)
  return [key, () => toMethods(settings, provide())]
}

function* addConfigs(
  file: VFile,
  fields: ReadonlyArray<Field>
): Task<undefined> {
  for (const [key, provide] of fields) {
    // A file that is processed again must not keep a config that is gone.
    if (added.has(file.data[key] as object)) delete file.data[key]
    let config: ConfigFile | undefined

    try {
      config = yield* wait(findSyncIfPossible(provide(), file))
    } catch (error) {
      rethrow(error, file)
    }

    if (!config) continue
    const found: Found = {path: config.path, value: copy(config.data.config)}
    added.add(found)
    file.data[key] = found
  }
}

/** `processSync` works as long as no config needs a promise. */
function findSyncIfPossible(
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
