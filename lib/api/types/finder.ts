import type {Data, VFile} from 'vfile'
import type {Explanation} from '../../config/explanation.js'
import type {Loader} from '../../config/loaders.js'
import type {Place} from './common.js'
import type {Options, Start} from './search.js'

/** A config file, with its text in `value` and its parsed value in `data.config`. */
export interface ConfigFile<Config = unknown> extends VFile {
  value: string
  data: Data & {config: Config}
}

/** A file that has been read, and not parsed yet. */
export interface TextFile extends VFile {
  value: string
}

type MaybePromise<Value> = PromiseLike<Value> | Value

/** Options of a finder. One of `tool`, `names` and `packageField` is required. */
export interface ConfigFinderOptions<Config = unknown> extends Pick<
  Options,
  'boundary' | 'cwd' | 'stopAt'
> {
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
  parse?:
    ((file: TextFile) => MaybePromise<Config | undefined>) | null | undefined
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
  transform?:
    ((file: ConfigFile) => MaybePromise<Config | void>) | null | undefined
  /** Throw for a config that is larger than this many bytes. Default: 32 MiB. */
  maxSize?: number | null | undefined
}

/** Options with a `transform`, which turns what `parse` returns into a `Result`. */
export type WithTransform<Base, Result, Parsed = unknown> = Omit<
  Base,
  'parse' | 'transform'
> & {
  parse?: ConfigFinderOptions<Parsed>['parse']
  transform: (file: ConfigFile<Parsed>) => MaybePromise<Result | void>
}

/** The type of a config after `transform`. If that returns nothing, the parsed value stays. */
export type Transformed<Result, Parsed> =
  Result extends MaybePromise<void> ? Parsed : Result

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
  /** Load one config. Returns `undefined` for a file that has no config in it. */
  load(
    place: Place,
    options?: LoadOptions | null
  ): Promise<ConfigFile<Config> | undefined>
  /** Load one config, synchronously. */
  loadSync(
    place: Place,
    options?: LoadOptions | null
  ): ConfigFile<Config> | undefined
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
  /** Report a file or directory that was added, changed or removed. */
  invalidate(place: Place): undefined
  /** Empty the finder's caches. */
  clear(): undefined
}
