// The adapter between a downward walk and the ignore rules.

import type {Disk, FileType, Listing} from '../fs/disk.js'
import {basename, directoriesBetween} from '../fs/paths.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import type {DownwardIgnore, IgnoreScope, OnExcluded} from '../search/plan.js'
import type {Folding} from './glob.js'
import {createMatcher, findRoot} from './matcher.js'
import type {IgnoreOptions, Matcher} from './matcher.js'
import {RuleReader} from './read.js'
import {ruleText} from './rules.js'
import {Scope, toOptionLayers} from './scope.js'
import type {Match} from './scope.js'

/** What all scopes of one walk have in common. */
interface Walk {
  readonly disk: Disk
  readonly onExcluded: OnExcluded | undefined
  readonly matcher?: Matcher
}

/**
 * The rules that a search is given in its own options. `rules` are relative to `cwd` and
 * to the start. With `git`, they make a matcher. Without it, a start is never ignored.
 */
export function ignoreByOptions(
  options: IgnoreOptions,
  cwd: string,
  onExcluded?: OnExcluded
): DownwardIgnore | undefined {
  const {git, names, rules} = options

  if (git) {
    const matcher = createMatcher({...options, cwd})
    return ignoreByMatcher((start) => matcher.withStart(start), onExcluded)
  }

  if (rules.length + names.length === 0) return undefined
  const reader = new RuleReader()
  const folding: Folding = {letterCase: 'none', composes: true}
  const active = reader.parseOption(rules, folding)

  return {
    *scopeAbove(disk, start) {
      const root =
        names.length > 0 ? yield* findRoot(disk, start, options) : start
      const given = toOptionLayers(active, folding, cwd, start)
      let scope = new Scope({folding, given, names, reader, start})

      for (const directory of directoriesBetween(undefined, start)) {
        scope =
          directory.length < root.length
            ? scope.descend(directory)
            : yield* scope.enter(disk, directory)
      }

      return new WalkScope({disk, onExcluded}, scope, true)
    }
  }
}

/** The walk leaves out what the matcher for its start ignores, even the start itself. */
export function ignoreByMatcher(
  matcherFor: (directory?: string) => Matcher,
  onExcluded?: OnExcluded
): DownwardIgnore {
  return {
    *ignoresStart(disk, path, type) {
      const matcher = matcherFor()
      const match = yield* matcher.match(disk, path, () => type === 'directory')
      return report(path, match, onExcluded)
    },
    *scopeAbove(disk, start) {
      const matcher = matcherFor(start)
      const scope = yield* wait(matcher.scopeOf(disk, start))
      return new WalkScope({disk, matcher, onExcluded}, scope, false)
    }
  }
}

class WalkScope implements IgnoreScope {
  readonly #walk: Walk
  readonly #scope: Scope
  /**
   * Whether the rules of each subdirectory follow from these. If not, it may be
   * the root of a matcher, where the rules start afresh, so it cannot be pruned.
   */
  readonly #isInherited: boolean

  constructor(walk: Walk, scope: Scope, isInherited: boolean) {
    this.#walk = walk
    this.#scope = scope
    this.#isInherited = isInherited
  }

  *enter(directory: string, listing?: Listing): Task<WalkScope> {
    const {disk, matcher} = this.#walk
    const above = this.#isInherited ? this.#scope : undefined
    const scope = matcher
      ? yield* wait(matcher.scopeOf(disk, directory, listing, above))
      : yield* this.#scope.enter(disk, directory, listing)
    const isInherited =
      this.#isInherited ||
      !(yield* (matcher as Matcher).mayContainRoots(disk, directory))
    return new WalkScope(this.#walk, scope, isInherited)
  }

  prunes(path: string): boolean {
    return this.#isInherited && this.ignores(path, 'directory')
  }

  ignores(path: string, type: FileType): boolean {
    const match = this.#scope.match(basename(path), type === 'directory')
    return report(path, match, this.#walk.onExcluded)
  }

  *ignoresNested(
    directory: string,
    path: string,
    type: FileType
  ): Task<boolean> {
    const {disk, matcher, onExcluded} = this.#walk

    if (matcher) {
      const match = yield* matcher.match(disk, path, () => type === 'directory')
      return report(path, match, onExcluded)
    }

    const [next] = directoriesBetween(directory, path)
    if (!next) return this.ignores(path, type)
    if (this.prunes(next)) return true
    return yield* (yield* this.enter(next)).ignoresNested(next, path, type)
  }
}

/** Returns whether the path is ignored. */
function report(
  path: string,
  match: Match | undefined,
  onExcluded: OnExcluded | undefined
): boolean {
  if (!match?.ignored) return false
  const {file, rule} = match
  onExcluded?.(
    path,
    rule ? {file, line: rule.line, text: ruleText(rule)} : 'git'
  )
  return true
}
