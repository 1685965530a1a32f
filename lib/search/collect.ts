import {readsPerSearch} from '../disk/open-files.js'
import {ignore, isPending, run, wait} from '../disk/task.js'
import type {Awaitable, Task} from '../disk/task.js'
import type {Hit} from './hit.js'
import type {Search} from './plan.js'

/** Keep a path that passed the test, if it passes the options too. */
export function* collect(search: Search, hit: Hit): Task<boolean> {
  const {disk, plan} = search
  const {allowSymlinks = true, load, loadLast, type} = plan

  if (hit.kind === 'link') {
    if (!allowSymlinks) return false
    const target = type ? yield* wait(disk.ask('stat', hit.path)) : hit.kind
    if (!target) return false
    hit.kind = target
  }

  if (load && !loadLast && isWanted(search, hit)) {
    if (!(yield* load(hit, disk))) return false
  }

  return keep(search, hit)
}

/** Whether `keep` does all that `collect` would, which saves making a task. */
export function isReady({plan}: Search, hit: Hit): boolean {
  return hit.kind !== 'link' && (!plan.load || plan.loadLast === true)
}

export function keep(search: Search, hit: Hit): boolean {
  if (!isWanted(search, hit)) return false
  search.hits.push(hit)

  // Nested names can lead to one path from two directories.
  if (!search.plan.repeats && !isFull(search)) {
    search.taken ??= new Set()
    search.taken.add(hit.path)
  }

  return true
}

/** The hits that `load` keeps. The first failure in their order is the one thrown. */
export function* loadAll({disk, hits, plan}: Search): Task<Array<Hit>> {
  const {load, loadLast, signal} = plan
  if (!load || !loadLast) return hits

  const width = disk.sync ? 1 : readsPerSearch
  const waiting = hits.values()
  const underWay: Array<Awaitable<boolean>> = []
  const kept: Array<Hit> = []

  for (const hit of hits) {
    for (const next of waiting) {
      const answer = run(load(next, disk), signal)
      if (isPending(answer)) answer.catch(ignore)
      if (underWay.push(answer) === width) break
    }

    if (yield* wait(underWay.shift())) kept.push(hit)
  }

  return kept
}

export function isFull(search: Search): boolean {
  return search.hits.length >= search.plan.limit
}

function isWanted({plan: {type}, taken}: Search, {kind, path}: Hit): boolean {
  if (taken?.has(path)) return false
  return !type || (type === 'both' ? kind !== 'other' : kind === type)
}
