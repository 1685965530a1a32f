import {execFileSync} from 'node:child_process'
import {fileURLToPath} from 'node:url'

const script = fileURLToPath(new URL('first-search.js', import.meta.url))

/** Returns a function that makes a contender: a new process that imports `specifier` and searches from `cwd`. */
export const firstSearchFrom = (cwd) => (specifier) => () =>
  JSON.parse(execFileSync(process.execPath, [script, specifier, cwd]))
