// The public types that several entry points share. They import nothing that
// needs the types of Node.js, which a user's compiler may not have. Nor do they
// import `vfile`: it is an ES module, and `/string` has CommonJS types too.

export type {EntryType, StopTest, Strategy} from '../../search/options.js'

/** A path, a `file:` URL, or a `file:` URL string such as `import.meta.url`. */
export type Place = URL | string

/** Caches file system calls for the searches that get it as the `cache` option. */
export interface Cache {
  /**
   * Report a file or directory that was added, changed or removed.
   * Every search that starts afterwards sees the change.
   */
  invalidate(place: Place): undefined
  /** Empty the cache. */
  clear(): undefined
}
