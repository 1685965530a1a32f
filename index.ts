export {addDependency} from './lib/api/add-dependency.js'
export {createCache} from './lib/api/cache.js'
export {createConfigFinder} from './lib/api/finder/index.js'
export {createIgnoreMatcher} from './lib/api/ignore-matcher.js'
export {isIgnored, isIgnoredSync} from './lib/api/ignored.js'
export {
  findDown,
  findDownAll,
  findDownAllSync,
  findDownSync
} from './lib/api/vfile/down.js'
export {
  all,
  findUp,
  findUpAll,
  findUpAllSync,
  findUpSync,
  one
} from './lib/api/vfile/up.js'
export {BREAK, EXIT, INCLUDE, SKIP} from './lib/search/verdict.js'

export type {CacheOptions} from './lib/api/cache.js'
export type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions,
  ExplainOptions,
  LoadOptions
} from './lib/api/finder/types.js'
export type {IgnoreMatcherOptions} from './lib/api/ignore-matcher.js'
export type {IgnoreExplanation, IgnoreMatcher} from './lib/api/ignore-types.js'
export type {IsIgnoredOptions} from './lib/api/ignored.js'
export type {Cache, Place} from './lib/api/types.js'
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
} from './lib/api/vfile/types.js'
export type {Explanation} from './lib/config/explanation.js'
export type {Loader} from './lib/config/loaders.js'
export type {Entry} from './lib/fs/disk.js'
