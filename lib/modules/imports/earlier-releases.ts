// Sharing a process with releases 0.3 and 0.4, which each have a graph of their own.
// All three use the same module caches of Node.js, which causes two problems:
//
// - A release that meets a file for the first time takes what Node.js has cached.
//   Another release may have loaded that before an edit. So before a release creates
//   its first instance of a file, it is told what the other knows. It gets a copy of
//   the other's instance or, if that may be old, a placeholder that is `changed`.
// - A release that loads an edited file replaces the entry in `require.cache`. If the
//   edit is undone, another release would take that entry for its own. So a new
//   instance marks those of the other releases as changed, if their text differs.

import {run} from '../../async/task.js'
import {syncDisk} from '../../fs/system.js'
import {toText} from '../source.js'
import {sharedState} from '../state.js'
import {createInstance, markFileChanged, reachableFrom} from './instance.js'
import type {Instance} from './instance.js'
import {haveChanged} from './snapshots.js'

/** By real path. In the map of 0.3, an instance has no `links` and no `manifests`. */
type Instances = Map<string, Instance>

/** Give this release an instance of a file that only an earlier one has loaded. */
export function copyFromEarlierReleases(path: string, load: number): void {
  const {instancesOfEarlierReleases, instances} = sharedState()

  for (const from of instancesOfEarlierReleases) {
    const instance = getWithoutCopying(from, path)
    if (!instance || instances.has(path)) continue

    if (mayBeOld(instance)) instances.set(path, createOutdatedPlaceholder(path))
    // From 0.3, a copy would lack symlinks and manifests. `collect.ts` finds those.
    else if (instance.links) copyInto(instances, instance, load)
  }
}

/** Tell the earlier releases that this one is about to run a file. */
export function announceToEarlierReleases(created: Instance): void {
  for (const instances of sharedState().instancesOfEarlierReleases) {
    markIfDifferent(instances, created)
  }
}

/**
 * The earlier releases cannot be changed to call the two functions above. So this
 * wraps `get` and `set` of their maps, which they call at the same moments.
 */
export function connectEarlierReleases(): void {
  const state = sharedState()
  if (state.hasConnectedEarlierReleases) return
  state.hasConnectedEarlierReleases = true

  for (const theirs of state.instancesOfEarlierReleases) {
    const get = theirs.get.bind(theirs)
    const set = theirs.set.bind(theirs)

    theirs.get = (path) => {
      const ours = theirs.has(path) ? undefined : state.instances.get(path)
      if (ours && mayBeOld(ours)) set(path, createOutdatedPlaceholder(path))
      else if (ours) copyInto(theirs, ours, 0)
      return get(path)
    }

    theirs.set = (path, instance) => {
      markIfDifferent(state.instances, instance)
      return set(path, instance)
    }
  }
}

/**
 * Whether the plain URL of this instance's file may give another value than a new run.
 * A copy takes `manifests` along, so the release that gets it checks those itself.
 */
function mayBeOld(instance: Instance): boolean {
  return [...reachableFrom(instance)].some(
    ({file, links = [], missing, state, version}) =>
      version > 0 ||
      state !== 'current' ||
      run(
        haveChanged(syncDisk, {
          // A copy, because `haveChanged` updates it.
          files: [{...file, isSettled: false}],
          links: [...links],
          missing: [...missing]
        })
      )
  )
}

/** An instance that only serves to give the next import of a file a new URL. */
function createOutdatedPlaceholder(path: string): Instance {
  const file = {path, bytes: undefined, stats: undefined, isSettled: false}
  const instance = createInstance(file, 0, 0)
  markFileChanged(instance)
  return instance
}

/** Copy an instance with its imports, except for the files that are known already. */
function copyInto(
  instances: Instances,
  from: Instance,
  load: number
): Instance {
  const {file, imports, links, manifests, missing} = from
  if (instances.has(file.path)) return instances.get(file.path) as Instance

  const copy: Instance = {
    ...createInstance({...file}, 0, load),
    links: new Map(links),
    manifests: manifests.map((each) => ({...each})),
    missing: new Set(missing),
    // Each release counts by itself.
    checkedAt: -1
  }

  instances.set(file.path, copy)
  for (const each of imports) copy.imports.add(copyInto(instances, each, load))
  return copy
}

/** After `connectEarlierReleases`, a plain `get` adds a copy if the map has no entry. */
function getWithoutCopying(
  instances: Instances,
  path: string
): Instance | undefined {
  return instances.has(path) ? instances.get(path) : undefined
}

function markIfDifferent(instances: Instances, {file}: Instance): void {
  const other = getWithoutCopying(instances, file.path)

  if (other && toText(other.file.bytes) !== toText(file.bytes)) {
    markFileChanged(other)
  }
}
