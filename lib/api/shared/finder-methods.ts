// The public methods of both kinds of finder. They validate their arguments, and
// call the operation that serves the sync and the async method alike.

import type {VFile} from 'vfile'
import type {Finder} from '../../config/finder.js'
import type {Settings} from '../../config/settings.js'
import {publisherFor} from '../../dependencies/channel.js'
import {resolve} from '../../fs/paths.js'
import {run, toPromise} from '../../fs/task.js'
import type {Awaitable} from '../../fs/task.js'
import {needsAsync} from '../../modules/errors.js'
import type {ConfigFinder} from '../types/finder.js'
import {isNil, toBoolean, toOptions, toPath} from './arguments.js'
import {pagesOf} from './result-notes.js'
import {toOrigin, toVFile} from './start.js'

/** A plugin finder adds its own steps around these. */
type Operations = Pick<
  Finder,
  'clear' | 'explain' | 'find' | 'findAll' | 'invalidate' | 'load'
>

/** Where a finder has `findForPage`, bound to itself. The default plugin may be in another bundle. */
export const findForPageSymbol: unique symbol = Symbol.for(
  'vfile-seek.find-for-page.1'
)

/** Find the nearest config of a page, and publish that. It is sync unless a config needs a promise. */
export function findForPage(
  {cwd}: Settings,
  finder: Operations,
  page: VFile
): Awaitable<VFile | undefined> {
  const origin = toOrigin(page, cwd)
  const onListed = publisherFor(pagesOf(origin))

  try {
    return finder.find({origin, sync: true, onListed})
  } catch (error) {
    if (needsAsync(error)) return finder.find({origin, sync: false, onListed})
    throw error
  }
}

export function toMethods(
  settings: Settings,
  finder: Operations
): ConfigFinder {
  const {cwd} = settings
  const absolute = (place: unknown, base = cwd) =>
    resolve(base ?? '', toPath('place', place))

  const find = (from: unknown, sync: boolean) =>
    finder.find({origin: toOrigin(from, cwd), sync})
  const findAll = (from: unknown, sync: boolean) =>
    finder.findAll({origin: toOrigin(from, cwd), sync})
  const load = (place: unknown, options: unknown, sync: boolean) => {
    // `paths.map(finder.load)` passes an index as the options.
    const {file} = Object(options)
    const page = isNil(file) ? undefined : toOrigin(toVFile('file', file), cwd)
    const config = toOrigin(absolute(place, page?.cwd), page?.cwd ?? cwd)
    return finder.load({
      origin: {...config, file: page?.file, path: page?.path},
      sync
    })
  }
  const explain = (from: unknown, options: unknown, sync: boolean) => {
    const all = toBoolean('all', toOptions(options).all) ?? false
    return run(finder.explain({origin: toOrigin(from, cwd), sync}, all))
  }

  const methods: Record<
    keyof ConfigFinder,
    (first?: unknown, second?: unknown) => unknown
  > = {
    find: (from) => toPromise(() => find(from, false)),
    findSync: (from) => find(from, true),
    findAll: (from) => toPromise(() => findAll(from, false)),
    findAllSync: (from) => findAll(from, true),
    load: (place, options) => toPromise(() => load(place, options, false)),
    loadSync: (place, options) => load(place, options, true),
    explain: (from, options) => toPromise(() => explain(from, options, false)),
    explainSync: (from, options) => explain(from, options, true),
    invalidate: (place) => void finder.invalidate(absolute(place)),
    clear: () => void finder.clear()
  }

  return Object.defineProperties(methods as ConfigFinder, {
    [findForPageSymbol]: {value: findForPage.bind(null, settings, finder)},
    // unified deep-clones and merges plain objects in options. A tag prevents that.
    [Symbol.toStringTag]: {value: 'ConfigFinder'}
  })
}
