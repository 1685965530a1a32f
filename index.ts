export {createCache} from './lib/fronts/cache.js'
export {createConfigFinder} from './lib/fronts/finder/index.js'
export {
  all,
  findDown,
  findDownAll,
  findDownAllSync,
  findDownSync,
  findUp,
  findUpAll,
  findUpAllSync,
  findUpSync,
  one
} from './lib/fronts/vfile/index.js'
export {BREAK, EXIT, INCLUDE, SKIP} from './lib/search/verdict.js'

export type {CacheOptions} from './lib/fronts/cache.js'
export type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions
} from './lib/fronts/finder/types.js'
export type {Cache, Place} from './lib/fronts/types.js'
export type {
  Assert,
  Callback,
  DownFrom,
  DownOptions,
  Entry,
  From,
  Options,
  Start,
  Test,
  Verdict
} from './lib/fronts/vfile/types.js'
