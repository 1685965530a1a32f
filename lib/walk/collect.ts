import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Hit} from './hit.js'
import type {Search} from './plan.js'

/** Keep a path that passed the test, if it passes the options too. */
export function* collect(search: Search, hit: Hit): Task<boolean> {
  const {disk, plan} = search
  const {allowSymlinks = true, load, type} = plan

  if (hit.kind === 'link') {
    if (!allowSymlinks) return false
    const target = type ? yield* wait(disk.call('stat', hit.path)) : hit.kind
    if (!target) return false
    hit.kind = target
  }

  if (load && isWanted(search, hit) && !(yield* load(hit, disk))) return false
  return keep(search, hit)
}

/** Whether `keep` does all that `collect` would, which saves making a task. */
export function isReady({plan}: Search, hit: Hit): boolean {
  return hit.kind !== 'link' && !plan.load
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

export function isFull(search: Search): boolean {
  return search.hits.length >= search.plan.limit
}

function isWanted({plan: {type}, taken}: Search, {kind, path}: Hit): boolean {
  if (taken?.has(path)) return false
  return !type || (type === 'both' ? kind !== 'other' : kind === type)
}
