export {createCache} from './lib/api/cache.js'
export {createConfigFinder} from './lib/api/finder/index.js'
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
} from './lib/api/vfile/index.js'
export {BREAK, EXIT, INCLUDE, SKIP} from './lib/match/verdict.js'

export type {CacheOptions} from './lib/api/cache.js'
export type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions
} from './lib/api/finder/types.js'
export type {Cache, Place} from './lib/api/types.js'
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
} from './lib/api/vfile/types.js'
