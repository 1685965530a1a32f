import type {Data, VFile} from 'vfile'
import type {Explanation} from '../../config/explanation.js'
import type {Loader} from '../../config/loaders.js'
import type {StopTest} from '../../walk/options.js'
import type {Place} from '../types.js'
import type {Start} from '../vfile/types.js'

/** A config file, with its text in `value` and its parsed value in `data.config`. */
export interface ConfigFile<Config = unknown> extends VFile {
  value: string
  data: Data & {config: Config}
}

/** A file that has been read, and not parsed yet. */
export interface TextFile extends VFile {
  value: string
}

/**
 * `parse` gets a `TextFile`, and yet programs call it with any VFile. A call cannot
 * infer `File` through the condition, so it is `any` there.
 */
// oxlint-disable-next-line typescript/no-explicit-any
type Parse<Parsed> = <File extends TextFile = any>(
  file: [File][File extends unknown ? 0 : never]
) => Parsed | PromiseLike<Parsed | undefined> | undefined

type TransformResult<Config> =
  | AnyIfUnknown<Config>
  | Config
  | PromiseLike<Config | undefined | void>
  | undefined
  | void

/**
 * A wrapper may take `Omit<ConfigFinderOptions, 'parse'>`, and spread that into the options
 * for a config of its own type. A `transform` that returns `unknown` would not fit there.
 */
// oxlint-disable-next-line typescript/no-explicit-any
type AnyIfUnknown<Config> = [Config] extends [NotUnknown] ? never : any

/** With `unknown extends Config`, options for a narrow type would not fit a wider one. */
type NotUnknown =
  bigint | boolean | number | object | string | symbol | null | undefined | void

/**
 * Options of a finder. One of `tool`, `names` and `packageField` is required.
 * `Parsed` is what `parse` returns, if a `transform` turns that into a `Config`.
 */
export interface ConfigFinderOptions<Config = unknown, Parsed = Config> {
  /** The name of the tool, which sets the defaults of `names` and `packageField`. */
  tool?: string | null | undefined
  /** File names or nested paths to look for, in order of priority. With `[]`, a finder only loads. */
  names?: ReadonlyArray<string> | string | null | undefined
  /**
   * Also try `package.json`, after `names`, and use this field of it. It may be
   * a dotted path. A `package.json` without the field is skipped.
   */
  packageField?: string | null | undefined
  /** Run configs that are JavaScript or TypeScript modules. Default: `false`. */
  execute?: boolean | null | undefined
  /** `findAll` stops after a config in which this field is `true`. */
  rootField?: string | null | undefined
  /**
   * Parse a config, whose text is in `file.value`. Return `undefined` to skip it
   * and keep searching. With the async methods, it may return a promise.
   * Default: JSON with comments, YAML or a module, by the file's extension.
   */
  parse?: Parse<Parsed> | null | undefined
  /**
   * Parsers for more formats, or in place of the built-in ones. A key is an
   * extension, a whole file name or `'noExt'`. It does not go with `parse`.
   */
  loaders?:
    Readonly<Record<string, Loader | null | undefined>> | null | undefined
  /**
   * Validate or extend each config that was parsed, whose value is in
   * `file.data.config`. Return the final value, or `undefined` to keep that one.
   * It may call a finder. With the async methods, it may return a promise.
   */
  transform?: ((file: ConfigFile) => TransformResult<Config>) | null | undefined
  /**
   * The base of relative paths.
   * Default: the `cwd` of the start VFile, or else `process.cwd()`.
   */
  cwd?: Place | null | undefined
  /** The last directory to search, or a function that recognizes it. */
  stopAt?: Place | StopTest | null | undefined
  /** Stop after the first directory that contains one of these names. */
  boundary?: ReadonlyArray<string> | string | null | undefined
  /** Throw for a config that is larger than this many bytes. Default: 32 MiB. */
  maxSize?: number | null | undefined
}

/** Options of a finder that has a `transform`. */
export interface TransformingFinderOptions<
  Config = unknown
> extends ConfigFinderOptions {
  /** See `ConfigFinderOptions`. */
  transform: (file: ConfigFile) => TransformResult<Config>
}

type Defined<Value> = Exclude<Awaited<Value>, undefined | void>

/** The two functions, from which the type of the config follows. */
export interface ParseAndTransform<Parsed, Result> {
  parse: (file: TextFile) => Parsed
  transform: (file: ConfigFile<Defined<Parsed>>) => Result
}

/** What `transform` returns, or else what `parse` does. */
export type Transformed<Parsed, Result> =
  | Defined<Result>
  | (undefined extends Awaited<Result> ? Defined<Parsed> : never)

/** A `transform` that returns nothing. */
export interface Validating<Config> {
  transform: (
    file: ConfigFile
  ) =>
    | ContextualTypeOnly<Config>
    | PromiseLike<ContextualTypeOnly<Config> | void>
    | void
}

/**
 * No value has this type. But the compiler works out what a function returns for the first
 * overload that it tries, and there it has to know `Config` to keep a literal such as `'a'`.
 * The condition limits this to a `Config` that the caller has passed.
 */
type ContextualTypeOnly<Config> = [
  Config & {readonly noValueHasThis: never},
  never
][unknown extends Config ? 1 : 0]

/** Finds and loads configs. Its methods throw or reject for a broken config. */
export interface ConfigFinder<Config = unknown> {
  /** Find the nearest config. */
  find(from?: Start | null): Promise<ConfigFile<Config> | undefined>
  /** Find the nearest config, synchronously. */
  findSync(from?: Start | null): ConfigFile<Config> | undefined
  /** Find the first config in each directory, nearest first. */
  findAll(from?: Start | null): Promise<Array<ConfigFile<Config>>>
  /** Find the first config in each directory, nearest first, synchronously. */
  findAllSync(from?: Start | null): Array<ConfigFile<Config>>
  /** Load one config. Returns `undefined` for a file that a search would skip. */
  load(place: Place): Promise<ConfigFile<Config> | undefined>
  /** Load one config, synchronously. */
  loadSync(place: Place): ConfigFile<Config> | undefined
  /** Report a file or directory that was added, changed or removed. */
  invalidate(place: Place): undefined
  /** Empty the finder's caches. */
  clear(): undefined
}

/** Options of `explain` and `explainSync`. */
export interface ExplainOptions {
  /** Explain `findAll` instead of `find`. Default: `false`. */
  all?: boolean | null | undefined
}

/** Options of `load` and `loadSync`. */
export interface LoadOptions {
  /**
   * The document that the config is for. A plugin finder publishes and reports
   * for it, as `find(file)` does.
   */
  file?: VFile | null | undefined
}

/** What `createConfigFinder` and `createPluginFinder` return. */
export interface ExplainingConfigFinder<
  Config = unknown
> extends ConfigFinder<Config> {
  /** Load one config for a document. */
  load(
    place: Place,
    options: LoadOptions | null | undefined
  ): Promise<ConfigFile<Config> | undefined>
  /** Load one config. Returns `undefined` for a file that a search would skip. */
  load(place: Place): Promise<ConfigFile<Config> | undefined>
  /** Load one config for a document, synchronously. */
  loadSync(
    place: Place,
    options: LoadOptions | null | undefined
  ): ConfigFile<Config> | undefined
  /** Load one config, synchronously. */
  loadSync(place: Place): ConfigFile<Config> | undefined
  /**
   * List the paths that the result of `find` depends on, and the configs that
   * it skips. A broken config does not make it reject.
   */
  explain(
    from?: Start | null,
    options?: ExplainOptions | null
  ): Promise<Explanation>
  /** The same as `explain`, synchronously. */
  explainSync(from?: Start | null, options?: ExplainOptions | null): Explanation
}
