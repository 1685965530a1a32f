// Which ignore rules apply in a directory, and what they leave out.

import {run, wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {CacheKey, PathCache} from '../cache/path-cache.js'
import type {Disk, Listing} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import {mayContain} from '../fs/listing.js'
import {
  basename,
  directoriesBetween,
  resolveName,
  samePath
} from '../fs/paths.js'
import type {IgnoreScope, OnExcluded} from '../walk/plan.js'
import {containsAny} from '../walk/up.js'
import {readRules} from './read.js'
import {descend, findRule} from './rules.js'
import type {ActiveNodes} from './rules.js'

/** What all scopes of one walk have in common. */
export interface ScopeContext {
  readonly disk: Disk
  /** The rules of the `ignore` option, and the directory that they are relative to. */
  readonly optionRules: ActiveNodes
  readonly optionBase: string
  /** The names of the ignore files to read in a directory. */
  namesIn(directory: string): ReadonlyArray<string>
  /** Whether a `.git` in a directory ends the rules of the `.gitignore` files above. */
  endsAtGit(directory: string): boolean
  /** For parsed ignore files. By default they are read each time. */
  readonly cache?: PathCache | undefined
  readonly onExcluded?: OnExcluded | undefined
}

/** The rules of one ignore file, or of the `ignore` option. */
interface Layer {
  readonly origin: 'gitignore' | 'option' | 'other'
  readonly active: ActiveNodes
}

const rulesKey: CacheKey<ActiveNodes> = {name: 'ignore', dependsOn: 'target'}

export class Scope implements IgnoreScope {
  readonly #context: ScopeContext
  /** In order of priority: the option, then the files from the nearest up. */
  readonly #layers: ReadonlyArray<Layer>

  constructor(context: ScopeContext, layers: ReadonlyArray<Layer> = []) {
    this.#context = context
    this.#layers = layers
  }

  *enter(directory: string, listing: Listing | undefined): Task<Scope> {
    const context = this.#context
    const {disk, optionRules, optionBase} = context
    const name = basename(directory)
    let layers = this.#layers
      .map(({active, origin}) => ({origin, active: descend(active, name)}))
      .filter(({active}) => active.length > 0)

    if (
      layers.some(({origin}) => origin === 'gitignore') &&
      context.endsAtGit(directory) &&
      (yield* containsAny(disk, directory, ['.git'], listing))
    ) {
      layers = layers.filter(({origin}) => origin !== 'gitignore')
    }

    if (optionRules.length > 0 && samePath(directory, optionBase)) {
      layers.unshift({origin: 'option', active: optionRules})
    }

    // The files of this directory rank below the option, and above all other files.
    const own = yield* readLayers(context, directory, listing)
    layers.splice(layers[0]?.origin === 'option' ? 1 : 0, 0, ...own)
    return new Scope(context, layers)
  }

  ignores(path: string, type: FileType): boolean {
    const name = basename(path)

    for (const {active} of this.#layers) {
      const rule = findRule(active, name, type === 'directory')
      if (!rule) continue
      if (!rule.negated) this.#context.onExcluded?.(path, rule)
      return !rule.negated
    }

    return false
  }

  ignoresNested(
    directory: string | undefined,
    path: string,
    type: FileType
  ): Task<boolean> {
    return ignoresBelow(this, directoriesBetween(directory, path), path, type)
  }
}

function* ignoresBelow(
  scope: Scope,
  directories: ReadonlyArray<string>,
  path: string,
  type: FileType
): Task<boolean> {
  for (const directory of directories) {
    if (scope.ignores(directory, 'directory')) return true
    scope = yield* scope.enter(directory, undefined)
  }

  return scope.ignores(path, type)
}

/** The ignore files of one directory, the last name first. */
function* readLayers(
  context: ScopeContext,
  directory: string,
  listing: Listing | undefined
): Task<Array<Layer>> {
  const {cache, disk} = context
  const layers: Array<Layer> = []

  for (const name of context.namesIn(directory)) {
    if (listing && !mayContain(listing, name)) continue
    const path = resolveName(directory, name)
    const type = yield* wait(disk.call('lstat', path))
    if (!type) continue

    // A cached read is shared, so the signal of one caller must not abort it.
    const active = cache
      ? yield* wait(
          cache.getOrCompute(rulesKey, path, disk, () =>
            run(readRules({...disk, signal: undefined}, path, type === 'link'))
          )
        )
      : yield* readRules(disk, path, type === 'link')

    const origin = samePath(name, '.gitignore') ? 'gitignore' : 'other'
    layers.unshift({origin, active})
  }

  return layers
}
