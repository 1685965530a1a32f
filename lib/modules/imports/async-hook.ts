// Giving an `import` a copy through `module.register`, where there are no sync hooks.
// That cannot be undone, and doubles the time of the host's later imports.
//
// The hook runs in another thread. It cannot ask this one, which may be blocked. So it
// gets a table before a load starts, and its reports are read when the load ends.

import Module from 'node:module'
import {fileURLToPath} from 'node:url'
import type {MessagePort} from 'node:worker_threads'
import {builtin} from '../../builtins.js'
import {importNatively, toVersionedUrl} from '../node-internals.js'
import {isFile, isLocal} from '../source.js'
import {shared, stateKey} from '../state.js'
import {listLoadedFiles} from './host-files.js'
import {
  instanceOf,
  link,
  loadsOf,
  reachableFrom,
  refuseIfEdited
} from './load.js'
import type {Load} from './load.js'
import {addRequest} from './scan.js'
import {mayBeStale} from './stale-caches.js'

/** What the hook knows of a load. All URLs are without a query. */
interface Table {
  /** By URL. */
  readonly versions: Map<string, number>
  /** By importer and specifier, if a symlink may have changed: the URL before and after symlinks. */
  readonly links: Map<string, readonly [found: string, real: string]>
}

type Report = readonly [parentUrl: string, specifier: string, url: string]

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

function threads(): typeof import('node:worker_threads') {
  return builtin('node:worker_threads')
}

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
  // Afterward, a file that this load has run could not be told from one that the host had.
  if (
    [...load.instances.values()].some(({scan}) => scan.computed.has('import'))
  ) {
    load.loadedFiles ??= listLoadedFiles()
  }

  port.postMessage([...tables.set(load, toTable(load)).values()])

  load.onEnd.push(() => {
    for (let each; (each = threads().receiveMessageOnPort(port));) {
      readReport(each.message, tables)
    }

    tables.delete(load)
    port.postMessage([...tables.values()])
  })
}

/** `require` does not call the hook. So link its ES modules by an `import` that throws before they run. */
export async function linkRequired({instances, linked}: Load): Promise<void> {
  const scans = [...instances.values()].map(({scan}) => scan)
  const traces = scans.flatMap((scan) => [...scan.traces.values()])
  const required = scans.some((scan) => scan.computed.has('require'))
    ? [...instances.keys()]
    : traces.map(({kind, path}) => (kind === 'require' && path) || '')

  for (const path of new Set(required)) {
    const instance = instances.get(path)
    if (!instance?.scan.isEsm) continue
    const urls = [toDataUrl('throw 0'), toVersionedUrl(path, instance.version)]
    const source = urls.map((url) => `import ${JSON.stringify(url)}\n`).join('')
    linked.set(
      instance,
      await importNatively(toDataUrl(source)).catch((error) => error)
    )
  }
}

function toTable({config, instances}: Load): Table {
  const toUrl = (path: unknown) => toVersionedUrl(path as string, 0)
  const url = toVersionedUrl(
    config.path,
    instances.get(config.path)?.version ?? 0
  )
  const plain = toUrl(config.path)
  const table: Table = {
    versions: new Map(),
    links: new Map([[url, [plain, plain]]])
  }

  for (const [path, {scan, version}] of instances) {
    table.versions.set(toUrl(path), version)

    for (const trace of scan.traces.values()) {
      if (trace.loader === 'require' || !mayBeStale('', trace)) continue
      const key = `${toUrl(path)} ${trace.specifier}`
      table.links.set(key, [toUrl(trace.found), toUrl(trace.path)])
    }
  }

  return table
}

/** Add an import to its loads. One that was not in the table got the plain URL, which may be old. */
function readReport(
  [parentUrl, specifier, url]: Report,
  tables: ReadonlyMap<Load, Table>
): void {
  for (const load of loadsOf(parentUrl)) {
    const [from, path] = [fileURLToPath(parentUrl), fileURLToPath(url)]
    const importer = instanceOf(load, from)
    const {computed, traces} = importer.scan
    const isLiteral = [...traces.values()].some(
      (each) => each.specifier === specifier
    )
    // It is a call of `import.meta.resolve`.
    if (!isLiteral && !computed.has('import')) continue

    const trace = addRequest(importer.scan, {from, specifier, loader: 'import'})
    if (!isLocal(path) || !isFile(path)) continue
    refuseIfEdited(load, path, trace)

    const isInTable = (each: string) =>
      tables.get(load)?.versions.has(toVersionedUrl(each, 0))
    const instance = link(load, from, path)
    if (isInTable(from) && isInTable(path)) continue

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
