// A reporter prints each cause of a message with its stack, which repeats the
// reason. The causes stay, for programs, but here they get a short `stack`.

import type {VFile} from 'vfile'
import {causeChain} from '../../loaders/errors.js'
import type {Message} from '../../config/message.js'

/** What a finder threw, ready for a reporter. */
export function forReport(error: unknown): unknown {
  return isMessage(error) ? shorten(error, '') : error
}

/** Fail `file` for the sake of its config. */
export function fail(file: VFile, error: unknown): never {
  if (!isMessage(error)) throw error
  const {reason, ruleId, source} = error
  // A message of its own: the config's line and column are not this file's.
  return file.fail(reason, {
    cause: shorten(error, String(error.file)),
    ruleId,
    source
  })
}

function isMessage(error: unknown): error is Message {
  return Object(error).source === 'vfile-seek'
}

/** Stand-ins for a message and its causes, the same in all but `stack`. */
function shorten(message: Message, stack: string): Message {
  const causes = causeChain(message)
  const last = causes.at(-1)?.cause
  let cause = typeof last === 'object' ? undefined : last

  for (const each of causes.toReversed()) {
    const {code, name} = each
    const short = each === message ? stack : (code ?? name)
    const fields = {...each, cause, message: each.message, name, stack: short}
    cause = Object.setPrototypeOf(fields, Object.getPrototypeOf(each))
  }

  // Bun keeps these two out of a spread.
  const {column, line} = message
  return Object.assign(cause as Message, {column, line})
}
