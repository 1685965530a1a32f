// The three forms of a VFile search: sync, with a promise, and with a callback.

import type {VFile} from 'vfile'
import type {Disk} from '../../fs/disk.js'
import {asyncDisk, syncDisk} from '../../fs/system.js'
import {toPromise} from '../../fs/task.js'
import type {Awaitable} from '../../fs/task.js'
import type {Answer} from '../../search/plan.js'
import type {Find} from '../types/search.js'
import {invalid, isNil} from './arguments.js'
import {toFile} from './search-results.js'

/** Validate the arguments of a search in one direction, and start it. */
export type StartSearch = (
  test: unknown,
  from: unknown,
  maxHits: number,
  disk: Disk
) => {answer: Awaitable<Answer>; cwd: string}

/** Whether a function returns the first match or all of them. */
interface ResultShape<Result> {
  readonly maxHits: number
  toResult(answer: Answer, cwd: string): Result
}

export const firstFile: ResultShape<VFile | undefined> = {
  maxHits: 1,
  toResult: ({hits: [hit]}, cwd) => hit && toFile(hit, cwd)
}

export const allFiles: ResultShape<Array<VFile>> = {
  maxHits: Infinity,
  toResult: ({hits}, cwd) => hits.map((hit) => toFile(hit, cwd))
}

export function findSync<Result>(
  startSearch: StartSearch,
  {maxHits, toResult}: ResultShape<Result>,
  test: unknown,
  from: unknown
): Result {
  const {answer, cwd} = startSearch(test, from, maxHits, syncDisk)
  return toResult(answer as Answer, cwd)
}

/** Create a function that takes an optional callback, or else returns a promise. */
export function createFind<Result>(
  startSearch: StartSearch,
  {maxHits, toResult}: ResultShape<Result>
): Find<Result, unknown> {
  function find(test: unknown, from: unknown): Promise<Result> {
    return toPromise(() => {
      const {answer, cwd} = startSearch(test, from, maxHits, asyncDisk)
      return Promise.resolve(answer).then((value) => toResult(value, cwd))
    })
  }

  return function (test: unknown, second?: unknown, third?: unknown): unknown {
    const omitsFrom = typeof second === 'function' && isNil(third)
    const from = omitsFrom ? undefined : second
    const callback = omitsFrom ? second : third

    if (isNil(callback)) return find(test, from)

    if (typeof callback !== 'function') {
      return Promise.reject(invalid('callback', 'a function', callback))
    }

    find(test, from).then(
      (result) => callback(undefined, result),
      // The callback would take a falsy error for success.
      (cause) => callback(cause || new Error('The search failed', {cause}))
    )
    return undefined
  } as Find<Result, unknown>
}
