/** What the answer of a finder depends on. Paths are absolute, nearest first. */
export interface Explanation {
  /**
   * The files whose change can change the answer: the config, even a broken one,
   * its local imports, what `parse` and `transform` loaded for it, each `package.json`
   * that was read, symlinks on the way, and their targets.
   */
  files: Array<string>
  /** The paths that were tried and do not exist. A file there would take priority. */
  missing: Array<string>
  /**
   * The directories whose entries can change the answer. It is only there if
   * `parse`, `transform` or a loader has made a search that depends on any.
   */
  directories?: Array<string>
  /** The files that have the name of a config, but are not used. */
  skipped: Array<SkippedConfig>
}

/** A file that has the name of a config, but is not used. */
export interface SkippedConfig {
  /** Its absolute path. */
  path: string
  /** Why it is not used. */
  reason: SkipReason
}

/**
 * - `'execute'`: it is a module, and the `execute` option is off.
 * - `'owner'`: it belongs to another user, and is in a directory such as `/tmp`.
 * - `'shadowed'`: its directory has a config whose name takes priority.
 */
export type SkipReason = 'execute' | 'owner' | 'shadowed'
