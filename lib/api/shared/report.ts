// Reporting broken and skipped configs in the ways that unified's hosts display.

import type {VFile} from 'vfile'
import type {SkippedConfig} from '../../config/explanation.js'
import {isMessage} from '../../config/message.js'
import type {Message} from '../../config/message.js'
import {escapeControls} from '../../escape.js'
import {causeChain} from '../../modules/errors.js'

const advice =
  'it is a module, which is only run with `execute: true`; set that option, or use JSON or YAML'

/** Add an info message for a module to a document, unless it has that message already. */
export function reportSkipped(
  document: VFile,
  {path, reason}: SkippedConfig
): void {
  const text = `Skipped config \`${escapeControls(path)}\`: ${advice}`
  if (document.messages.some((message) => message.reason === text)) return
  document.info(text, {ruleId: reason, source: 'vfile-seek'})
}

/**
 * Throw what a finder threw. If a config is broken and `document` is given, the
 * error is a new fatal message of that document. It has no position, because
 * the line and column are the config's.
 */
export function rethrow(error: unknown, document?: VFile): never {
  if (!isMessage(error)) throw error
  const {reason, ruleId, source} = error

  // unified-engine reports it as "Cannot process file". A language server then
  // shows only the `stack` of the error, so that has to contain the reason.
  if (!document) throw withShortStacks(error, reason)

  const cause = withShortStacks(error, escapeControls(String(error.file)))
  return document.fail(reason, {cause, ruleId, source})
}

/**
 * Copy a message and its causes, with `stack` for the message and a name for
 * each cause. Reporters print every stack, which would repeat the reason.
 */
function withShortStacks(message: Message, stack: string): Message {
  const causes = causeChain(message)
  const last = causes.at(-1)?.cause
  let cause = typeof last === 'object' ? undefined : last

  for (const each of causes.toReversed()) {
    const {code, name} = each
    const short = each === message ? stack : (code ?? name)
    const fields = {...each, cause, message: each.message, name, stack: short}
    cause = Object.setPrototypeOf(fields, Object.getPrototypeOf(each))
  }

  // In Bun, a spread leaves out these two.
  const {column, line} = message
  return Object.assign(cause as Message, {column, line})
}
