// Validating the arguments that `isIgnored`, a matcher and a downward search have in common.

import {windows} from '../../fs/paths.js'
import {defaultBoundary} from '../../ignore/git.js'
import type {IgnoreOptions} from '../../ignore/matcher.js'
import type {DownwardIgnore} from '../../search/plan.js'
import {
  invalid,
  isNil,
  toBoolean,
  toNames,
  toPath,
  toRules,
  toStopAt
} from './arguments.js'
import type {Unchecked} from './arguments.js'
import {isVFile, toOrigin} from './start.js'

/**
 * The field in which a public matcher keeps what a walk needs. The symbol is
 * registered, because the matcher may come from another copy of this package.
 */
export const matcherSymbol: unique symbol = Symbol.for(
  'vfile-seek.ignore-matcher.1'
)

const trailingSlash: RegExp = windows ? /[/\\]$/ : /\/$/

export function toIgnoreOptions(
  options: Unchecked,
  cwd: string
): IgnoreOptions {
  const git = toBoolean('git', options.git)

  return {
    git,
    rules: toRules('ignore', options.ignore),
    names: toNames('ignoreFiles', options.ignoreFiles),
    stopAt: toStopAt(options.stopAt, cwd),
    boundary: toNames('boundary', options.boundary ?? defaultBoundary(git))
  }
}

export function toIgnoreMatcher(
  options: Unchecked
): DownwardIgnore | undefined {
  const {ignoreMatcher} = options
  if (isNil(ignoreMatcher)) return undefined

  for (const name of ['git', 'ignore', 'ignoreFiles']) {
    if (isNil(options[name]) || options[name] === false) continue
    throw invalid(name, 'left out when `ignoreMatcher` is given', options[name])
  }

  const ignore = Object(ignoreMatcher)[matcherSymbol]
  if (ignore) return ignore
  throw invalid(
    'ignoreMatcher',
    'a matcher from `createIgnoreMatcher`',
    ignoreMatcher
  )
}

/** The path to check. A VFile may have none. */
export function toCheckedPath(
  from: unknown,
  givenCwd: unknown
): {cwd: string; hasTrailingSlash: boolean; path: string | undefined} {
  if (isNil(from)) {
    throw invalid('from', 'a path, a `file:` URL or a VFile', from)
  }

  const {cwd, path} = toOrigin(from, givenCwd)
  const spelled = isVFile(from) ? from.path : toPath('from', from)
  return {cwd, hasTrailingSlash: trailingSlash.test(spelled), path}
}
