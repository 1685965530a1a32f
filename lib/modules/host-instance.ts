// The host, which is the rest of the program, may import a config too. Both get the
// same instance where they can. This decides when a look-up needs one of its own.

import Module from 'node:module'
import {noop} from '../fs/task.js'
import {StillEvaluatingError} from './errors.js'
import type {Instance} from './imports/instance.js'
import {isBeingLoaded} from './imports/track.js'
import {importsItself} from './imports/without-hooks.js'
import {loadAsync} from './require-or-import.js'
import type {LoadRequest, Loaded, ModuleSource} from './require-or-import.js'
import {
  isMainModule,
  isNode,
  isOlderThanProcess,
  requireCache
} from './runtime.js'
import {isEsModule} from './scan-source.js'

/** How long a look-up waits for a config that is the script of the process. */
const maxWaitMs = 5000

/** The loads of this bundle that may be stuck. They share one listener on `process`. */
const waitingForHost = new Set<() => void>()

/** Whether to reuse the instance `known` or, if there is none, the one at the plain URL. */
export function canReuseInstance(
  {path, stats, text}: ModuleSource,
  known: Instance | undefined
): boolean {
  // `require` cannot wait for a module that is still loading.
  const isLoading =
    (requireCache()[path]?.loaded === false && !isEsModule(path, text)) ||
    (known && isBeingLoaded(known))
  if (isLoading || !isNode()) return false
  if (known?.version || isOlderThanProcess(stats)) return true

  // Without hooks, an import of the config by one of its own imports gets the plain URL.
  return !known && !('registerHooks' in Module) && importsItself(path)
}

/**
 * As `loadAsync`, but it does not wait forever for the host's instance. That one may be
 * stopped at a top-level `await` for this very look-up, as in `node tool.config.mjs`.
 * Node.js does not report that, so this gives up once the process has nothing left to do.
 */
export async function loadUnlessStuck(request: LoadRequest): Promise<Loaded> {
  const {path, text} = request.source
  if (request.version > 0 || !/\bawait\b/.test(text)) return loadAsync(request)

  let giveUp: () => void = noop
  const stuck = new Promise<never>((_, reject) => {
    giveUp = () => reject(new StillEvaluatingError())
  })
  // A script that has started a server or a watcher never runs out of work.
  const timer = isMainModule(path) ? setTimeout(giveUp, maxWaitMs) : undefined
  if (waitingForHost.size === 0) process.on('beforeExit', giveUpAll)
  waitingForHost.add(giveUp)

  try {
    return await Promise.race([loadAsync(request), stuck])
  } finally {
    clearTimeout(timer)
    waitingForHost.delete(giveUp)
    if (waitingForHost.size === 0) process.off('beforeExit', giveUpAll)
  }
}

function giveUpAll(): void {
  for (const giveUp of waitingForHost) giveUp()
}
