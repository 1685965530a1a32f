// The public methods of a finder. They validate arguments and call the `Finder`.

import {toPromise} from '../../async/task.js'
import type {Awaitable} from '../../async/task.js'
import type {Explanation} from '../../config/explanation.js'
import type {Finder} from '../../config/finder.js'
import type {Settings} from '../../config/settings.js'
import type {OnSkipped} from '../../config/skipped.js'
import {resolve} from '../../fs/paths.js'
import {toBoolean, toOptions, toPath} from '../arguments.js'
import {toOrigin} from '../start.js'
import type {ConfigFile, ExplainingConfigFinder} from './types.js'

type Nearest = ConfigFile | undefined
type All = Array<ConfigFile>

export function toMethods(
  {cwd}: Settings,
  finder: Finder,
  onSkipped?: OnSkipped
): ExplainingConfigFinder {
  return preventCloning({
    find: (from) => toPromise(() => find(from, false)),
    findSync: (from) => find(from, true) as Nearest,
    findAll: (from) => toPromise(() => findAll(from, false)),
    findAllSync: (from) => findAll(from, true) as All,
    load: (place) => toPromise(() => load(place, false)),
    loadSync: (place) => load(place, true) as Nearest,
    explain: (from, options) => toPromise(() => explain(from, options, false)),
    explainSync: (from, options) => explain(from, options, true) as Explanation,
    invalidate: (place) => void finder.invalidate(toAbsolute(place)),
    clear: () => void finder.clear()
  })

  function find(from: unknown, sync: boolean): Awaitable<Nearest> {
    return finder.find(
      toOrigin(from, cwd),
      sync,
      onSkipped
    ) as Awaitable<Nearest>
  }

  function findAll(from: unknown, sync: boolean): Awaitable<All> {
    return finder.findAll(
      toOrigin(from, cwd),
      sync,
      onSkipped
    ) as Awaitable<All>
  }

  function load(place: unknown, sync: boolean): Awaitable<Nearest> {
    const origin = toOrigin(toAbsolute(place), cwd)
    return finder.load(origin, sync) as Awaitable<Nearest>
  }

  function explain(
    from: unknown,
    options: unknown,
    sync: boolean
  ): Awaitable<Explanation> {
    const all = toBoolean('all', toOptions(options).all) ?? false
    return finder.explain(toOrigin(from, cwd), sync, all)
  }

  function toAbsolute(place: unknown): string {
    return resolve(cwd ?? '', toPath('place', place))
  }
}

/** unified deep-clones and merges plain objects in options. A tag prevents that. */
export function preventCloning(
  finder: ExplainingConfigFinder
): ExplainingConfigFinder {
  return Object.assign(finder, {[Symbol.toStringTag]: 'ConfigFinder'})
}
