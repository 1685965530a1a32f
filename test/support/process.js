import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {fileURLToPath} from 'node:url'

// uvu sets this, and with `NO_COLOR` beside it each child would print a warning.
delete process.env.FORCE_COLOR

export const checkout = fileURLToPath(new URL('../..', import.meta.url))

export const manifest = JSON.parse(
  fs.readFileSync(path.join(checkout, 'package.json'), 'utf8')
)

export const bin = path.join(checkout, manifest.bin['vfile-seek'])

/** For a file whose programs cover no more than other tests do. Measuring doubles their time. */
export function skipCoverageOfPrograms() {
  delete process.env.NODE_V8_COVERAGE
}

/** Run a program to its end. */
export function run(program, parameters, options) {
  const {error, status, stderr, stdout} = spawnSync(program, parameters, {
    cwd: checkout,
    encoding: 'utf8',
    timeout: 300_000,
    ...options
  })
  if (error) throw error
  return {status, stdout, stderr}
}

/** Run a program that has to succeed, and return what it printed. */
export function output(program, parameters, options) {
  const {status, stdout, stderr} = run(program, parameters, options)
  if (status === 0) return stdout
  throw new Error(`${program} ended with ${status}:\n${stdout}${stderr}`)
}

/**
 * The arguments for Node.js to run `work(input)` and print its result as JSON.
 * `work` is converted to source text, so it cannot use variables from its scope.
 */
export function asProgram(work, input) {
  const call = `await (${work})(${JSON.stringify(input)})`
  return ['--input-type=module', '-e', `console.log(JSON.stringify(${call}))`]
}

/** Run `work(input)` in a new process, and return its result. */
export function inProcess(work, input, options) {
  return JSON.parse(output(process.execPath, asProgram(work, input), options))
}
