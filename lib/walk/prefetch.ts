// How far a downward walk lists ahead of the directory that it is in.

import type {Result, Disk} from '../fs/disk.js'
import type {Awaitable} from '../async/task.js'

export interface Directory {
  readonly path: string
  asked: boolean
  listing: Awaitable<Result<'list'>>
}

// The most listings under way. All other disk calls of the process queue behind
// them, so they are few unless each takes less than `quick` milliseconds.
const few = 32
const many = 128
const quick = 0.1

/**
 * Call the result before each visit, with the directories that wait, the next
 * one last. That one has its listing asked for then.
 */
export function createListAhead(
  disk: Disk
): (stack: ReadonlyArray<Directory>) => void {
  const begin = Date.now()
  let visits = 0
  let listings = 0
  let width = disk.sync ? 1 : few

  return function (stack) {
    // A search that ends early has wasted no more listings than it used.
    const allowed = 2 * visits++

    // In bursts, as to wake a thread for each call takes longer than the call.
    const halfway = stack[Math.max(stack.length - 1 - (width >> 1), 0)]
    if (halfway?.asked && stack.at(-1)?.asked) return
    if (!disk.sync) width = Date.now() - begin < visits * quick ? many : few

    const last = Math.max(stack.length - width, 0)

    for (let at = stack.length - 1; at >= last && listings < allowed; at--) {
      const directory = stack[at] as Directory
      if (directory.asked) continue
      directory.asked = true
      directory.listing = disk.call('list', directory.path)
      listings++
    }
  }
}
