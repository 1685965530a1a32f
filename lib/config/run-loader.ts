import type {VFile} from 'vfile'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {isTransient} from '../modules/errors.js'
import type {Loader} from './loaders.js'
import {isMessage} from './message.js'
import type {Message} from './message.js'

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
