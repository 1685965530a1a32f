import {resolve} from '../fs/paths.js'
import {systemDisk} from '../fs/system.js'
import {after, run, toPromise} from '../fs/task.js'
import type {Awaitable} from '../fs/task.js'
import {createMatcher} from '../ignore/matcher.js'
import {ruleText} from '../ignore/rules.js'
import type {Match} from '../ignore/scope.js'
import {ignoreByMatcher} from '../ignore/walk.js'
import type {IsIgnoredOptions} from './is-ignored.js'
import {toBoolean, toOptions, toPath} from './shared/arguments.js'
import {
  matcherSymbol,
  toCheckedPath,
  toIgnoreOptions
} from './shared/ignore-options.js'
import type {Place} from './types/common.js'
import type {IgnoreExplanation, IgnoreMatcher} from './types/search.js'

/** Options of `createIgnoreMatcher`. */
export interface IgnoreMatcherOptions extends Omit<
  IsIgnoredOptions,
  'cache' | 'file' | 'signal'
> {
  /**
   * The location of an ignore file, or of several. Its rules are relative to its
   * directory. They override `ignoreFiles`, and `ignore` overrides them.
   */
  ignorePath?: ReadonlyArray<Place> | Place | null | undefined
  /** Of each name in `ignoreFiles`, apply only the file nearest to a path. Default: `false`. */
  nearest?: boolean | null | undefined
  /** Letter case does not matter. Default: `false`. */
  ignoreCase?: boolean | null | undefined
}

/**
 * Prepare ignore rules for walks and single paths. A matcher reads each ignore
 * file once; to see a change, create another.
 *
 * @example
 * const matcher = createIgnoreMatcher({git: true, ignoreFiles: '.remarkignore'})
 * const files = await findDownAll('.md', {ignoreMatcher: matcher})
 */
export function createIgnoreMatcher(
  options?: IgnoreMatcherOptions | null
): IgnoreMatcher {
  const given = toOptions(options)
  const cwd = resolve('', toPath('cwd', given.cwd ?? ''))
  const matcher = createMatcher({
    ...toIgnoreOptions(given, cwd),
    paths: [given.ignorePath ?? []]
      .flat()
      .map((each) => resolve(cwd, toPath('ignorePath', each))),
    cwd,
    nearest: toBoolean('nearest', given.nearest),
    ignoreCase: toBoolean('ignoreCase', given.ignoreCase)
  })

  const methods: IgnoreMatcher = {
    ignores: (from) => toPromise(() => after(match(from, false), isIgnored)),
    ignoresSync: (from) => isIgnored(match(from, true) as Match),
    explain: (from) =>
      toPromise(() => after(match(from, false), toExplanation)),
    explainSync: (from) => toExplanation(match(from, true) as Match)
  }

  return Object.assign(methods, {
    [matcherSymbol]: ignoreByMatcher(() => matcher),
    // unified deep-clones plain objects in options. The tag prevents that.
    [Symbol.toStringTag]: 'IgnoreMatcher'
  })

  function match(from: unknown, sync: boolean): Awaitable<Match | undefined> {
    const {hasTrailingSlash, path} = toCheckedPath(from, cwd)
    if (!path) return undefined

    const disk = systemDisk(sync)
    const isDirectory = () =>
      hasTrailingSlash ||
      after(disk.call('lstat', path), (type) => type === 'directory')
    return run(matcher.match(disk, path, isDirectory))
  }
}

function isIgnored(match: Match | undefined): boolean {
  return match?.ignored ?? false
}

function toExplanation(match: Match | undefined): IgnoreExplanation {
  const {file, ignored = false, rule} = match ?? {}
  if (!rule) return {ignored}
  return {ignored, rule: ruleText(rule), ...(file && {file, line: rule.line})}
}
