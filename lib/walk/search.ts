import {cachedDisk} from '../cache/cached-disk.js'
import type {CacheKey} from '../cache/path-cache.js'
import type {Disk} from '../fs/disk.js'
import {asyncDisk, syncDisk} from '../fs/system.js'
import {run} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import type {Hit} from './hit.js'
import type {Ending, Plan, Search, Walk} from './plan.js'

/** May be shared between searches. */
export interface Outcome {
  readonly hits: ReadonlyArray<Hit>
  readonly ending: Ending
}

export function searchSync(
  walk: Walk,
  plan: Plan,
  disk: Disk = syncDisk
): Outcome {
  return search(walk, plan, disk) as Outcome
}

export function searchAsync(walk: Walk, plan: Plan): Promise<Outcome> {
  return Promise.resolve(search(walk, plan, asyncDisk))
}

export function search(walk: Walk, plan: Plan, disk: Disk): Awaitable<Outcome> {
  const {memory, signal, start, stopAt = '', cacheKey} = plan
  const own = signal ? {...disk, signal} : disk
  const used = memory ? cachedDisk(own, memory) : own

  if (!memory || !cacheKey || signal || typeof stopAt !== 'string') {
    return run(gather(walk, {plan, disk: used, hits: []}), signal)
  }

  const key = outcomeKey(cacheKey + stopAt)

  const from = (start: string, depth: number): Awaitable<Outcome> =>
    memory.getOrCompute(key, start, disk, () =>
      run(
        gather(walk, {
          plan: {...plan, start},
          disk: used,
          hits: [],
          outcomeFrom: depth < 100 ? (next) => from(next, depth + 1) : undefined
        })
      )
    )

  return from(start, 0)
}

function outcomeKey(name: string): CacheKey<Outcome> {
  return {name, dependsOn: 'anything'}
}

function* gather(walk: Walk, search: Search): Task<Outcome> {
  const {disk, hits, plan} = search
  const ending = plan.limit === 0 ? 'limit' : yield* walk(search)
  return {hits: plan.loadAll ? yield* plan.loadAll(hits, disk) : hits, ending}
}
