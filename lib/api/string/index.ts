import {walkDown} from '../../walk/down.js'
import {run} from '../../async/task.js'
import {allExist} from '../../fs/exists.js'
import {asyncDisk, syncDisk} from '../../fs/system.js'
import {searchAsync, searchSync} from '../../walk/search.js'
import {walkUp} from '../../walk/up.js'
import {isUrl, toPath} from '../arguments.js'
import type {Place} from '../types.js'
import {planDown, planUp, planUpMultiple} from './plan.js'
import type {
  FindDownOptions,
  LooseMatch,
  Matcher,
  Names,
  Options
} from './types.js'

export {findUpStop} from './types.js'
export type {FindDownOptions, Match, Options} from './types.js'

/**
 * Find the nearest match, walking up.
 *
 * @example
 * await findUp(['.toolrc', '.toolrc.json'], {boundary: '.git'})
 */
export async function findUp(
  name: Matcher<LooseMatch | PromiseLike<LooseMatch>> | Names,
  options?: Options
): Promise<string | undefined> {
  return (await searchAsync(walkUp, planUp(name, options))).hits[0]?.path
}

/** Find the nearest match, walking up, synchronously. */
export function findUpSync(
  name: Matcher<LooseMatch> | Names,
  options?: Options
): string | undefined {
  return searchSync(walkUp, planUp(name, options)).hits[0]?.path
}

/**
 * Find the first match of each directory, walking up.
 *
 * @example
 * await findUpMultiple('package.json')
 */
export async function findUpMultiple(
  name: Matcher<LooseMatch | PromiseLike<LooseMatch>> | Names,
  options?: Options
): Promise<Array<string>> {
  const {hits} = await searchAsync(walkUp, planUpMultiple(name, options))
  return hits.map((hit) => hit.path)
}

/** Find the first match of each directory, walking up, synchronously. */
export function findUpMultipleSync(
  name: Matcher<LooseMatch> | Names,
  options?: Options
): Array<string> {
  const {hits} = searchSync(walkUp, planUpMultiple(name, options))
  return hits.map((hit) => hit.path)
}

/**
 * Find the first match, walking down.
 *
 * @example
 * await findDown('package.json', {cwd: 'packages', depth: 2})
 */
export async function findDown(
  name: Names,
  options?: FindDownOptions
): Promise<string | undefined> {
  return (await searchAsync(walkDown, planDown(name, options))).hits[0]?.path
}

/** Find the first match, walking down, synchronously. */
export function findDownSync(
  name: Names,
  options?: FindDownOptions
): string | undefined {
  return searchSync(walkDown, planDown(name, options)).hits[0]?.path
}

/** Whether a path exists. A link counts when its target does. */
export async function pathExists(path: Place): Promise<boolean> {
  return hasPath(leniently(path))
}

/** Whether a path exists, synchronously. */
export function pathExistsSync(path: Place): boolean {
  return hasPathSync(leniently(path))
}

/** Whether a path exists, or all of an array of paths do. */
export async function hasPath(
  paths: Place | ReadonlyArray<Place>
): Promise<boolean> {
  return run(allExist(asyncDisk, toPaths(paths)))
}

/** Whether a path exists, or all of an array of paths do, synchronously. */
export function hasPathSync(paths: Place | ReadonlyArray<Place>): boolean {
  return run(allExist(syncDisk, toPaths(paths))) as boolean
}

function toPaths(paths: Place | ReadonlyArray<Place>): Array<string> {
  return [paths].flat().map((path) => toPath('path', path))
}

/** find-up 7 takes a buffer too, and says `false` of all that is no path. */
function leniently(path: unknown): Place {
  if (Buffer.isBuffer(path)) return String(path)
  return typeof path === 'string' || isUrl(path) ? path : ''
}
