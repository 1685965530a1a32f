// Asking webpack or Rspack for another build, in watch mode.
//
// While the `done` hooks of a build are running, the host starts a new build at once if
// it is asked to. It has not finished with the old one then, and Rspack throws an uncaught
// error. Those hooks may be async, so a request waits here until `afterDone`.

import type {RspackCompiler} from './rspack.js'

export interface RebuildCompiler extends RspackCompiler {
  /** Only Rspack has it. */
  readonly rspack?: object
  readonly inputFileSystem?: {purge?(path: string): void}
  readonly hooks: Record<
    string,
    {tap(options: {name: string; stage: number}, run: () => void): void}
  >
}

/** Ask for a build in which these files count as changed. */
export type RequestRebuild = (paths: Iterable<string>) => void

export function tapRebuilds(compiler: RebuildCompiler): RequestRebuild {
  const {afterDone, done, failed} = compiler.hooks
  const beforeOtherPlugins = {name: 'vfile-seek', stage: -Infinity}
  let changed = new Set<string>()
  let isInDoneHooks = false

  // If the compiler has no `afterDone` hook, requests do not wait: nothing would end the wait.
  if (afterDone) {
    done?.tap(beforeOtherPlugins, () => void (isInDoneHooks = true))
    afterDone.tap(beforeOtherPlugins, endDoneHooks)
    // If a `done` hook throws, this is called in place of `afterDone`.
    failed?.tap(beforeOtherPlugins, endDoneHooks)
  }

  return (paths) => {
    for (const path of paths) changed.add(path)
    setImmediate(rebuild)
  }

  function endDoneHooks(): void {
    isInDoneHooks = false
    // The host starts its watcher in the next tick, and that has to come first.
    setImmediate(rebuild)
  }

  function rebuild(): void {
    if (isInDoneHooks || changed.size === 0) return
    const {inputFileSystem, rspack, watching} = compiler
    const paths = changed
    changed = new Set()

    for (const path of paths) inputFileSystem?.purge?.(path)
    if (rspack) watching?.invalidateWithChangesAndRemovals?.(paths, new Set())
    else watching?.invalidate()
  }
}
