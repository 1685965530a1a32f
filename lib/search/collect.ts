import type {Kind} from '../disk/disk.js'
import {wait} from '../disk/task.js'
import type {Task} from '../disk/task.js'
import type {EntryType} from './options.js'
import type {Hit, Search} from './plan.js'

/** Keep a path that passed the test, if it passes the options too. */
export function* collect(search: Search, hit: Hit): Task<boolean> {
  const {disk, plan} = search
  const {allowSymlinks = true, load, repeats, type} = plan
  if (search.taken?.has(hit.path)) return false

  if (hit.kind === 'link') {
    if (!allowSymlinks) return false
    const target = type ? yield* wait(disk.ask('stat', hit.path)) : hit.kind
    if (!target) return false
    hit.kind = target
  }

  if (type && !fits(hit.kind, type)) return false
  if (load && !(yield* load(hit, disk))) return false

  search.hits.push(hit)

  // Nested names can lead to one path from two directories.
  if (!repeats && !isFull(search)) (search.taken ??= new Set()).add(hit.path)
  return true
}

export function isFull(search: Search): boolean {
  return search.hits.length >= search.plan.limit
}

function fits(kind: Kind, type: EntryType): boolean {
  return type === 'both' ? kind !== 'other' : kind === type
}
