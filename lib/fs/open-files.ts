// A semaphore for reading files. The limit on open files is per process, so all
// searches have to share it. No other disk call waits for another search.

import {abortable} from '../async/abort.js'
import type {Awaitable} from '../async/task.js'

/** The most reads that one search has in flight, which leaves slots for others. */
export const readsPerSearch = 16

let freeSlots = 20
// A first-in, first-out queue made of two stacks: `shift` is slow on a long array.
let incoming: Array<() => void> = []
let outgoing: Array<() => void> = []

/** Call `read` once a slot is free. An abort releases the slot at once. */
export async function withOpenFile<Value>(
  read: () => Awaitable<Value>,
  signal: AbortSignal | undefined
): Promise<Value> {
  if (freeSlots > 0) freeSlots--
  else await new Promise<void>((resolve) => incoming.push(resolve))

  try {
    signal?.throwIfAborted()
    return await abortable(Promise.resolve(read()), signal)
  } finally {
    if (outgoing.length === 0) {
      ;[outgoing, incoming] = [incoming.reverse(), outgoing]
    }

    const resume = outgoing.pop()
    if (resume) resume()
    else freeSlots++
  }
}
