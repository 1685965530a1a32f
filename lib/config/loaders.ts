// The `loaders` option: a user's parser for one extension or one file name.

import path from 'node:path'
import type {VFile} from 'vfile'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {withUnicodeForms} from '../fs/unicode.js'
import {isTransient} from './transient-errors.js'
import {isMessage} from './message.js'
import type {Message} from './message.js'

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
  return withUnicodeForms(keys).find((key) => Object.hasOwn(loaders, key))
}

/**
 * Call a user's loader. If it throws for a blank file, as many parsers do, the config is
 * `{}`, as in the built-in formats. A loader can still refuse the file with `file.fail`.
 */
export function* runLoader(loader: Loader, file: VFile): Task<unknown> {
  const {path} = file
  const text = String(file)

  try {
    return yield* wait(loader(path, text, file))
  } catch (error) {
    if (text.trim() !== '' || file.messages.includes(error as Message)) {
      throw error
    }
    // The cause is the system, or another config that the loader asked for.
    if (isTransient(error) || isMessage(error)) throw error
    return {}
  }
}
