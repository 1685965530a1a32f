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

export type {Place} from './lib/fronts/arguments.js'
export type {Cache, CacheOptions} from './lib/fronts/cache.js'
export type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions
} from './lib/fronts/finder/types.js'
export type {Start} from './lib/fronts/start.js'
export type {
  Assert,
  Callback,
  From,
  Options,
  Test,
  Verdict
} from './lib/fronts/vfile/types.js'
