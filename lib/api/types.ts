// The public types that several fronts share. They name nothing of the inner
// layers, so a consumer's compiler does not have to read those.

export type {EntryType, StopTest, Strategy} from '../walk/options.js'

/** A path, a `file:` URL, or a `file:` URL string such as `import.meta.url`. */
export type Place = URL | string

/** Remembers what the disk said, for the searches that get it as `cache`. */
export interface Cache {
  /**
   * Report a file or directory that was added, changed or removed.
   * Every search that starts afterwards sees the change.
   */
  invalidate(place: Place): undefined
  /** Forget everything. */
  clear(): undefined
}
