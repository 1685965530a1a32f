import {allExist} from '../../fs/exists.js'
import {asyncDisk, syncDisk} from '../../fs/system.js'
import {run} from '../../fs/task.js'
import {searchDown} from '../../search/down.js'
import type {Answer} from '../../search/plan.js'
import {searchUp} from '../../search/up.js'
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
  return firstPath(await searchUp(planUp(name, options), asyncDisk))
}

/** Find the nearest match, walking up, synchronously. */
export function findUpSync(
  name: Matcher<LooseMatch> | Names,
  options?: Options
): string | undefined {
  return firstPath(searchUp(planUp(name, options), syncDisk) as Answer)
}

/**
 * Find the first match in each directory, walking up.
 *
 * @example
 * await findUpMultiple('package.json')
 */
export async function findUpMultiple(
  name: Matcher<LooseMatch | PromiseLike<LooseMatch>> | Names,
  options?: Options
): Promise<Array<string>> {
  return allPaths(await searchUp(planUpMultiple(name, options), asyncDisk))
}

/** Find the first match in each directory, walking up, synchronously. */
export function findUpMultipleSync(
  name: Matcher<LooseMatch> | Names,
  options?: Options
): Array<string> {
  return allPaths(searchUp(planUpMultiple(name, options), syncDisk) as Answer)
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
  return firstPath(await searchDown(planDown(name, options), asyncDisk))
}

/** Find the first match, walking down, synchronously. */
export function findDownSync(
  name: Names,
  options?: FindDownOptions
): string | undefined {
  return firstPath(searchDown(planDown(name, options), syncDisk) as Answer)
}

/** Whether a path exists. A symlink counts if its target exists. */
export async function pathExists(path: Place): Promise<boolean> {
  return hasPath(toLenientPlace(path))
}

/** Whether a path exists, synchronously. */
export function pathExistsSync(path: Place): boolean {
  return hasPathSync(toLenientPlace(path))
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

function firstPath({hits}: Answer): string | undefined {
  return hits[0]?.path
}

function allPaths({hits}: Answer): Array<string> {
  return hits.map((hit) => hit.path)
}

function toPaths(paths: Place | ReadonlyArray<Place>): Array<string> {
  return [paths].flat().map((path) => toPath('path', path))
}

/** find-up 7 also accepts a buffer, and returns `false` for anything that is not a path. */
function toLenientPlace(path: unknown): Place {
  if (Buffer.isBuffer(path)) return String(path)
  return typeof path === 'string' || isUrl(path) ? path : ''
}
