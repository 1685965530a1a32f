// A module that fails is run again at the next look-up, because the cause may
// be outside its text. But each run of an ES module stays in memory, and a
// plugin finder makes a look-up for each file. So its retries are rate limited.

import {createRequire} from '../builtins.js'
import type {Disk} from '../fs/disk.js'
import {isAbsolute, resolve} from '../fs/paths.js'
import {syncDisk} from '../fs/system.js'
import type {Task} from '../fs/task.js'
import {advise} from './advice.js'
import {needsAsync, noTypeScriptError} from './errors.js'
import {haveChanged} from './imports/snapshots.js'
import type {Imports} from './imports/snapshots.js'
import {findCulprit, findTypeScriptImport} from './locate-error.js'
import type {Culprit} from './locate-error.js'
import {nameNotFound} from './node-internals.js'
import type {ModuleSource} from './require-or-import.js'

export interface Failure {
  readonly status: 'failed'
  readonly text: string
  readonly imports: Imports
  readonly error: unknown
  readonly culprit: Culprit | undefined
  /** How many runs of this text have failed in a row. */
  readonly count: number
  /** When the last one did, by `performance.now()`. */
  readonly time: number
  /** If an import was not found, the paths at which it could be installed. */
  readonly installPaths: ReadonlyArray<string>
}

const immediateRetries = 10
const retryIntervalMs = 1000

/** A failure from before the time `retryBefore` is always retried. */
export function* shouldRetry(
  disk: Disk,
  {count, imports, installPaths, time}: Failure,
  retryBefore: number
): Task<boolean> {
  if (count <= immediateRetries || time < retryBefore) return true
  if (performance.now() - time >= retryIntervalMs) return true

  const missing = [...imports.missing, ...installPaths]
  return yield* haveChanged(disk, {...imports, missing})
}

export function toFailure(
  {path, text}: ModuleSource,
  error: unknown,
  imports: Imports,
  previous: Failure | undefined
): Failure {
  const culprit = needsAsync(error)
    ? undefined
    : findCulprit(error, path, imports)
  const typeScript = findTypeScriptImport(error, path, culprit)
  const advised = needsAsync(error)
    ? undefined
    : advise(error, culprit ?? {path, point: undefined}, imports)

  return {
    status: 'failed',
    text,
    imports,
    error: typeScript ? noTypeScriptError(error) : error,
    culprit: typeScript
      ? {path: typeScript, point: undefined}
      : (advised ?? culprit),
    count: previous?.text === text ? previous.count + 1 : 1,
    time: performance.now(),
    installPaths: findInstallPaths(error, path)
  }
}

function findInstallPaths(error: unknown, from: string): Array<string> {
  const name = nameNotFound(error)
  if (!name) return []

  const directories = isAbsolute(name)
    ? ['']
    : (createRequire(from).resolve.paths(name) ?? [])

  return directories
    .map((directory) => resolve(directory, name))
    .filter((path) => !syncDisk.call('stat', path))
}
