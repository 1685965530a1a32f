import type {VFile} from 'vfile'
import {run, wait} from '../../async/task.js'
import type {Awaitable, Task} from '../../async/task.js'
import type {Observer} from '../../config/finder.js'
import {copyConfig} from '../../config/result.js'
import {toBoolean} from '../arguments.js'
import {toMethods} from '../finder/methods.js'
import {toSettings} from '../finder/settings.js'
import type {
  ConfigFinderOptions,
  ExplainingConfigFinder,
  TransformingFinderOptions
} from '../finder/types.js'
import type {ResolvedStart} from '../start.js'
import {publisherFor} from './publish.js'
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
  options:
    | PluginFinderOptions<Config>
    | (PluginFinderOptions & TransformingFinderOptions<Config>),
  fileSet?: unknown
): ExplainingConfigFinder<Config> {
  const settings = toSettings(options)
  const report = toBoolean('report', options.report)
  const finder = toFinderProvider(settings, fileSet)

  return toMethods(settings, {
    find: (start, sync) =>
      run(lookUp(start, () => finder().find(start, sync, observe(start)))),
    findAll: (start, sync) =>
      run(lookUp(start, () => finder().findAll(start, sync, observe(start)))),
    load: (start, sync) => run(lookUp(start, () => finder().load(start, sync))),
    explain: (start, sync, all) => finder().explain(start, sync, all),
    invalidate: (path) => finder().invalidate(path),
    clear: () => finder().clear()
  })

  function observe(start: ResolvedStart): Observer {
    const {file} = start
    return {
      onExplained: publisherFor(start),
      onSkipped:
        report && file ? (skipped) => reportSkipped(file, skipped) : undefined
    }
  }

  /** Copy the result, so that a plugin that changes it cannot affect other files. */
  function* lookUp<Found extends Array<VFile> | VFile | undefined>(
    start: ResolvedStart,
    search: () => Awaitable<Found>
  ): Task<Found> {
    try {
      const found = yield* wait(search())
      return (
        Array.isArray(found)
          ? found.map(copyConfig)
          : found && copyConfig(found)
      ) as Found
    } catch (error) {
      rethrow(error, report ? start.file : undefined)
    }
  }
}
