// Giving an `import` a copy through `module.register`, where there are no sync hooks.
// That cannot be undone, and doubles the time of the host's later imports.
//
// The hook runs in another thread. It cannot ask this one, which may be blocked. So it
// gets a table before a load starts, and its reports are read when the load ends.

import Module from 'node:module'
import type {MessagePort} from 'node:worker_threads'
import {builtin} from '../../builtins.js'
import {
  importNatively,
  parseVersionedUrl,
  toVersionedUrl
} from '../node-internals.js'
import {isFile, isLocal} from '../source.js'
import {shared, stateKey} from '../state.js'
import {loadsWith, reachableFrom} from './load.js'
import type {Load} from './load.js'
import {importedPaths} from './scan.js'
import {mayBeStale} from './stale-caches.js'

/** What the hook knows of a load. All URLs are without a query. */
interface Table {
  /** By URL. */
  readonly versions: Map<string, number>
  /** By importer and specifier, if a symlink may have changed: the URL before and after symlinks. */
  readonly links: Map<string, readonly [found: string, real: string]>
}

const hook = `
import {receiveMessageOnPort} from 'node:worker_threads'
let key, port, tables = []
export const initialize = (data) => ({key, port} = data)

export async function resolve(specifier, context, next) {
  for (let each; (each = receiveMessageOnPort(port)); ) tables = each.message
  const resolved = await next(specifier, context)
  if (tables.length === 0 || !resolved.url.startsWith('file:')) return resolved

  const plain = (url) => url.replace(/[#?].*/, '')
  const {parentURL = 'about:blank'} = context
  const from = plain(parentURL)
  const parentVersion = Number(new URL(parentURL).searchParams.get(key))
  const table = tables.findLast(({versions}) =>
    parentVersion ? versions.get(from) === parentVersion : versions.has(from)
  )
  const [found, real] = table?.links.get(from + ' ' + specifier) ??
    tables.findLast(({links}) => links.has(specifier))?.links.get(specifier) ?? []
  const isStale = real && plain(resolved.url) !== real &&
    plain((await next(found, context)).url) !== real

  const url = new URL(resolved.url)
  if (isStale) url.pathname = new URL(real).pathname
  const version = table?.versions.get(plain(url.href))
  if (version) url.searchParams.set(key, version)
  port.postMessage([parentURL, specifier, url.href])
  return isStale ? {url: url.href} : {...resolved, url: url.href}
}`

const threads = (): typeof import('node:worker_threads') =>
  builtin('node:worker_threads')

function toDataUrl(source: string): string {
  return 'data:text/javascript,' + encodeURIComponent(source)
}

/** Only the first call registers it. */
export function registerHook(): {port: MessagePort; tables: Map<Load, Table>} {
  return shared('async hook', () => {
    const {port1, port2} = new (threads().MessageChannel)()
    const data = {key: stateKey, port: port2}
    Module.register(toDataUrl(hook), {data, transferList: [port2]})
    return {port: port1, tables: new Map()}
  })
}

/** Serve the imports of a load until it ends. */
export function addAsyncHook(load: Load): void {
  const {port, tables} = registerHook()
  port.postMessage([...tables.set(load, toTable(load)).values()])

  load.onEnd.push(() => {
    for (let each; (each = threads().receiveMessageOnPort(port));) {
      readReport(tables, each.message)
    }

    tables.delete(load)
    port.postMessage([...tables.values()])
  })
}

/** `require` does not call the hook. So link its ES modules by an `import` that throws before they run. */
export async function linkRequired({instances, linked}: Load): Promise<void> {
  const scans = [...instances.values()].map(({scan}) => scan)
  const required = scans.some((scan) => scan.computed.has('require'))
    ? [...instances.keys()]
    : scans.flatMap((scan) => importedPaths(scan, ['require']))

  for (const path of new Set(required)) {
    const instance = instances.get(path)
    if (!instance?.scan.isEsm) continue
    const urls = [toDataUrl('throw 0'), toVersionedUrl(path, instance.version)]
    const source = urls.map((url) => `import ${JSON.stringify(url)}\n`).join('')
    await importNatively(toDataUrl(source)).catch((error) =>
      linked.set(instance, error)
    )
  }
}

function toTable({instances, root}: Load): Table {
  const toUrl = (path = '') => toVersionedUrl(path, 0)
  const {links, versions}: Table = {links: new Map(), versions: new Map()}
  const plain = toUrl(root.path)
  links.set(toVersionedUrl(root.path, root.version), [plain, plain])

  for (const {path, scan, version} of instances.values()) {
    versions.set(toUrl(path), version)

    for (const trace of scan.traces.values()) {
      if (trace.loader === 'require' || !mayBeStale('', trace)) continue
      const key = `${toUrl(path)} ${trace.specifier}`
      links.set(key, [toUrl(trace.found), toUrl(trace.path)])
    }
  }

  return {links, versions}
}

/** Add an import to its loads. One that was not in the table got the plain URL, which may be old. */
function readReport(
  tables: ReadonlyMap<Load, Table>,
  [parentUrl, specifier, url]: [string, string, string]
): void {
  const [from, parentVersion] = parseVersionedUrl(parentUrl)
  const [path] = parseVersionedUrl(url)

  for (const load of loadsWith(from, parentVersion)) {
    const importer = load.instanceOf(from)
    const {computed, traces} = importer.scan
    const isLiteral = [...traces.values()].some(
      (each) => each.specifier === specifier
    )
    // Otherwise it is a call of `import.meta.resolve`.
    if (!isLiteral && !computed.has('import')) continue

    const trace = load.trace(from, {from, specifier, loader: 'import'})
    if (!isLocal(path) || !isFile(path)) continue
    load.checkManifests(path, trace)

    const instance = load.link(from, path)
    const table = tables.get(load)?.versions
    if ([from, path].every((each) => table?.has(toVersionedUrl(each, 0)))) {
      continue
    }

    const mayBeOld = reachableFrom(instance).some(
      ({scan, version}) =>
        version > 0 ||
        scan.computed.has('require') ||
        Number(scan.file.stats?.ctimeMs) >= load.startedAt
    )
    if (!mayBeOld && !mayBeStale(path, trace)) continue
    importer.isReusable = false
    load.mustRerun = true
  }
}
