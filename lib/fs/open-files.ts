// Open files are the one thing that searches have to share, as their limit is
// that of the process. No other disk call ever waits for another search.

import {abortable} from '../async/abort.js'
import type {Awaitable} from '../async/task.js'

/** The most reads of one search: it cannot take all places for itself. */
export const readsPerSearch = 16

let free = 20
// First come, first served. Two stacks, as `shift` is slow on a long array.
let arrived: Array<() => void> = []
let next: Array<() => void> = []

/** Call `read` when it is its turn. An abort gives up the place at once. */
export async function withOpenFile<Result>(
  read: () => Awaitable<Result>,
  signal: AbortSignal | undefined
): Promise<Result> {
  if (free > 0) free--
  else await new Promise<void>((resolve) => arrived.push(resolve))

  try {
    signal?.throwIfAborted()
    return await abortable(Promise.resolve(read()), signal)
  } finally {
    if (next.length === 0) [next, arrived] = [arrived.reverse(), next]
    const admit = next.pop()
    if (admit) admit()
    else free++
  }
}
