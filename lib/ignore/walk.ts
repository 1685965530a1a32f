// The two ways to give ignore rules to a downward walk.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk, Listing} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import {basename, directoriesBetween, parent} from '../fs/paths.js'
import type {DownwardIgnore, IgnoreScope, OnExcluded} from '../walk/plan.js'
import {findRoot} from './matcher.js'
import type {IgnoreOptions, Matcher} from './matcher.js'
import {RuleReader} from './read.js'
import {ruleText} from './rules.js'
import {Scope} from './scope.js'
import type {Layer, Match} from './scope.js'

/** `rules` are relative to each start, and a start is never ignored. */
export function ignoreFromStart(
  options: IgnoreOptions,
  onExcluded?: OnExcluded
): DownwardIgnore | undefined {
  const {names, rules} = options
  if (rules.length + names.length === 0) return undefined
  const reader = new RuleReader(false)
  const layer: Layer = {source: 'ignore', active: reader.parseOption(rules)}

  return {
    *scopeAbove(disk, start) {
      const root =
        names.length > 0 ? yield* findRoot(disk, start, options) : start
      let scope = new Scope({
        given: [{base: start, layer}],
        names,
        reader,
        start
      })

      for (const directory of directoriesBetween(parent(root), start)) {
        scope = yield* scope.enter(disk, directory)
      }

      return toWalkScope(disk, scope)
    }
  }

  function toWalkScope(disk: Disk, scope: Scope): IgnoreScope {
    const ignores = (path: string, type: FileType, within = scope) =>
      report(
        path,
        within.match(basename(path), type === 'directory'),
        onExcluded
      )

    return {
      *enter(directory, listing) {
        return toWalkScope(disk, yield* scope.enter(disk, directory, listing))
      },
      ignores,
      prunes: (path) => ignores(path, 'directory'),
      *ignoresNested(directory, path, type) {
        let within = scope

        for (const each of directoriesBetween(directory, path)) {
          if (ignores(each, 'directory', within)) return true
          within = yield* within.enter(disk, each)
        }

        return ignores(path, type, within)
      }
    }
  }
}

/** The walk leaves out exactly what the matcher ignores, wherever it starts. */
export function ignoreByMatcher(
  matcher: Matcher,
  onExcluded?: OnExcluded
): DownwardIgnore {
  function* ignoresPath(
    disk: Disk,
    path: string,
    type: FileType
  ): Task<boolean> {
    const match = yield* matcher.match(disk, path, () => type === 'directory')
    return report(path, match, onExcluded)
  }

  function* enter(
    disk: Disk,
    directory: string,
    listing?: Listing
  ): Task<IgnoreScope> {
    const scope = yield* wait(matcher.scopeOf(disk, directory, listing))
    const entersIgnored = yield* matcher.mayContainRoots(disk, directory)
    const ignores = (path: string, type: FileType) =>
      report(
        path,
        scope.match(basename(path), type === 'directory'),
        onExcluded
      )

    return {
      enter: (path, entries) => enter(disk, path, entries),
      ignores,
      prunes: (path) => !entersIgnored && ignores(path, 'directory'),
      ignoresNested: (_, path, type) => ignoresPath(disk, path, type)
    }
  }

  return {
    ignoresStart: ignoresPath,
    // A matcher needs no parent's scope, so that of the start itself serves.
    scopeAbove: enter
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
