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
    const allowed = 2 * visits++

    // Wait until half of the requested listings are used, and then request a
    // batch. Waking a pool thread for each call takes longer than the call.
    const halfway = stack[Math.max(stack.length - 1 - (limit >> 1), 0)]
    if (halfway?.requested && stack.at(-1)?.requested) return

    if (!disk.sync) {
      const isFast = Date.now() - startTime < visits * fastMsPerDirectory
      limit = isFast ? fastDiskLimit : slowDiskLimit
    }

    const last = Math.max(stack.length - limit, 0)

    for (let at = stack.length - 1; at >= last && requests < allowed; at--) {
      const directory = stack[at] as Prefetchable
      if (directory.requested) continue
      directory.requested = true
      directory.listing = disk.call('list', directory.path)
      requests++
    }
  }
}
