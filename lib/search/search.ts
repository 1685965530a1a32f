import {asyncDisk, syncDisk} from '../disk/system.js'
import {runAsync, runSync} from '../disk/task.js'
import type {Disk} from '../disk/disk.js'
import type {Awaitable, Task} from '../disk/task.js'
import type {Ending, Hit, Plan, Search, Walk} from './plan.js'

export interface Outcome {
  readonly hits: ReadonlyArray<Hit>
  readonly ending: Ending
}

export function searchSync(
  walk: Walk,
  plan: Plan,
  disk: Disk = syncDisk
): Outcome {
  return runSync(search(walk, plan, disk), plan.signal)
}

export function searchAsync(walk: Walk, plan: Plan): Awaitable<Outcome> {
  return runAsync(search(walk, plan, asyncDisk), plan.signal)
}

function* search(walk: Walk, plan: Plan, disk: Disk): Task<Outcome> {
  const state: Search = {plan, disk, hits: []}
  const ending = plan.limit === 0 ? 'limit' : yield* walk(state)
  // An abort from within the caller's last function still counts.
  plan.signal?.throwIfAborted()
  return {hits: state.hits, ending}
}
