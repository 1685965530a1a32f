import type {VFile} from 'vfile'
import type {Lookup} from '../config/lookup.js'
import {copyConfig} from '../config/result.js'
import {publisherFor} from '../dependencies/channel.js'
import {run, wait} from '../fs/task.js'
import type {Awaitable, Task} from '../fs/task.js'
import {toBoolean, toOptions} from './shared/arguments.js'
import {toMethods} from './shared/finder-methods.js'
import {toSettings} from './shared/finder-options.js'
import {toFinderProvider} from './shared/finder-provider.js'
import {reportSkipped, rethrow} from './shared/report.js'
import {pagesOf, withNotes} from './shared/result-notes.js'
import type {
  ConfigFinder,
  ConfigFinderOptions,
  Transformed,
  WithTransform
} from './types/finder.js'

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
export function createPluginFinder<Result, Parsed>(
  options: WithTransform<PluginFinderOptions, Result, Parsed>,
  fileSet?: unknown
): ConfigFinder<Transformed<Result, Parsed>>
export function createPluginFinder<Config = unknown>(
  options:
    PluginFinderOptions<Config> | WithTransform<PluginFinderOptions, Config>,
  fileSet?: unknown
): ConfigFinder<Config>
export function createPluginFinder(
  options: unknown,
  fileSet?: unknown
): ConfigFinder {
  const settings = toSettings(options)
  const report = toBoolean('report', toOptions(options).report)
  const finder = toFinderProvider(settings, fileSet)

  return toMethods(settings, {
    find: (lookup) => run(lookUp(lookup, () => finder().find(lookup))),
    findAll: (lookup) => run(lookUp(lookup, () => finder().findAll(lookup))),
    load: (lookup) => run(lookUp(lookup, () => finder().load(lookup))),
    explain: (lookup, all) => finder().explain(lookup, all),
    invalidate: (path) => finder().invalidate(path),
    clear: () => finder().clear()
  })

  /** Copy the result, so that a plugin that changes it cannot affect other files. */
  function* lookUp<Found extends Array<VFile> | VFile | undefined>(
    lookup: Lookup,
    search: () => Awaitable<Found>
  ): Task<Found> {
    const reportTo = report ? lookup.origin.file : undefined
    const pages = pagesOf(lookup.origin)
    const toResult = (config: VFile) => withNotes(copyConfig(config), {pages})
    lookup.onListed = publisherFor(pages)
    lookup.onSkipped =
      reportTo && ((skipped) => reportSkipped(reportTo, skipped))

    try {
      const found = yield* wait(search())
      return (
        Array.isArray(found) ? found.map(toResult) : found && toResult(found)
      ) as Found
    } catch (error) {
      rethrow(error, reportTo)
    }
  }
}
