// The methods of a finder: check the arguments, and shape the results.

import type {Finder, Configs} from '../../config/finder.js'
import type {Settings} from '../../config/settings.js'
import {resolve} from '../../fs/paths.js'
import {toPromise} from '../../async/task.js'
import type {Awaitable} from '../../async/task.js'
import {toPath} from '../arguments.js'
import {toOrigin} from '../start.js'
import type {ConfigFile, ConfigFinder} from './types.js'

type MaybeFile = ConfigFile | undefined

export function toMethods(settings: Settings, finder: Finder): ConfigFinder {
  const front: ConfigFinder = {
    find: (from) =>
      toPromise(() => find(from, 'one', false)) as Promise<MaybeFile>,
    findSync: (from) => find(from, 'one', true) as MaybeFile,
    findAll: (from) => toPromise(() => find(from, 'all', false)).then(ownArray),
    findAllSync: (from) => ownArray(find(from, 'all', true) as Configs),
    load: (place) => toPromise(() => load(place, false)),
    loadSync: (place) => load(place, true) as MaybeFile,
    invalidate: (place) => void finder.invalidate(locate(place)),
    clear: () => void finder.clear()
  }

  return unmergeable(front)

  function find(
    from: unknown,
    count: 'all' | 'one',
    sync: boolean
  ): Awaitable<Configs> {
    return finder.find(toOrigin(from, settings.cwd), count, sync)
  }

  function load(place: unknown, sync: boolean): Awaitable<MaybeFile> {
    const {start, cwd} = toOrigin(locate(place), settings.cwd)
    return finder.load(start, cwd, sync) as Awaitable<MaybeFile>
  }

  function locate(place: unknown): string {
    return resolve(settings.cwd ?? '', toPath('place', place))
  }
}

/** Keep unified from cloning or merging a finder, as it does plain objects. */
export function unmergeable(finder: ConfigFinder): ConfigFinder {
  return Object.assign(finder, {[Symbol.toStringTag]: 'ConfigFinder'})
}

function ownArray(found: Configs): Array<ConfigFile> {
  return [...(found as ReadonlyArray<ConfigFile>)]
}
