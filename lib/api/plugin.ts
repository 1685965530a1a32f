import type {VFile} from 'vfile'
import {run, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {copy, isRecord} from '../objects.js'
import {invalid, isNil} from './shared/arguments.js'
import {findForPage, findForPageSymbol} from './shared/finder-methods.js'
import {toSettings} from './shared/finder-options.js'
import {toFinderProvider} from './shared/finder-provider.js'
import {rethrow} from './shared/report.js'
import type {ConfigFinder, ConfigFinderOptions} from './types/finder.js'

export type {Explanation} from '../config/explanation.js'
export type {Loader} from '../config/loaders.js'
export {addDependency} from './add-dependency.js'
export type {
  ConfigFile,
  ConfigFinder,
  ExplainOptions,
  LoadOptions
} from './types/finder.js'
export {createPluginFinder} from './plugin-finder.js'
export type {PluginFinderOptions} from './plugin-finder.js'

/** For each key of `file.data`: the options of a finder, a finder, or `false`. */
export type Options = Readonly<
  Record<string, ConfigFinder | ConfigFinderOptions | false>
>

/** What the plugin puts in `file.data`. */
export interface Found<Config = unknown> {
  /** The absolute path of the config. */
  path: string
  /** Its parsed value. Each file has its own copy of the plain objects and arrays. */
  value: Config
}

type Find = (page: VFile) => Awaitable<VFile | undefined>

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
  if (!isNil(options) && !isRecord(options)) {
    throw invalid('options', 'an object', options)
  }

  const fields = Object.entries(options ?? {})
    .filter(([, given]) => given !== false)
    .map(([key, given]) => [key, toFind(key, given, fileSet)] as const)

  return (_, file) => run(addConfigs(file, fields))
}

function toFind(key: string, given: unknown, fileSet: unknown): Find {
  if (key === '__proto__') {
    throw invalid('options', 'keyed by fields of `file.data`', key)
  }

  const ofFinder: Find | undefined = Object(given)[findForPageSymbol]
  if (ofFinder) return ofFinder

  // Any other finder would be mistaken for options.
  if (!isRecord(given) || 'findSync' in given) {
    const expected =
      'finder options or a finder from this version of `vfile-seek`, or `false`'
    throw invalid(key, expected, given)
  }

  const settings = toSettings(given)
  const provide = toFinderProvider(settings, fileSet)
  return (page) => findForPage(settings, provide(), page)
}

function* addConfigs(
  file: VFile,
  fields: ReadonlyArray<readonly [key: string, find: Find]>
): Task<undefined> {
  for (const [key, find] of fields) {
    // A file that is processed again must not keep a config that is gone.
    if (added.has(file.data[key] as object)) delete file.data[key]
    let config: VFile | undefined

    try {
      config = yield* wait(find(file))
    } catch (error) {
      rethrow(error, file)
    }

    if (!config) continue
    const found: Found = {path: config.path, value: copy(config.data.config)}
    added.add(found)
    file.data[key] = found
  }
}
