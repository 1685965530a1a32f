// The `loaders` option: a user's parser for one extension or one file name.

import path from 'node:path'
import type {VFile} from 'vfile'

/**
 * Turn the text of a config into its value. Return `undefined` or `null` to skip
 * the file. With the async methods, it may return a promise.
 */
export type Loader = (path: string, text: string, file: VFile) => unknown

export type Loaders = Readonly<Record<string, Loader>>

/** The key of the loader for a file, if it has one. A file name wins over an extension. */
export function loaderKeyFor(
  loaders: Loaders,
  file: string
): string | undefined {
  const extension = path.extname(file)
  const keys = [
    path.basename(file),
    extension || 'noExt',
    extension.toLowerCase()
  ]
  return keys.find((key) => Object.hasOwn(loaders, key))
}
