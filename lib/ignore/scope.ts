// Which ignore rules apply in a directory, and what they decide for its entries.
//
// A scope is a list of layers in order of priority. A layer is the rules of one
// source, and the first that has a rule for a name decides. The scope of a
// directory is made from that of its parent, and the files in the directory.

import type {PathCache} from '../cache/path-cache.js'
import type {Disk, Listing} from '../fs/disk.js'
import {mayContain} from '../fs/listing.js'
import {basename, contains, resolveName, samePath} from '../fs/paths.js'
import {run, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {containsAny} from '../search/up.js'
import {defaultBoundary, readRepository, repositoryNames} from './git.js'
import type {Repository} from './git.js'
import {toFoldedBytes} from './glob.js'
import type {Folding} from './glob.js'
import type {RuleReader} from './read.js'
import {descend, findRule} from './rules.js'
import type {ActiveNodes, Rule} from './rules.js'

/** Where rules come from, in order of priority. */
const sources = ['ignore', 'ignorePath', 'ignoreFiles', 'git'] as const

interface Layer {
  readonly source: (typeof sources)[number]
  /** The path of the ignore file. */
  readonly file?: string
  /** Its name in `ignoreFiles`. */
  readonly name?: string
  readonly active: ActiveNodes
  readonly folding: Folding
}

/** The rules of `ignore` or `ignorePath`, and a directory that they are relative to. */
export type GivenLayer = Layer & {readonly base: string}

/** The rules of `ignore` are relative to `cwd`, and in a search also to its start. */
export function toOptionLayers(
  active: ActiveNodes,
  folding: Folding,
  cwd: string,
  start: string = cwd
): Array<GivenLayer> {
  const bases = start === cwd ? [cwd] : [cwd, start]
  return bases.map((base) => ({active, base, folding, source: 'ignore'}))
}

/** What decided for a path. What git ignores by itself, such as `.git`, has no rule. */
export interface Match {
  readonly ignored: boolean
  readonly rule?: Rule
  readonly file?: string | undefined
}

/** What all scopes of one walk, check or matcher have in common. */
export interface ScopeContext {
  /** The names of ignore files. */
  readonly names: ReadonlyArray<string>
  readonly given: ReadonlyArray<GivenLayer>
  readonly reader: RuleReader
  /** For parsed ignore files. By default they are read each time. */
  readonly cache?: PathCache | undefined
  /** The start of a walk that is searched even if it, or a directory above it, is ignored. */
  readonly start?: string
  /** Set for the `git` option. */
  readonly git?: {readonly cwd: string} | undefined
  readonly nearest?: boolean | undefined
  /** For all rules but those of the `git` option. */
  readonly folding: Folding
}

const ignoredByGit: Match = {ignored: true}

export class Scope {
  readonly #context: ScopeContext
  #layers: Array<Layer> = []
  /** What ignores this directory or one above it, and so all its entries. */
  ignoredBy: Match | undefined
  /** With `git`: the repository that this directory is in. */
  #repository: Repository | undefined
  #appliesGit = false
  /** Whether this directory has an ignore file, or is the top of a repository. */
  hasOwnFiles = false

  constructor(context: ScopeContext) {
    this.#context = context
  }

  /** The rule that decides for an entry of this directory, if any does. */
  match(name: string, isDirectory: boolean): Match | undefined {
    if (this.ignoredBy) return this.ignoredBy
    const isDotGit = this.#appliesGit && repositoryNames.includes(name)

    for (const {active, file, folding, source} of this.#layers) {
      if (isDotGit && source === 'git') break
      const rule = findRule(active, toFoldedBytes(name, folding), isDirectory)
      if (rule) return {ignored: !rule.negated, rule, file}
    }

    return isDotGit ? ignoredByGit : undefined
  }

  /** The scope of a subdirectory, without the ignore files in it. */
  descend(directory: string): Scope {
    const context = this.#context
    const name = basename(directory)
    const scope = new Scope(context)
    const match = this.#isBelowStart(directory) && this.match(name, true)

    if (match && match.ignored) {
      scope.ignoredBy = match
      return scope
    }

    scope.#repository = this.#repository
    scope.#appliesGit = this.#appliesGit

    for (const layer of this.#layers) {
      const active = descend(layer.active, toFoldedBytes(name, layer.folding))
      if (active.length > 0) scope.#layers.push({...layer, active})
    }

    for (const layer of context.given) {
      if (samePath(layer.base, directory)) scope.#addGiven(layer)
    }

    return scope
  }

  /** The scope of a subdirectory. A listing saves looking for its ignore files. */
  *enter(disk: Disk, directory: string, listing?: Listing): Task<Scope> {
    const {git, names, nearest} = this.#context
    const scope = this.descend(directory)
    if (scope.ignoredBy) return scope

    // At and above the start of a walk, `boundary` has decided which files apply.
    const isRepository =
      (git ||
        (this.#isBelowStart(directory) && scope.#layers.some(hasGitRules))) &&
      (yield* containsAny(
        disk,
        directory,
        defaultBoundary(Boolean(git)),
        listing
      ))

    if (isRepository) {
      scope.#layers = scope.#layers.filter((l) => !hasGitRules(l))
    }
    if (git) yield* scope.#addGit(disk, directory, listing, isRepository)
    if (scope.ignoredBy) return scope

    for (const name of names) {
      const layer = yield* scope.#read(disk, directory, name, listing)
      if (!layer) continue
      if (nearest) scope.#layers = scope.#layers.filter((l) => l.name !== name)
      scope.#add({...layer, name, source: 'ignoreFiles'})
    }

    return scope
  }

  *#addGit(
    disk: Disk,
    directory: string,
    listing: Listing | undefined,
    isRepository: boolean
  ): Task<void> {
    const {cwd} = this.#context.git as {cwd: string}
    this.#appliesGit ||= isRepository || samePath(directory, cwd)

    if (isRepository) {
      const outer = this.#repository?.commonDirectory
      this.hasOwnFiles = true
      this.#repository = yield* readRepository(disk, directory)
      const {commonDirectory, isLinkedWorktree} = this.#repository

      if (commonDirectory) {
        // A worktree of the outer repository would give each of its files twice.
        const isCopy = isLinkedWorktree && commonDirectory === outer
        if (isCopy && !contains(directory, cwd)) this.ignoredBy = ignoredByGit

        yield* this.#addGitRules(disk, commonDirectory, 'info/exclude')
      }
    }

    if (!this.#appliesGit || this.ignoredBy) return
    yield* this.#addGitRules(disk, directory, '.gitignore', listing)
  }

  *#addGitRules(
    disk: Disk,
    directory: string,
    name: string,
    listing?: Listing
  ): Task<void> {
    const {ignoresCase, precomposes = true} = this.#repository ?? {}
    const {letterCase} = this.#context.folding
    const layer = yield* this.#read(disk, directory, name, listing, {
      letterCase: letterCase === 'none' && ignoresCase ? 'ascii' : letterCase,
      composes: precomposes
    })
    if (layer) this.#add({...layer, source: 'git'})
  }

  *#read(
    disk: Disk,
    directory: string,
    name: string,
    listing: Listing | undefined,
    folding = this.#context.folding
  ): Task<Omit<Layer, 'source'> | undefined> {
    if (listing && !mayContain(listing, name)) return undefined
    const {cache, reader} = this.#context
    const file = resolveName(directory, name)
    const type = yield* wait(disk.call('lstat', file))
    if (!type) return undefined
    this.hasOwnFiles = true

    const read = (from: Disk) =>
      run(reader.read(from, file, type === 'link' ? type : 'anything', folding))

    // A cached read is shared, so the signal of one caller must not abort it.
    const active = yield* wait(
      cache
        ? cache.getOrCompute(
            {name: `ignore rules ${folding.letterCase} ${folding.composes}`},
            file,
            disk,
            () => read({...disk, signal: undefined})
          )
        : read(disk)
    )

    return active && {active, file, folding}
  }

  /** In a search, `ignore` has two bases. They share a layer, so that the last rule that matches from either decides. */
  #addGiven(layer: Layer): void {
    const [first] = this.#layers
    if (layer.source !== 'ignore' || first?.source !== 'ignore') {
      return this.#add(layer)
    }
    this.#layers[0] = {...first, active: [...first.active, ...layer.active]}
  }

  /** A layer overrides those of its own source that were added before it. */
  #add(layer: Layer): void {
    const rank = sources.indexOf(layer.source)
    const above = this.#layers.filter((l) => sources.indexOf(l.source) < rank)
    this.#layers.splice(above.length, 0, layer)
  }

  #isBelowStart(directory: string): boolean {
    return directory.length > (this.#context.start?.length ?? 0)
  }
}

/** Git's rules do not reach into a nested repository. */
function hasGitRules({name = '', source}: Layer): boolean {
  return source === 'git' || samePath(name, '.gitignore')
}
