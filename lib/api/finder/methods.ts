// The public methods of both kinds of finder. They validate their arguments, and
// call the operation that serves the sync and the async method alike.

import type {VFile} from 'vfile'
import {toPromise} from '../../async/task.js'
import type {Awaitable} from '../../async/task.js'
import type {Explanation} from '../../config/explanation.js'
import type {Settings} from '../../config/settings.js'
import {resolve} from '../../fs/paths.js'
import {toBoolean, toOptions, toPath} from '../arguments.js'
import {toOrigin} from '../start.js'
import type {ResolvedStart} from '../start.js'
import type {ExplainingConfigFinder} from './types.js'

/** A `Finder` has these. A plugin finder adds its own steps around them. */
export interface Operations {
  find(start: ResolvedStart, sync: boolean): Awaitable<VFile | undefined>
  findAll(start: ResolvedStart, sync: boolean): Awaitable<Array<VFile>>
  load(start: ResolvedStart, sync: boolean): Awaitable<VFile | undefined>
  explain(
    start: ResolvedStart,
    sync: boolean,
    all: boolean
  ): Awaitable<Explanation>
  invalidate(path: string): void
  clear(): void
}

export function toMethods<Config>(
  {cwd}: Settings,
  operations: Operations
): ExplainingConfigFinder<Config> {
  const start = (from: unknown) => toOrigin(from, cwd)
  const absolute = (place: unknown) =>
    resolve(cwd ?? '', toPath('place', place))

  const find = (from: unknown, sync: boolean) =>
    operations.find(start(from), sync)
  const findAll = (from: unknown, sync: boolean) =>
    operations.findAll(start(from), sync)
  const load = (place: unknown, sync: boolean) =>
    operations.load(start(absolute(place)), sync)
  const explain = (from: unknown, options: unknown, sync: boolean) => {
    const all = toBoolean('all', toOptions(options).all) ?? false
    return operations.explain(start(from), sync, all)
  }

  const methods: Record<
    keyof ExplainingConfigFinder,
    (first?: unknown, second?: unknown) => unknown
  > = {
    find: (from) => toPromise(() => find(from, false)),
    findSync: (from) => find(from, true),
    findAll: (from) => toPromise(() => findAll(from, false)),
    findAllSync: (from) => findAll(from, true),
    load: (place) => toPromise(() => load(place, false)),
    loadSync: (place) => load(place, true),
    explain: (from, options) => toPromise(() => explain(from, options, false)),
    explainSync: (from, options) => explain(from, options, true),
    invalidate: (place) => void operations.invalidate(absolute(place)),
    clear: () => void operations.clear()
  }

  // unified deep-clones and merges plain objects in options. A tag prevents that.
  const tag = {[Symbol.toStringTag]: 'ConfigFinder'}
  return Object.assign(methods, tag) as ExplainingConfigFinder<Config>
}
