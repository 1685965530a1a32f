import fs from 'node:fs'
import path from 'node:path'
import {watchDirectory} from './directory-watcher.js'
import {attempt, signatureOf} from './path-state.js'
import type {WatchOptions} from './path-watcher.js'

const fallbackPollMs = 200

/**
 * Call `onEntry` with the name of each entry of a directory, and again when one is
 * written. It creates the directory. Returns a function that stops.
 */
export function watchEntries(
  directory: string,
  onEntry: (name: string) => void,
  {onError, pollMs}: WatchOptions
): () => void {
  const signatures = new Map<string, string>()
  let stopWatcher: (() => void) | undefined
  let polling: NodeJS.Timeout | undefined

  function checkAll(): void {
    for (const name of attempt(() => fs.readdirSync(directory)) ?? []) {
      const signature = signatureOf(path.join(directory, name))
      if (signature === signatures.get(name)) continue
      signatures.set(name, signature)
      onEntry(name)
    }
  }

  function startPolling(): void {
    polling ??= setInterval(checkAll, pollMs ?? fallbackPollMs).unref()
    checkAll()
  }

  function warnAndPoll(error: unknown): void {
    onError(error)
    startPolling()
  }

  try {
    fs.mkdirSync(directory, {recursive: true})
    stopWatcher = watchDirectory(directory, {
      onEntry,
      // It may have been deleted, and the watcher would not see a new one.
      onDirectory: (wasRenamed) => wasRenamed && startPolling(),
      onReady: checkAll,
      onError: warnAndPoll
    })
  } catch (error) {
    warnAndPoll(error)
  }

  if (pollMs === undefined) checkAll()
  else startPolling()

  return () => {
    stopWatcher?.()
    clearInterval(polling)
  }
}
