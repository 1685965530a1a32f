// The host is the rest of the program. It may have loaded an earlier text of a file.

import {builtin} from '../../builtins.js'
import type {Stats} from '../../fs/disk.js'
import {followLinks} from '../../fs/links.js'
import type {Resolution} from '../../fs/links.js'
import {directoriesBetween} from '../../fs/paths.js'
import {timestampStepMs} from '../../fs/stats.js'
import {syncDisk} from '../../fs/system.js'
import {run} from '../../fs/task.js'
import * as internals from '../node-internals.js'
import {canEvict, hasSyncHooks, requireCache} from '../runtime.js'
import {isLocal} from '../source.js'
import {shared} from '../state.js'
import {importedPaths} from './scan.js'
import type {Scan} from './scan.js'
import {statsOf} from './snapshots.js'
import type {Trace} from './trace.js'

const importedAt: number = /* @__PURE__ */ Date.now()

/** Whether a file, and where its imports lead, are as they were when the process started. */
export function isUnchangedSinceStart(scan: Scan): boolean {
  const {path} = scan.file
  // `require` lists what it has given a module, which may have been deleted since.
  const children = scan.computed.size > 0 ? [] : requireCache()[path]?.children
  const imported = importedPaths([{scan}])
  const isKnown = ({filename}: NodeJS.Module) =>
    !isLocal(filename) || imported.includes(filename)

  return (
    isOlderThanProcess(path) &&
    [...scan.traces.values()].every(leadsToSameFile) &&
    (children ?? []).every(isKnown)
  )
}

function leadsToSameFile(trace: Trace): boolean {
  const {found, from, kind, missing, path, specifier} = trace
  if (!found) return Boolean(path) || missing.filter(isLocal).every(wasMissing)

  // A user's hook may lead it elsewhere.
  const mayHaveHook =
    kind !== 'require' && (hasSyncHooks() || internals.hasRegisteredLoader())
  const given = mayHaveHook ? internals.resolveAsImport(specifier, from) : path
  if (given !== path && isLocal(given)) return false
  return !isLocal(path) || isOlderThanProcess(found)
}

/** A file was not deleted if the nearest directory that exists is older than the process. */
function wasMissing(path: string): boolean {
  const stats = directoriesBetween(undefined, path).map(statsOf)
  return Number(stats.findLast(Boolean)?.mtimeMs) < performance.timeOrigin
}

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

/** The local files that have been loaded under their plain URL, or `undefined` if that is not known. */
export function listLoadedFiles(): Set<string> | undefined {
  const urls = process.versions.bun ? [] : listScripts()
  if (!urls) return undefined

  const plain = urls.filter((url) => /^file:\/\/\/[^#?]*$/.test(url))
  const paths = plain.map(internals.toFilePath)
  return new Set([...paths, ...Object.keys(requireCache())].filter(isLocal))
}

/** Only the debugger can list ES modules, except in Bun. */
function listScripts(): Array<string> | undefined {
  const scripts: Array<{executionContextId: number; url: string}> = []

  try {
    const {Session} = builtin<typeof import('node:inspector')>('node:inspector')
    const session = new Session()
    session.connect()
    session.on('Debugger.scriptParsed', ({params}) => scripts.push(params))

    internals.withoutNextTick(() => {
      session.post('Debugger.enable')
      // Jest has a context for each test file. The last script shows which is ours.
      if (!canEvict()) void new Function()
    })

    // V8 discards code coverage when its last debugger disconnects. So one stays, in tests.
    const {NODE_ENV, NODE_V8_COVERAGE} = process.env
    const isTest = NODE_V8_COVERAGE || NODE_ENV === 'test'
    const kept = isTest && shared('debugger', () => session, Session)
    session.removeAllListeners().post('Debugger.setSkipAllPauses', {skip: true})
    if (session !== kept) session.disconnect()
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
