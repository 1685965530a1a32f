// Finding the imports that cannot be used again after a config has failed.

import {codeOf} from '../errors.js'
import {clearStatCache, fileNotLinked} from '../node-internals.js'
import {requireCache} from '../runtime.js'
import {isEsModule} from '../scan-source.js'
import {toText} from '../source.js'
import {sharedState} from '../state.js'
import {markLoadFailed, reachableFrom} from './instance.js'
import type {Instance} from './instance.js'
import {isBeingLoaded} from './track.js'

/**
 * After a config has failed, mark the imports that failed with it, so that they
 * run again. `culprit` is the file at fault, if that is known.
 */
export function markFailedImports(
  root: Instance,
  error: unknown,
  culprit: string | undefined
): void {
  const failedWhileLinking = isLinkError(error)
  clearStatCache(root.file.path)

  for (const instance of reachableFrom(root)) {
    const {bytes, path} = instance.file
    // Node.js goes on linking after an error, when no hook is left to see it.
    const mayBeIncomplete =
      failedWhileLinking &&
      instance.version > 0 &&
      instance.createdBy === root.createdBy
    // CommonJS that has not run to its end is not in the cache.
    const isUnfinished =
      /\.c?[jt]s$/i.test(path) &&
      !requireCache()[path]?.loaded &&
      !isEsModule(path, toText(bytes))

    if (path === culprit || mayBeIncomplete || isUnfinished) {
      markLoadFailed(instance)
    }
  }
}

/**
 * If a sync load fails while Node.js links its imports, those without an error stay in the
 * cache unlinked, and a later `require` of one throws. If that is the error, this marks
 * the import so that it gets a new URL, and returns `true`.
 */
export function markUnlinkedImport(error: unknown): boolean {
  const instance = sharedState().instances.get(fileNotLinked(error) ?? '')
  if (!instance || isBeingLoaded(instance)) return false
  markLoadFailed(instance)
  return true
}

/** Whether the error may mean that an import could not be found or parsed. */
function isLinkError(error: unknown): boolean {
  return (
    Object(error).name === 'SyntaxError' ||
    codeOf(error) === 'ERR_MODULE_NOT_FOUND'
  )
}
