import type {VFile} from 'vfile'
import {Memory} from '../../cache/memory.js'
import {invalid, isRecord, toOptions} from '../arguments.js'
import {createFinder} from '../finder/index.js'
import type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions
} from '../finder/types.js'

/** For each key of `file.data`: the options of a finder, or a finder. */
export type Options = Readonly<
  Record<string, ConfigFinder | ConfigFinderOptions>
>

/** What the plugin puts in `file.data`. */
export interface Found<Config = unknown> {
  /** The absolute path of the config. */
  path: string
  /** What it says. Files that have the same config may share this value. */
  value: Config
}

/** What the files of one run of unified-engine share. */
interface Run {
  memory: Memory
  /** By their options, which differ when the run has several `.remarkrc`s. */
  finders: Map<string, ConfigFinder>
  functions: Map<unknown, number>
}

const runs = new WeakMap<object, Run>()
const own = new WeakSet<object>()

/**
 * A unified plugin that puts each file's nearest config in `file.data`.
 * unified-engine passes `fileSet`; look-ups are shared while that run lasts.
 *
 * @example
 * remark().use(seek, {tool: {names: ['.toolrc'], packageField: 'tool'}})
 */
export default function seek(
  options?: Options | null,
  fileSet?: unknown
): (tree: unknown, file: VFile) => undefined {
  const lookups = Object.entries(toOptions(options)).map(
    ([key, given]) => [key, toLookup(key, given, fileSet)] as const
  )

  return function (_, file) {
    for (const [key, lookup] of lookups) {
      // A file that is processed again must not keep a config that is gone.
      if (own.has(file.data[key] as object)) delete file.data[key]
      const config = orFail(file, lookup)
      if (!config) continue

      const found: Found = {path: config.path, value: config.data.config}
      own.add(found)
      file.data[key] = found
    }
  }
}

type Lookup = (file: VFile) => ConfigFile | undefined

function toLookup(key: string, given: unknown, fileSet: unknown): Lookup {
  if (key === '__proto__') {
    throw invalid('options', 'keyed by fields of `file.data`', key)
  }
  if (isFinder(given)) return (file) => given.findSync(file)
  if (!isRecord(given)) throw invalid(key, 'finder options or a finder', given)
  if (typeof fileSet === 'object' && fileSet) {
    return share(given, fileSet).findSync
  }

  const finder = createFinder(given, new Memory())

  return function (file) {
    finder.clear()
    return finder.findSync(file)
  }
}

function share(options: object, fileSet: object): ConfigFinder {
  const run: Run = runs.get(fileSet) ?? {
    memory: new Memory(),
    finders: new Map(),
    functions: new Map()
  }
  runs.set(fileSet, run)

  // unified copies options, so compare by content, and functions by identity.
  const id = JSON.stringify(options, (_, value: unknown) => {
    if (typeof value !== 'function') return value
    if (!run.functions.has(value)) run.functions.set(value, run.functions.size)
    return run.functions.get(value)
  })

  const finder = run.finders.get(id) ?? createFinder(options, run.memory)
  run.finders.set(id, finder)
  return finder
}

function orFail(file: VFile, lookup: Lookup): ConfigFile | undefined {
  try {
    return lookup(file)
  } catch (error) {
    const {reason, ruleId, source} = Object(error)
    if (source !== 'vfile-seek') throw error
    // A message of its own: the config's line and column are not this file's.
    file.fail(reason, {cause: error as Error, ruleId, source})
  }
}

function isFinder(value: unknown): value is ConfigFinder {
  return typeof Object(value).findSync === 'function'
}
