// A module that fails is run again at the next look-up, because the cause may
// be outside its text. But each run of an ES module stays in memory, and a
// plugin finder makes a look-up for each file. So its retries are rate limited.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {isAbsolute, resolve} from '../fs/paths.js'
import {createRequire} from './module-loader.js'
import type {ModuleSource} from './module-loader.js'

export interface Failure {
  readonly text: string
  readonly error: unknown
  /** How many runs of this text have failed in a row. */
  readonly count: number
  /** When the last one did, by `performance.now()`. */
  readonly time: number
  /** If an import was not found, the paths at which it could be installed. */
  readonly missing: ReadonlyArray<string>
}

const immediateRetries = 10
const retryIntervalMs = 1000

export function* recordFailure(
  disk: Disk,
  {path, text}: ModuleSource,
  error: unknown,
  previous: Failure | undefined
): Task<Failure> {
  const count = previous?.text === text ? previous.count + 1 : 1
  const missing: Array<string> = []

  for (const candidate of pathsOfMissingImport(error, path)) {
    if (!(yield* wait(disk.call('stat', candidate)))) missing.push(candidate)
  }

  return {text, error, count, time: performance.now(), missing}
}

/** A failure from before the time `since` is always retried. */
export function* shouldRetry(
  disk: Disk,
  {count, missing, time}: Failure,
  since: number
): Task<boolean> {
  if (count <= immediateRetries || time < since) return true
  if (performance.now() - time >= retryIntervalMs) return true

  for (const path of missing) {
    if (yield* wait(disk.call('stat', path))) return true
  }

  return false
}

function pathsOfMissingImport(error: unknown, from: string): Array<string> {
  const {message} = Object(error)
  const name = /^Cannot find (?:module|package) '(.+?)'/.exec(message)?.[1]
  if (!name) return []
  if (isAbsolute(name)) return [name]

  const directories = createRequire(from).resolve.paths(name)
  return (directories as Array<string>).map((each) => resolve(each, name))
}
