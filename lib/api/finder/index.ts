import {PathCache} from '../../cache/path-cache.js'
import {Finder} from '../../config/finder.js'
import {toMethods} from './methods.js'
import {toSettings} from './settings.js'
import type {
  ConfigFinderOptions,
  ExplainingConfigFinder,
  ParseAndTransform,
  Transformed,
  TransformingFinderOptions,
  Validating
} from './types.js'

/**
 * Create a finder, which finds and loads the config for a file or a directory.
 * It caches everything until you call `invalidate` or `clear`.
 *
 * @example
 * const finder = createConfigFinder({tool: 'tool'})
 * const config = (await finder.find(file))?.data.config
 */
export function createConfigFinder<Parsed, Result>(
  options: Omit<ConfigFinderOptions, 'parse' | 'transform'> &
    ParseAndTransform<Parsed, Result>
): ExplainingConfigFinder<Transformed<Parsed, Result>>
export function createConfigFinder<Config = unknown>(
  options: Omit<ConfigFinderOptions, 'transform'> & Validating<Config>
): ExplainingConfigFinder<Config>
export function createConfigFinder<Config = unknown>(
  options: ConfigFinderOptions<Config> | TransformingFinderOptions<Config>
): ExplainingConfigFinder<Config>
// `Parameters` takes the last signature.
export function createConfigFinder<Config = unknown, Parsed = Config>(
  options: ConfigFinderOptions<Config, Parsed>
): ExplainingConfigFinder<Config>
export function createConfigFinder(options: unknown): ExplainingConfigFinder {
  const settings = toSettings(options)
  return toMethods(settings, new Finder(settings, {paths: new PathCache()}))
}
