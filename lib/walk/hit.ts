import type {FileType} from '../fs/entry.js'

/**
 * A result. A class, as V8 moves the objects of a literal to its old space once
 * many of them have lived long, which slows a walk with thousands of results.
 */
export class Hit {
  readonly path: string
  /** The directory that the search was in. */
  readonly directory: string
  /** What it is; for a link that was judged by its target, what that is. */
  kind: FileType
  /** What the test saw of it, or what `load` made of it. */
  value: unknown

  constructor(path: string, directory: string, kind: FileType) {
    this.path = path
    this.directory = directory
    this.kind = kind
  }
}
