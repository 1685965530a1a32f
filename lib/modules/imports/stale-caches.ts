// A runtime keeps the first target of a symlink, and the first text of a `package.json`.
// This compares what it has cached with the disk.

import nodePath from 'node:path'
import {syncDisk} from '../../fs/system.js'
import {OutdatedError} from '../errors.js'
import {readCachedManifest} from '../node-internals.js'
import {readField, readManifest} from '../package-json.js'
import type {Field, Manifest} from '../package-json.js'
import {tryResolve, usesNodeLoader} from '../runtime.js'
import {isEsModule} from '../scan-source.js'
import {isFile, isLocal, isTypeScript, toText} from '../source.js'
import {shared} from '../state.js'
import {isOlderThanProcess} from './host-files.js'
import type {Scanned} from './scan.js'
import {pathOfSpecifier, traceImport} from './trace.js'
import type {Trace} from './trace.js'

/** Whether the runtime may have `given` another file than the disk has because of a cache. */
export function mayBeStale(given: string, {found, path}: Trace): boolean {
  if (!found || !path || given === path) return false
  // tsx prefers `a.ts` to `a.js`.
  if (isTypeScript(given) && !isTypeScript(path)) return false
  return !isOlderThanProcess(found) || (given !== '' && !isFile(given))
}

/** The error for a file that the runtime loads differently than a new process would. */
export function findStaleCache({scan}: Scanned): OutdatedError | undefined {
  const {bytes, path} = scan.file
  const isEsmInCache = isEsModule(path, toText(bytes), cachedManifest)
  const error =
    isEsmInCache !== scan.isEsm &&
    findChangedField(scan.files.map((file) => [file.path, file.field]))
  if (error) return error

  for (const trace of scan.traces.values()) {
    // Two fields can name the same file, as `"main": "a"` and `"exports": "./a.js"` do.
    const {builtin, found, manifests} = trace
    const cached = manifests[0] ? traceImport(trace, cachedManifest) : trace
    const stale =
      cached.found === found && cached.builtin === builtin
        ? findStaleResolution(trace)
        : findChangedField([...manifests, ...cached.manifests])
    if (stale) return stale
  }
}

/** The error for the first of these fields that has changed. */
function findChangedField(
  fields: ReadonlyArray<readonly [string, Field | undefined]>
): OutdatedError | undefined {
  for (const [path, field] of fields) {
    if (!field || !isLocal(path)) continue
    const [before, now] = [cachedManifest(path), readManifest(path)]
    if (readField(before, field) !== readField(now, field)) {
      return new OutdatedError(path, field[0])
    }
  }
}

/** For a runtime whose cache cannot be read, the text from when it was first needed here. */
function cachedManifest(path: string): Manifest | undefined {
  // Asking would make Node.js remember that there is none.
  if (!syncDisk.call('stat', nodePath.dirname(path))) return undefined
  if (usesNodeLoader()) return readCachedManifest(path, isOlderThanProcess)

  const old = shared('manifests', () => new Map<string, Manifest | undefined>())
  if (!old.has(path)) old.set(path, readManifest(path))
  return old.get(path)
}

/** Bun, Deno and Jest cannot be corrected, but `require.resolve` shows what they have cached. */
function findStaleResolution(trace: Trace): OutdatedError | undefined {
  const given = !usesNodeLoader() && tryResolve(trace.from, trace.specifier)
  if (!given || !isLocal(given)) return undefined

  const now = traceImport({...trace, kind: 'require'})
  const named = pathOfSpecifier(trace)
  const isGone =
    !now.found && named && nodePath.extname(named) === nodePath.extname(given)
  if (isGone) return new OutdatedError(named)
  if (mayBeStale(given, now)) return new OutdatedError(now.found as string)
  return findEditedManifest(given, now)
}

/** If the runtime has `given` another file than a new `package.json` names, the error for that. */
export function findEditedManifest(
  given: string,
  {manifests, path}: Trace
): OutdatedError | undefined {
  if (!path || given === path) return undefined
  const edited = manifests.find(
    ([each]) => isLocal(each) && !isOlderThanProcess(each)
  )
  return edited && new OutdatedError(edited[0], edited[1][0])
}
