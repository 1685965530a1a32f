// The host is the rest of the program. It may have loaded an earlier text of a file.

import {fileURLToPath} from 'node:url'
import {builtin} from '../../builtins.js'
import type {Stats} from '../../fs/disk.js'
import {followLinks} from '../../fs/links.js'
import type {Resolution} from '../../fs/links.js'
import {directoriesBetween} from '../../fs/paths.js'
import {timestampStepMs} from '../../fs/stats.js'
import {syncDisk} from '../../fs/system.js'
import {run} from '../../fs/task.js'
import {withoutNextTick} from '../node-internals.js'
import {canEvict, requireCache} from '../runtime.js'
import {isLocal} from '../source.js'

const importedAt: number = /* @__PURE__ */ Date.now()

/** Whether a path has led to the same text since the process started. */
export function isOlderThanProcess(path: string): boolean {
  // Jest starts each test file with empty caches, in a process that may be much older.
  const start = canEvict()
    ? performance.timeOrigin
    : importedAt - timestampStepMs
  const [root = path] = directoriesBetween(undefined, path)
  const {links, target = path} = run(
    followLinks(syncDisk, root, path.slice(root.length))
  ) as Resolution

  return [...links, target]
    .flatMap((each) => [...directoriesBetween(undefined, each), each])
    .every((each) => {
      const stats = syncDisk.call('linkVersion', each) as Stats | undefined
      if (!stats || Math.max(stats.ctimeMs, stats.mtimeMs) < start) return true
      // A new entry sets both times of a directory. Moving the directory only sets `ctime`.
      return stats.isDirectory() && stats.ctimeMs <= stats.mtimeMs
    })
}

/**
 * The local files that have been loaded under their plain URL, or `undefined` if that
 * is not known. Only the debugger can list ES modules, except in Bun.
 */
export function listLoadedFiles(): Set<string> | undefined {
  const urls = process.versions.bun ? [] : listScripts()
  if (!urls) return undefined

  const paths = urls
    .filter((url) => /^file:\/\/\/[^#?]*$/.test(url))
    .map((url) => fileURLToPath(url))
  return new Set([...paths, ...Object.keys(requireCache())].filter(isLocal))
}

function listScripts(): Array<string> | undefined {
  const scripts: Array<{executionContextId: number; url: string}> = []

  try {
    const {Session} = builtin<typeof import('node:inspector')>('node:inspector')
    const session = new Session()
    session.connect()
    session.on('Debugger.scriptParsed', ({params}) => scripts.push(params))

    withoutNextTick(() => {
      session.post('Debugger.enable')
      // Jest has a context for each test file. The last script shows which is ours.
      if (!canEvict()) void new Function()
    })

    session.disconnect()
  } catch {
    // Node.js was built without the debugger, or a permission denies it.
    return undefined
  }

  if (scripts.length === 0) return undefined
  const own = canEvict() ? undefined : scripts.at(-1)?.executionContextId
  return scripts
    .filter(({executionContextId}) => !own || executionContextId === own)
    .map(({url}) => url)
}
