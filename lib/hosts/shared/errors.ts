// An integration never fails a build. It warns of a problem once, and goes on.

import {escapeControls} from '../../escape.js'

/** Takes a message, or an error of the file system. */
export type Warn = (problem: unknown) => void

export function toWarnOnce(log: (text: string) => void): Warn {
  const known = new Set<unknown>()

  return (problem) => {
    const {code = problem, message} = Object(problem)
    const text = message ? 'pages may go stale: ' + message : problem
    if (!known.has(code)) log(escapeControls('vfile-seek: ' + text))
    known.add(code)
  }
}

/** The result of `work`, or `undefined` if it throws. */
export function attempt<Value>(
  work: () => Value,
  warn?: Warn
): Value | undefined {
  try {
    return work()
  } catch (error) {
    return void warn?.(error)
  }
}
