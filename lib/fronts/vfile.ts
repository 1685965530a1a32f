import type {VFile} from 'vfile'
import {walkDown} from '../search/down.js'
import {searchAsync, searchSync} from '../search/search.js'
import {walkUp} from '../search/up.js'
import {invalid, isNil} from './arguments.js'
import {toPlan} from './vfile-plan.js'
import type {Find, From, Test} from './vfile-types.js'

/**
 * Find the nearest match, walking up.
 *
 * @example
 * const file = await findUp('package.json', import.meta.url)
 */
export const findUp: Find<VFile | undefined> = withCallback(
  async (test, from) => (await find('up', test, from, 1))[0]
)

/**
 * Find all matches, walking up; the nearest comes first.
 *
 * @example
 * const files = await findUpAll('.md', {boundary: '.git'})
 */
export const findUpAll: Find<Array<VFile>> = withCallback((test, from) =>
  find('up', test, from, Infinity)
)

/**
 * Find the first match, walking down.
 *
 * @example
 * const file = await findDown(/^licen[cs]e/i)
 */
export const findDown: Find<VFile | undefined> = withCallback(
  async (test, from) => (await find('down', test, from, 1))[0]
)

/**
 * Find all matches, walking down.
 *
 * @example
 * const files = await findDownAll('.md', {from: 'docs', read: true})
 */
export const findDownAll: Find<Array<VFile>> = withCallback((test, from) =>
  find('down', test, from, Infinity)
)

/** `findUp`, under the name that vfile-find-up 1 gives it. */
export const one: Find<VFile | undefined> = findUp

/** `findUpAll`, under the name that vfile-find-up 1 gives it. */
export const all: Find<Array<VFile>> = findUpAll

/** Find the nearest match, walking up, synchronously. */
export function findUpSync(test: Test, from?: From): VFile | undefined {
  return findSync('up', test, from, 1)[0]
}

/** Find all matches, walking up, synchronously; the nearest comes first. */
export function findUpAllSync(test: Test, from?: From): Array<VFile> {
  return findSync('up', test, from, Infinity)
}

/** Find the first match, walking down, synchronously. */
export function findDownSync(test: Test, from?: From): VFile | undefined {
  return findSync('down', test, from, 1)[0]
}

/** Find all matches, walking down, synchronously. */
export function findDownAllSync(test: Test, from?: From): Array<VFile> {
  return findSync('down', test, from, Infinity)
}

const walks = {down: walkDown, up: walkUp}

async function find(...asked: Parameters<typeof toPlan>): Promise<VFile[]> {
  const plan = toPlan(...asked)
  return (await searchAsync(walks[asked[0]], plan)).hits.map(plan.toFile)
}

function findSync(...asked: Parameters<typeof toPlan>): Array<VFile> {
  const plan = toPlan(...asked)
  return searchSync(walks[asked[0]], plan).hits.map(plan.toFile)
}

function withCallback<Result>(
  search: (test: Test, from: From) => Promise<Result>
): Find<Result> {
  return function (test: Test, second?: unknown, third?: unknown): unknown {
    const short = typeof second === 'function' && isNil(third)
    const from = (short ? undefined : second) as From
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
  } as Find<Result>
}
