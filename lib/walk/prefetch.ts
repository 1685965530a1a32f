// An async downward walk lists directories before it gets to them, so that the
// calls run in parallel. This decides how many.

import type {Awaitable} from '../async/task.js'
import type {Disk, Result} from '../fs/disk.js'

export interface Prefetchable {
  readonly path: string
  /** Whether the call for `listing` has been started. */
  requested: boolean
  listing: Awaitable<Result<'list'>>
}

// The most listings in flight. Every other disk call of the process queues
// behind them in the thread pool, so the limit is low unless the disk is fast.
const slowDiskLimit = 32
const fastDiskLimit = 128
const fastMsPerDirectory = 0.1

/**
 * Returns a function to call before each visit, with the pending directories.
 * It always requests the listing of the last one, which is visited next.
 */
export function createPrefetcher(
  disk: Disk
): (stack: ReadonlyArray<Prefetchable>) => void {
  const startTime = Date.now()
  let visits = 0
  let requests = 0
  let limit = disk.sync ? 1 : slowDiskLimit

  return function (stack) {
    // At most two requests for each visit, so that a search that ends early
    // has not wasted more listings than it used.
    const maxRequests = 2 * visits++

    // Request listings in batches, because waking a pool thread for each call
    // takes longer than the call. The next batch is not due while the next
    // `limit / 2` directories have all been requested.
    const lookahead = stack.length - 1 - Math.floor(limit / 2)
    const hasEnoughRequested =
      stack.at(-1)?.requested && stack[Math.max(lookahead, 0)]?.requested
    if (hasEnoughRequested) return

    if (!disk.sync) {
      const isFast = Date.now() - startTime < visits * fastMsPerDirectory
      limit = isFast ? fastDiskLimit : slowDiskLimit
    }

    const last = Math.max(stack.length - limit, 0)

    for (
      let at = stack.length - 1;
      at >= last && requests < maxRequests;
      at--
    ) {
      const directory = stack[at] as Prefetchable
      if (directory.requested) continue
      directory.requested = true
      directory.listing = disk.call('list', directory.path)
      requests++
    }
  }
}
