// The host, which is the rest of the program, may import a config too. Both get the
// same instance where they can. This decides when a look-up needs one of its own.

import Module from 'node:module'
import {StillEvaluatingError} from './errors.js'
import type {Instance} from './imports/instance.js'
import {isBeingLoaded} from './imports/track.js'
import {importsItself} from './imports/without-hooks.js'
import {hasCachedEsModule} from './node-internals.js'
import {loadAsync} from './require-or-import.js'
import type {LoadRequest, Loaded, ModuleSource} from './require-or-import.js'
import {
  isMainModule,
  isNode,
  isOlderThanProcess,
  requireCache
} from './runtime.js'
import {isEsModule} from './scan-source.js'

/** How long a look-up waits for a config that the host has started to evaluate. */
const maxWaitMs = 1000

/** Whether a config can be the instance `known`, or else the one at the plain URL. */
export function canReuseInstance(
  {path, stats, text}: ModuleSource,
  known: Instance | undefined
): boolean {
  // `require` cannot wait for a module that is still loading.
  const isLoading =
    (requireCache()[path]?.loaded === false && !isEsModule(path, text)) ||
    (known && isBeingLoaded(known))
  if (isLoading || !isNode()) return false
  if (known?.version) return true

  if (isOlderThanProcess(stats)) return true

  // Without hooks, an import of the config by one of its own imports gets the plain URL.
  return !known && !('registerHooks' in Module) && importsItself(path)
}

/**
 * As `loadAsync`, but it does not wait forever for the host's instance. That one may be
 * stopped at a top-level `await` for this very look-up, as in `node tool.config.mjs`.
 * Node.js does not tell whether a module has finished, so this needs a time limit.
 */
export function loadUnlessStuck(request: LoadRequest): Promise<Loaded> {
  const {path, text} = request.source
  const mayBeStuck =
    request.version === 0 &&
    /\bawait\b/.test(text) &&
    isEsModule(path, text) &&
    (isMainModule(path) || hasCachedEsModule(path))
  if (!mayBeStuck) return loadAsync(request)

  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new StillEvaluatingError()),
      maxWaitMs
    )
    loadAsync(request)
      .finally(() => clearTimeout(timer))
      .then(resolve, reject)
  })
}
