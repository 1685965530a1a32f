import type {Data, VFile} from 'vfile'
import type {Start} from '../vfile/types.js'
import type {Place, StopTest} from '../types.js'

/** A config: its text in `value`, and what it says in `data.config`. */
export interface ConfigFile<Config = unknown> extends VFile {
  value: string
  data: Data & {config: Config}
}

/** What a finder looks for. Give `tool`, `names` or `packageField`. */
export interface ConfigFinderOptions<Config = unknown> {
  /** The name of the tool, which sets the defaults of `names` and `packageField`. */
  tool?: string | null | undefined
  /** Exact names or nested paths of regular files, by priority. */
  names?: ReadonlyArray<string> | string | null | undefined
  /**
   * Try `package.json` after `names`; it counts when it has this field, or a
   * field at this dotted path.
   */
  packageField?: string | null | undefined
  /** Let a config be a JavaScript module, which is run. Default: `false`. */
  execute?: boolean | null | undefined
  /** `findAll` ends with the config in which this field is `true`. */
  rootField?: string | null | undefined
  /**
   * Parse a file of `names`, whose text is in `value`. `undefined` means "keep
   * looking". It may be async for the async methods.
   * Default: JSON with comments, YAML or a module, by the name.
   */
  parse?:
    | ((file: VFile) => Config | PromiseLike<Config | undefined> | undefined)
    | null
    | undefined
  /**
   * The base of relative places.
   * Default: that of the start VFile, else that of the process.
   */
  cwd?: Place | null | undefined
  /** The last directory to search, or a function that says so. */
  stopAt?: Place | StopTest | null | undefined
  /** The first directory that holds one of these names is the last. */
  boundary?: ReadonlyArray<string> | string | null | undefined
  /** Fail on a config of more bytes than this. Default: 32 MiB. */
  maxSize?: number | null | undefined
}

/** Finds configs. It reads and parses each once, and callers share the result. */
export interface ConfigFinder<Config = unknown> {
  /** The nearest config. */
  find(from?: Start | null): Promise<ConfigFile<Config> | undefined>
  /** The nearest config, synchronously. */
  findSync(from?: Start | null): ConfigFile<Config> | undefined
  /** The first config of each directory, nearest first. */
  findAll(from?: Start | null): Promise<Array<ConfigFile<Config>>>
  /** The first config of each directory, nearest first, synchronously. */
  findAllSync(from?: Start | null): Array<ConfigFile<Config>>
  /** One given config; `undefined` where a search would keep looking. */
  load(place: Place): Promise<ConfigFile<Config> | undefined>
  /** One given config, synchronously. */
  loadSync(place: Place): ConfigFile<Config> | undefined
  /** Report a file or directory that was added, changed or removed. */
  invalidate(place: Place): undefined
  /** Forget everything. */
  clear(): undefined
}
