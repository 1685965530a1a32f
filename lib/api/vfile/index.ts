import type {VFile} from 'vfile'
import {toPromise} from '../../async/task.js'
import {walkDown} from '../../walk/down.js'
import type {Hit} from '../../walk/hit.js'
import {searchAsync, searchSync} from '../../walk/search.js'
import {walkUp} from '../../walk/up.js'
import {invalid, isNil} from '../arguments.js'
import {toFile} from './file.js'
import {toPlan} from './plan.js'
import type {Direction} from './plan.js'
import type {DownFrom, Find, From, Test} from './types.js'

/** How many results a search gives, and in what form. */
interface Amount<Result> {
  limit: number
  pick(hits: ReadonlyArray<Hit>, cwd: string): Result
}

const first: Amount<VFile | undefined> = {
  limit: 1,
  pick: ([hit], cwd) => hit && toFile(hit, cwd)
}

const every: Amount<Array<VFile>> = {
  limit: Infinity,
  pick: (hits, cwd) => hits.map((hit) => toFile(hit, cwd))
}

const walks = {down: walkDown, up: walkUp}

/**
 * Find the nearest match, walking up.
 *
 * @example
 * const file = await findUp('package.json', import.meta.url)
 */
export const findUp: Find<VFile | undefined> = toFind('up', first)

/**
 * Find all matches, walking up; the nearest comes first.
 *
 * @example
 * const files = await findUpAll('.md', {boundary: '.git'})
 */
export const findUpAll: Find<Array<VFile>> = toFind('up', every)

/**
 * Find the first match, walking down.
 *
 * @example
 * const file = await findDown(/^licen[cs]e/i)
 */
export const findDown: Find<VFile | undefined, DownFrom> = toFind('down', first)

/**
 * Find all matches, walking down.
 *
 * @example
 * const files = await findDownAll('.md', {from: 'docs', read: true})
 */
export const findDownAll: Find<Array<VFile>, DownFrom> = toFind('down', every)

/** `findUp`, under the name that vfile-find-up 1 gives it. */
export const one: Find<VFile | undefined> = findUp

/** `findUpAll`, under the name that vfile-find-up 1 gives it. */
export const all: Find<Array<VFile>> = findUpAll

/** Find the nearest match, walking up, synchronously. */
export function findUpSync(test: Test, from?: From): VFile | undefined {
  return findSync('up', first, test, from)
}

/** Find all matches, walking up, synchronously; the nearest comes first. */
export function findUpAllSync(test: Test, from?: From): Array<VFile> {
  return findSync('up', every, test, from)
}

/** Find the first match, walking down, synchronously. */
export function findDownSync(test: Test, from?: DownFrom): VFile | undefined {
  return findSync('down', first, test, from)
}

/** Find all matches, walking down, synchronously. */
export function findDownAllSync(test: Test, from?: DownFrom): Array<VFile> {
  return findSync('down', every, test, from)
}

function findSync<Result>(
  direction: Direction,
  {limit, pick}: Amount<Result>,
  test: Test,
  from: unknown
): Result {
  const plan = toPlan(direction, test, from, limit)
  return pick(searchSync(walks[direction], plan).hits, plan.cwd)
}

function toFind<Result>(
  direction: Direction,
  {limit, pick}: Amount<Result>
): Find<Result, unknown> {
  function search(test: Test, from: unknown): Promise<Result> {
    return toPromise(() => {
      const plan = toPlan(direction, test, from, limit)
      // Only this is held, not the plan, while a shared search is waited for.
      const {cwd} = plan
      return searchAsync(walks[direction], plan).then(({hits}) =>
        pick(hits, cwd)
      )
    })
  }

  return function (test: Test, second?: unknown, third?: unknown): unknown {
    const short = typeof second === 'function' && isNil(third)
    const from = short ? undefined : second
    const callback = short ? second : third

    if (isNil(callback)) return search(test, from)

    if (typeof callback !== 'function') {
      return Promise.reject(invalid('callback', 'a function', callback))
    }

    search(test, from).then(
      (result) => callback(undefined, result),
      // A falsy error would read as success.
      (cause) => callback(cause || new Error('The search failed', {cause}))
    )
    return undefined
  } as Find<Result, unknown>
}
