import {preventCloning} from '../finder/methods.js'
import {toSettings} from '../finder/settings.js'
import type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions
} from '../finder/types.js'
import {copyConfig} from './copy.js'
import {forReport} from './report.js'
import {toSource} from './sharing.js'

type Result = Array<ConfigFile> | ConfigFile | undefined

/**
 * Make a finder for use inside a plugin. It shares look-ups among the files of
 * the unified-engine run that `fileSet` is of, and elsewhere looks afresh at
 * each call. Each call gets a config of its own.
 *
 * @example
 * function remarkTool(options, fileSet) {
 *   const finder = createPluginFinder({tool: 'tool'}, fileSet)
 *   return async (tree, file) => {
 *     const config = await finder.find(file)
 *   }
 * }
 */
export function createPluginFinder<Config = unknown>(
  options: ConfigFinderOptions<Config>,
  fileSet?: unknown
): ConfigFinder<Config> {
  const finder = toSource(toSettings(options), fileSet)

  return preventCloning({
    find: (from) => finder().find(from).then(own, fail),
    findSync: (from) => now(() => finder().findSync(from)),
    findAll: (from) => finder().findAll(from).then(own, fail),
    findAllSync: (from) => now(() => finder().findAllSync(from)),
    load: (place) => finder().load(place).then(own, fail),
    loadSync: (place) => now(() => finder().loadSync(place)),
    invalidate: (place) => finder().invalidate(place),
    clear: () => finder().clear()
  }) as ConfigFinder<Config>
}

function now<Found extends Result>(work: () => Found): Found {
  try {
    return own(work())
  } catch (error) {
    fail(error)
  }
}

function own<Found extends Result>(found: Found): Found {
  return (
    Array.isArray(found) ? found.map(copyConfig) : found && copyConfig(found)
  ) as Found
}

function fail(error: unknown): never {
  throw forReport(error)
}
