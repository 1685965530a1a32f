// Applying `type`, `allowSymlinks`, `load` and `limit` to the paths that match.

import {isSameFile} from '../fs/stats.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {compose, isAscii} from '../fs/unicode.js'
import type {Decision, Hit, Search} from './plan.js'

/** Add a path that matched to the hits of a search, if the options allow it. */
export function* collect(search: Search, hit: Hit): Task<Decision> {
  const {disk, plan} = search
  const {allowSymlinks = true, load, type} = plan

  if (hit.type === 'link') {
    if (!allowSymlinks) return 'discard'
    const target = type ? yield* wait(disk.call('stat', hit.path)) : hit.type
    if (!target) return 'discard'
    hit.type = target
  }

  if (!isWanted(search, hit)) return 'discard'

  // On macOS, each Unicode form of a name finds the same file.
  const similar = inOtherForm(search, hit)
  if (similar && (yield* isSameFile(disk, similar, hit.path))) return 'discard'

  if (load && (yield* load(hit, disk)) === 'discard') return 'discard'
  add(search, hit)
  return 'keep'
}

/** `collect` without the cost of a task. Returns `false`, and does nothing, if the hit needs disk calls. */
export function collectNow(search: Search, hit: Hit): boolean {
  if (hit.type === 'link' || search.plan.load) return false
  if (inOtherForm(search, hit)) return false
  if (isWanted(search, hit)) add(search, hit)
  return true
}

export function isFull(search: Search): boolean {
  return search.hits.length >= search.plan.limit
}

function isWanted({hitPaths, plan}: Search, {path, type}: Hit): boolean {
  if (hitPaths?.has(path)) return false
  if (plan.type === 'both') return type !== 'other'
  return !plan.type || type === plan.type
}

/** The path of an earlier hit that only differs from this one in its Unicode form. */
function inOtherForm({composedPaths}: Search, {path}: Hit): string | undefined {
  return composedPaths?.get(compose(path))
}

function add(search: Search, hit: Hit): void {
  search.hits.push(hit)

  // With nested names, two directories can lead to the same path.
  if (search.plan.deduplicate !== false && !isFull(search)) {
    search.hitPaths ??= new Set()
    search.hitPaths.add(hit.path)
    if (isAscii(hit.path)) return
    search.composedPaths ??= new Map()
    search.composedPaths.set(compose(hit.path), hit.path)
  }
}
