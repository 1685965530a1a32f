import {PathCache} from '../cache/path-cache.js'
import {Finder} from '../config/finder.js'
import {toMethods} from './shared/finder-methods.js'
import {toSettings} from './shared/finder-options.js'
import type {
  ConfigFinder,
  ConfigFinderOptions,
  Transformed,
  WithTransform
} from './types/finder.js'

/**
 * Create a finder, which finds and loads the config for a file or a directory.
 * It caches everything until you call `invalidate` or `clear`.
 *
 * @example
 * const finder = createConfigFinder({tool: 'tool'})
 * const config = (await finder.find(file))?.data.config
 */
export function createConfigFinder<Result, Parsed>(
  options: WithTransform<ConfigFinderOptions, Result, Parsed>
): ConfigFinder<Transformed<Result, Parsed>>
export function createConfigFinder<Config = unknown>(
  options:
    ConfigFinderOptions<Config> | WithTransform<ConfigFinderOptions, Config>
): ConfigFinder<Config>
export function createConfigFinder(options: unknown): ConfigFinder {
  const settings = toSettings(options)
  return toMethods(settings, new Finder(settings, new PathCache()))
}
