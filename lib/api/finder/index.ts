import {Memory} from '../../cache/memory.js'
import {Finder} from '../../config/finder.js'
import {Nesting} from '../../config/nesting.js'
import {toFront} from './front.js'
import {toSettings} from './settings.js'
import type {ConfigFinder, ConfigFinderOptions} from './types.js'

/**
 * Make a finder, which looks for the config of a file or a directory.
 *
 * @example
 * const finder = createConfigFinder({tool: 'tool'})
 * const config = (await finder.find(file))?.data.config
 */
export function createConfigFinder<Config = unknown>(
  options: ConfigFinderOptions<Config>
): ConfigFinder<Config> {
  const settings = toSettings(options)
  const finder = new Finder(settings, new Memory(), new Nesting())
  return toFront(settings, finder) as ConfigFinder<Config>
}
