import {VFile} from 'vfile'
import type {Disk} from '../../disk/disk.js'
import {invalidate} from '../../cache/invalidate.js'
import {Memory} from '../../cache/memory.js'
import type {Key} from '../../cache/memory.js'
import {join, resolve} from '../../disk/paths.js'
import {attempt, run, wait} from '../../disk/task.js'
import type {Task} from '../../disk/task.js'
import {matchNames} from '../../search/names.js'
import type {Hit, Plan} from '../../search/plan.js'
import {searchAsync, searchSync} from '../../search/search.js'
import type {Outcome} from '../../search/search.js'
import {walkUp} from '../../search/up.js'
import {toPath, toStopAt} from '../arguments.js'
import {loadConfig} from '../../config/load.js'
import {toSettings} from './settings.js'
import type {ConfigFile, ConfigFinder, ConfigFinderOptions} from './types.js'
import {toOrigin} from '../start.js'

/**
 * Make a finder, which looks for the config of a file or a directory.
 *
 * @example
 * const finder = createConfigFinder({names: ['.toolrc'], packageField: 'tool'})
 * const config = (await finder.find(file))?.data.config
 */
export function createConfigFinder<Config = unknown>(
  options: ConfigFinderOptions<Config>
): ConfigFinder<Config> {
  return createFinder(options, new Memory()) as ConfigFinder<Config>
}

const configKey: Key<unknown> = {name: 'config', dependsOn: 'target'}
let finders = 0

/** Make a finder on a memory of the disk that other finders may share. */
export function createFinder(given: unknown, memory: Memory): ConfigFinder {
  const options = toSettings(given)
  const visit = matchNames(options.names, 'first')
  const keys = {one: `finder ${++finders} one`, all: `finder ${finders} all`}
  // Apart from `memory`, so that reaching its bound parses nothing twice.
  const configs = new Memory(Infinity)

  const finder: ConfigFinder = {
    find: (from) =>
      attempt(() => searchAsync(walkUp, plan(from, 'one')).then(nearest)),
    findSync: (from) => nearest(searchSync(walkUp, plan(from, 'one'))),
    findAll: (from) =>
      attempt(() => searchAsync(walkUp, plan(from, 'all')).then(files)),
    findAllSync: (from) => files(searchSync(walkUp, plan(from, 'all'))),
    invalidate(place) {
      const changed = resolve(options.cwd ?? '', toPath('place', place))
      invalidate(changed, memory, configs)
    },
    clear() {
      memory.clear()
      configs.clear()
    }
  }

  // Keeps unified from cloning or merging it, as it does plain objects.
  return Object.assign(finder, {[Symbol.toStringTag]: 'ConfigFinder'})

  function plan(from: unknown, count: 'all' | 'one'): Plan {
    const {start, cwd} = toOrigin(from, options.cwd)

    return {
      start,
      visit,
      limit: count === 'one' ? 1 : Infinity,
      type: 'file',
      load: (hit, disk) => load(hit, disk, cwd),
      stopAt: toStopAt(options.stopAt, cwd),
      boundary: options.boundary,
      memory,
      cacheKey: keys[count]
    }
  }

  function* load(hit: Hit, disk: Disk, cwd: string): Task<boolean> {
    const {directory, path} = hit

    hit.value = yield* wait(
      configs.recall(configKey, path, disk, () => {
        const isPackage = path === join(directory, 'package.json')
        const parse = (isPackage && options.parsePackage) || options.parse
        const file = new VFile({cwd, path})
        return run(loadConfig(disk, file, parse, options.maxSize))
      })
    )

    if (hit.value instanceof Error) throw hit.value
    return hit.value !== undefined
  }
}

function nearest(outcome: Outcome): ConfigFile | undefined {
  return outcome.hits[0]?.value as ConfigFile | undefined
}

function files(outcome: Outcome): Array<ConfigFile> {
  return outcome.hits.map((hit) => hit.value as ConfigFile)
}
