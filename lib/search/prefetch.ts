// An async downward walk lists directories before it gets to them, so that the
// calls run in parallel. This decides how many.

import type {Disk, Result} from '../fs/disk.js'
import type {Awaitable} from '../fs/task.js'

export interface Prefetchable {
  readonly path: string
  /** Whether the call for `listing` has been started. */
  requested: boolean
  listing: Awaitable<Result<'list'>>
}

/**
 * How many directories ahead listings are requested. Every other disk call of the
 * process queues behind them in the thread pool. With 64, a walk takes a tenth longer.
 */
const asyncWindow = 96

/**
 * Returns a function to call before each visit, with the pending directories.
 * It always requests the listing of the last one, which is visited next.
 */
export function createPrefetcher(
  disk: Disk
): (stack: ReadonlyArray<Prefetchable>) => void {
  const window = disk.sync ? 1 : asyncWindow
  let visits = 0
  let requests = 0

  return function (stack) {
    // At most two requests for each visit, so that a search that ends early
    // has not wasted more listings than it used.
    const maxRequests = 2 * visits++
    const end = Math.max(stack.length - window, 0)
    const middle = Math.max(stack.length - Math.ceil(window / 2), 0)

    // Wait until half of the window is used up, and then request a batch.
    // Waking a pool thread for each call takes longer than the call.
    if (stack.at(-1)?.requested && stack[middle]?.requested) return

    for (let at = stack.length - 1; at >= end && requests < maxRequests; at--) {
      const directory = stack[at] as Prefetchable
      if (directory.requested) continue
      directory.requested = true
      directory.listing = disk.call('list', directory.path)
      requests++
    }
  }
}
