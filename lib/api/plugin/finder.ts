import type {VFile} from 'vfile'
import {toBoolean} from '../arguments.js'
import {preventCloning, toMethods} from '../finder/methods.js'
import {toSettings} from '../finder/settings.js'
import type {
  ConfigFile,
  ConfigFinderOptions,
  ExplainingConfigFinder
} from '../finder/types.js'
import {isVFile} from '../start.js'
import {copyConfig} from './copy.js'
import {reportSkipped, rethrow} from './report.js'
import {toFinderProvider} from './sharing.js'

/** Options of `createPluginFinder`. */
export interface PluginFinderOptions<
  Config = unknown
> extends ConfigFinderOptions<Config> {
  /**
   * When a search starts from a VFile, add messages to that file: a fatal one
   * for a broken config, and an info message for a module that was skipped.
   * Default: `false`.
   */
  report?: boolean | null | undefined
}

type Result = Array<ConfigFile> | ConfigFile | undefined
type Call<Value> = (finder: ExplainingConfigFinder) => Value

/**
 * Create a finder for use in a plugin. It notices changes on disk by itself,
 * and each call returns its own copy of the config.
 *
 * If you pass the `fileSet` that unified-engine gives to a plugin, the files of
 * one run share their look-ups, and changes are noticed in the next run.
 *
 * @example
 * const finder = createPluginFinder({tool: 'tool', report: true})
 *
 * function remarkTool() {
 *   return async (tree, file) => {
 *     const config = await finder.find(file)
 *   }
 * }
 */
export function createPluginFinder<Config = unknown>(
  options: PluginFinderOptions<Config>,
  fileSet?: unknown
): ExplainingConfigFinder<Config> {
  const settings = toSettings(options)
  const report = toBoolean('report', options.report)
  const provide = toFinderProvider(settings, fileSet)

  return preventCloning({
    find: (from) => lookUp((finder) => finder.find(from), from),
    findSync: (from) => lookUpSync((finder) => finder.findSync(from), from),
    findAll: (from) => lookUp((finder) => finder.findAll(from), from),
    findAllSync: (from) =>
      lookUpSync((finder) => finder.findAllSync(from), from),
    load: (place) => lookUp((finder) => finder.load(place)),
    loadSync: (place) => lookUpSync((finder) => finder.loadSync(place)),
    explain: (from, options) => finderFor().explain(from, options),
    explainSync: (from, options) => finderFor().explainSync(from, options),
    invalidate: (place) => finderFor().invalidate(place),
    clear: () => finderFor().clear()
  }) as ExplainingConfigFinder<Config>

  function lookUp<Found extends Result>(
    call: Call<Promise<Found>>,
    from?: unknown
  ): Promise<Found> {
    const document = toDocument(from)
    return call(finderFor(document)).then(copyResult, (error) =>
      rethrow(error, document)
    )
  }

  function lookUpSync<Found extends Result>(
    call: Call<Found>,
    from?: unknown
  ): Found {
    const document = toDocument(from)

    try {
      return copyResult(call(finderFor(document)))
    } catch (error) {
      rethrow(error, document)
    }
  }

  /** The file to report to, if any. */
  function toDocument(from: unknown): VFile | undefined {
    return report && isVFile(from) ? from : undefined
  }

  function finderFor(document?: VFile): ExplainingConfigFinder {
    return toMethods(
      settings,
      provide(),
      document && ((skipped) => reportSkipped(document, skipped))
    )
  }
}

function copyResult<Found extends Result>(found: Found): Found {
  return (
    Array.isArray(found) ? found.map(copyConfig) : found && copyConfig(found)
  ) as Found
}
