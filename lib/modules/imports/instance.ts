// An `Instance` is one run of one file. Its `state` says whether another import
// may be given that same run. Only the functions of this file change the state.
//
// | state     | meaning                                      | the next import gets |
// | --------- | -------------------------------------------- | -------------------- |
// | `current` | nothing is known to be wrong with it         | this instance        |
// | `changed` | a new run may give another result            | a new instance       |
// | `failed`  | Node.js has cached an error or a wrong value | a new instance       |
//
// An instance starts as `current`, and never becomes `current` again. Between the
// other two, the last mark wins. They only differ for a config whose load is ending.
// If it is `failed`, its error is the result. If it is `changed`, the result is
// discarded, and `config/load-module.ts` tries again, up to three times in all.
//
// | what happened                                      | function                | to        |
// | -------------------------------------------------- | ----------------------- | --------- |
// | its file, or what decides its imports, has changed | `markFileChanged`       | `changed` |
// | the host had not finished loading the config       | `markHostStillLoading`  | `changed` |
// | the config got an import that has to run again     | `markResultOutdated`    | `changed` |
// | Node.js linked it to an old instance of an import  | `markLinkedToOldImport` | `failed`  |
// | it threw, or was cut short by another's error      | `markLoadFailed`        | `failed`  |
//
// The state is about the instance alone. `graph.ts` also replaces a `current`
// instance if it imports one that is not.
//
// The state does not decide whether a config is loaded at all. `run.ts` keeps giving
// its last result until `haveChanged` in `snapshots.ts` finds a change on the disk.

import {sharedState} from '../state.js'
import type {Snapshot} from './snapshots.js'

type InstanceState = 'changed' | 'current' | 'failed'

export interface Instance {
  readonly file: Snapshot
  /** The number in its URL, or 0 for the plain URL, which has no query. */
  readonly version: number
  /** The number of the load that created it. Each load takes one from `nextVersion`. */
  readonly createdBy: number
  readonly imports: Set<Instance>
  /** The paths that it tried to import, and that did not exist. */
  readonly missing: Set<string>
  /** The paths that it imported through a symlink, with their real paths. */
  readonly links: Map<string, string>
  /** The fields of `package.json` files that decided its imports. */
  readonly manifests: Array<Snapshot>
  readonly state: InstanceState
  /** The value of `lastVersion` when its file was last compared with the disk. */
  checkedAt: number
}

export function createInstance(
  file: Snapshot,
  version: number,
  createdBy: number
): Instance {
  return {
    file,
    version,
    createdBy,
    imports: new Set(),
    missing: new Set(),
    links: new Map(),
    manifests: [],
    state: 'current',
    checkedAt: sharedState().lastVersion
  }
}

export function markFileChanged(instance: Instance): void {
  setState(instance, 'changed')
}

export function markHostStillLoading(config: Instance): void {
  setState(config, 'changed')
}

export function markResultOutdated(config: Instance): void {
  setState(config, 'changed')
}

export function markLinkedToOldImport(instance: Instance): void {
  setState(instance, 'failed')
}

export function markLoadFailed(instance: Instance): void {
  setState(instance, 'failed')
}

function setState(instance: {state: InstanceState}, to: InstanceState): void {
  instance.state = to
}

/** An instance, and all that it imports at any depth. */
export function reachableFrom(instance: Instance): Set<Instance> {
  const reached = new Set([instance])

  for (const {imports} of reached) {
    for (const each of imports) reached.add(each)
  }

  return reached
}
