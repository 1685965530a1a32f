// The public methods of both kinds of finder. They validate their arguments, and
// call the operation that serves the sync and the async method alike.

import type {VFile} from 'vfile'
import type {Explanation} from '../../config/explanation.js'
import {createLookup} from '../../config/lookup.js'
import type {Lookup} from '../../config/lookup.js'
import type {Settings} from '../../config/settings.js'
import {publisherFor} from '../../dependencies/channel.js'
import {resolve} from '../../fs/paths.js'
import {run, toPromise} from '../../fs/task.js'
import type {Awaitable, Task} from '../../fs/task.js'
import type {ConfigFinder} from '../types/finder.js'
import {isNil, toBoolean, toOptions, toPath} from './arguments.js'
import {toOrigin, toVFile} from './start.js'

/** A `Finder` has these. A plugin finder adds its own steps around them. */
export interface Operations {
  find(lookup: Lookup): Awaitable<VFile | undefined>
  findAll(lookup: Lookup): Awaitable<Array<VFile>>
  load(lookup: Lookup): Awaitable<VFile | undefined>
  explain(lookup: Lookup, all: boolean): Task<Explanation>
  invalidate(path: string): void
  clear(): void
}

/** The nearest config of a page, which is published for that page. */
export type FindForPage = (
  page: VFile,
  sync: boolean
) => Awaitable<VFile | undefined>

/** Where a finder has its `FindForPage`. The default plugin, which calls it, may be in another bundle. */
export const findForPageSymbol: unique symbol = Symbol.for(
  'vfile-seek.find-for-page.1'
)

export function toMethods(
  {cwd}: Settings,
  operations: Operations
): ConfigFinder {
  const lookUp = (from: unknown, sync: boolean) =>
    createLookup(toOrigin(from, cwd), sync)
  const absolute = (place: unknown, base = cwd) =>
    resolve(base ?? '', toPath('place', place))

  const find = (from: unknown, sync: boolean) =>
    operations.find(lookUp(from, sync))
  const findAll = (from: unknown, sync: boolean) =>
    operations.findAll(lookUp(from, sync))
  const load = (place: unknown, options: unknown, sync: boolean) => {
    const {file} = Object(options)
    const page = isNil(file) ? undefined : toOrigin(toVFile('file', file), cwd)
    const origin = toOrigin(absolute(place, page?.cwd), page?.cwd ?? cwd)
    return operations.load(
      createLookup({...origin, file: page?.file, path: page?.path}, sync)
    )
  }
  const explain = (from: unknown, options: unknown, sync: boolean) => {
    const all = toBoolean('all', toOptions(options).all) ?? false
    return run(operations.explain(lookUp(from, sync), all))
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
    invalidate: (place) => void operations.invalidate(absolute(place)),
    clear: () => void operations.clear()
  }

  const findForPage: FindForPage = (page, sync) => {
    const lookup = lookUp(page, sync)
    lookup.onListed = publisherFor(lookup)
    return operations.find(lookup)
  }

  return Object.defineProperties(methods as ConfigFinder, {
    [findForPageSymbol]: {value: findForPage},
    // unified deep-clones and merges plain objects in options. A tag prevents that.
    [Symbol.toStringTag]: {value: 'ConfigFinder'}
  })
}
