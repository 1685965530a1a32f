import fs from 'node:fs'
import path from 'node:path'
import {startUpMs} from './path-watcher.js'
import type {WatchOptions} from './path-watcher.js'
import {attempt, signatureOf} from './path-state.js'

/** Call `onEntry` for each entry of a directory, and again when one is written. */
export function watchDirectory(
  directory: string,
  onEntry: (file: string) => void,
  {onError, pollMs}: WatchOptions
): () => void {
  const signatures = new Map<string, string>()
  let watcher: fs.FSWatcher | undefined

  function check(file: string): void {
    const signature = signatureOf(file)
    if (signature === signatures.get(file)) return
    signatures.set(file, signature)
    onEntry(file)
  }

  const checkAll = () => entriesOf(directory).forEach(check)

  try {
    fs.mkdirSync(directory, {recursive: true})
    watcher = fs.watch(
      fs.realpathSync.native(directory),
      {persistent: false},
      (_, name) => (name ? check(path.join(directory, name)) : checkAll())
    )
    watcher.on('error', onError)
  } catch (error) {
    onError(error)
  }

  // Once, for what a new watcher misses, or for good where no events come.
  const isPolling = pollMs !== undefined || !watcher
  const timer = (isPolling ? setInterval : setTimeout)(
    checkAll,
    pollMs ?? startUpMs
  ).unref()
  checkAll()

  return () => {
    watcher?.close()
    clearTimeout(timer)
  }
}

function entriesOf(directory: string): Array<string> {
  const names = attempt(() => fs.readdirSync(directory)) ?? []
  return names.map((name) => path.join(directory, name))
}
