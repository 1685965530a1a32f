// Transient errors are told from those that last until a config is edited, because
// only the lasting ones are cached.

import {builtin} from '../builtins.js'
import {isInaccessible} from '../fs/system.js'
import {causeChain, needsAsync, textOf} from '../modules/errors.js'

/** Whether another attempt may succeed, as after the system error `EMFILE`. */
export function isTransient(error: unknown): boolean {
  return (
    needsAsync(error) ||
    causeChain(error).some((each) => isSystemCode(textOf(each, 'code')))
  )
}

/** Whether an error means that the system is failing, as `EIO` and `EMFILE` do. */
export function isSystemFailure(error: unknown): boolean {
  return isSystemCode(textOf(error, 'code')) && !isInaccessible(error)
}

/** Libraries have codes that only look like the system's, such as `EJSONPARSE`. */
function isSystemCode(code: string): boolean {
  return (
    code.startsWith('E') &&
    code in builtin<typeof import('node:os')>('node:os').constants.errno
  )
}
