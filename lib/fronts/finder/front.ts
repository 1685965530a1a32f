// The methods of a finder: check the arguments, and shape the results.

import type {Finder, Found} from '../../config/finder.js'
import type {Settings} from '../../config/settings.js'
import {resolve} from '../../disk/paths.js'
import {attempt} from '../../disk/task.js'
import type {Awaitable} from '../../disk/task.js'
import {toPath} from '../arguments.js'
import {toOrigin} from '../start.js'
import type {ConfigFile, ConfigFinder} from './types.js'

type Config = ConfigFile | undefined

export function toFront(settings: Settings, finder: Finder): ConfigFinder {
  const front: ConfigFinder = {
    find: (from) => attempt(() => find(from, 'one', false)) as Promise<Config>,
    findSync: (from) => find(from, 'one', true) as Config,
    findAll: (from) => attempt(() => find(from, 'all', false)).then(ownArray),
    findAllSync: (from) => ownArray(find(from, 'all', true) as Found),
    load: (place) => attempt(() => load(place, false)),
    loadSync: (place) => load(place, true) as Config,
    invalidate: (place) => void finder.invalidate(locate(place)),
    clear: () => void finder.clear()
  }

  return unmergeable(front)

  function find(
    from: unknown,
    count: 'all' | 'one',
    sync: boolean
  ): Awaitable<Found> {
    return finder.find(toOrigin(from, settings.cwd), count, sync)
  }

  function load(place: unknown, sync: boolean): Awaitable<Config> {
    const {start, cwd} = toOrigin(locate(place), settings.cwd)
    return finder.load(start, cwd, sync) as Awaitable<Config>
  }

  function locate(place: unknown): string {
    return resolve(settings.cwd ?? '', toPath('place', place))
  }
}

/** Keep unified from cloning or merging a finder, as it does plain objects. */
export function unmergeable(finder: ConfigFinder): ConfigFinder {
  return Object.assign(finder, {[Symbol.toStringTag]: 'ConfigFinder'})
}

function ownArray(found: Found): Array<ConfigFile> {
  return [...(found as ReadonlyArray<ConfigFile>)]
}
