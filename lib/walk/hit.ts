import type {FileType} from '../fs/entry.js'

/**
 * A path that matched.
 *
 * This is a class for speed. Once many objects from one object literal have
 * survived a garbage collection, V8 allocates all later ones in its old
 * generation, which slows down a walk with thousands of results.
 */
export class Hit {
  readonly path: string
  /** The directory that was being searched. For a nested name it is not the parent. */
  readonly directory: string
  /** Its type. For a symlink and the `type` option, the type of its target. */
  type: FileType
  /** The VFile that a test function saw, or what `load` made of it. */
  value: unknown

  constructor(path: string, directory: string, type: FileType) {
    this.path = path
    this.directory = directory
    this.type = type
  }
}
