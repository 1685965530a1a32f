// The methods of a finder: check the arguments, and shape the results.

import type {Finder} from '../../config/finder.js'
import type {Settings} from '../../config/settings.js'
import {resolve} from '../../disk/paths.js'
import {attempt} from '../../disk/task.js'
import type {Awaitable} from '../../disk/task.js'
import type {Outcome} from '../../search/search.js'
import {toPath} from '../arguments.js'
import {toOrigin} from '../start.js'
import type {ConfigFile, ConfigFinder} from './types.js'

export function toFront(settings: Settings, finder: Finder): ConfigFinder {
  const front: ConfigFinder = {
    find: (from) => attempt(() => find(from, 'one', false)).then(nearest),
    findSync: (from) => nearest(find(from, 'one', true) as Outcome),
    findAll: (from) => attempt(() => find(from, 'all', false)).then(files),
    findAllSync: (from) => files(find(from, 'all', true) as Outcome),
    load: (place) => attempt(() => load(place, false)),
    loadSync: (place) => load(place, true) as ConfigFile | undefined,
    invalidate: (place) => void finder.invalidate(locate(place)),
    clear: () => void finder.clear()
  }

  return unmergeable(front)

  function find(
    from: unknown,
    count: 'all' | 'one',
    sync: boolean
  ): Awaitable<Outcome> {
    return finder.find(toOrigin(from, settings.cwd), count, sync)
  }

  function load(
    place: unknown,
    sync: boolean
  ): Awaitable<ConfigFile | undefined> {
    const {start, cwd} = toOrigin(locate(place), settings.cwd)
    return finder.load(start, cwd, sync) as Awaitable<ConfigFile | undefined>
  }

  function locate(place: unknown): string {
    return resolve(settings.cwd ?? '', toPath('place', place))
  }
}

/** Keep unified from cloning or merging a finder, as it does plain objects. */
export function unmergeable(finder: ConfigFinder): ConfigFinder {
  return Object.assign(finder, {[Symbol.toStringTag]: 'ConfigFinder'})
}

function nearest(outcome: Outcome): ConfigFile | undefined {
  return outcome.hits[0]?.value as ConfigFile | undefined
}

function files(outcome: Outcome): Array<ConfigFile> {
  return outcome.hits.map((hit) => hit.value as ConfigFile)
}
