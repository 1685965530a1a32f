export {addDependency} from './lib/api/add-dependency.js'
export {createCache} from './lib/api/cache.js'
export {createConfigFinder} from './lib/api/config-finder.js'
export {createIgnoreMatcher} from './lib/api/ignore-matcher.js'
export {isIgnored, isIgnoredSync} from './lib/api/is-ignored.js'
export {
  findDown,
  findDownAll,
  findDownAllSync,
  findDownSync
} from './lib/api/find-down.js'
export {
  all,
  findUp,
  findUpAll,
  findUpAllSync,
  findUpSync,
  one
} from './lib/api/find-up.js'
export {BREAK, EXIT, INCLUDE, SKIP} from './lib/search/verdict.js'

export type {CacheOptions} from './lib/api/cache.js'
export type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions,
  ExplainOptions,
  LoadOptions
} from './lib/api/types/finder.js'
export type {IgnoreMatcherOptions} from './lib/api/ignore-matcher.js'
export type {IgnoreExplanation, IgnoreMatcher} from './lib/api/types/search.js'
export type {IsIgnoredOptions} from './lib/api/is-ignored.js'
export type {Cache, Place} from './lib/api/types/common.js'
export type {
  Assert,
  Callback,
  DownFrom,
  DownOptions,
  From,
  Options,
  Start,
  Test,
  Verdict
} from './lib/api/types/search.js'
export type {Explanation} from './lib/config/explanation.js'
export type {Loader} from './lib/config/loaders.js'
export type {Entry} from './lib/fs/disk.js'
