// The results of running one config. They are kept, so that it need not run again.

import type {Imports} from './imports/snapshots.js'
import type {Loaded} from './require-or-import.js'
import type {Failure} from './retry.js'
import {sharedState} from './state.js'

interface Success extends Loaded {
  readonly status: 'loaded'
  readonly text: string
  readonly imports: Imports
  readonly config: unknown
  /** Whether the module exports a promise, of which `config` is the value. */
  readonly isAsync: boolean
}

/** `'must-rerun'`: the config's instance was `changed` when its load ended. */
export type Outcome = Failure | Success | {readonly status: 'must-rerun'}

/** What the process knows about one module. */
export interface History {
  success?: Success
  /** The last failure of each kind of method. A module may fail for one kind only. */
  readonly failures: {async?: Failure | undefined; sync?: Failure | undefined}
  /** The run in progress. */
  pending?: {text: string; outcome: Promise<Outcome>} | undefined
  /** See `LoadRequest`. */
  readonly earlierRequireResults: WeakSet<object>
}

export function historyOf(path: string): History {
  const {histories} = sharedState()
  const history = histories.get(path) ?? {
    failures: {},
    earlierRequireResults: new WeakSet()
  }
  histories.set(path, history)
  return history
}
