// Giving an `import` a copy through `module.register`, where there are no sync hooks.
// That cannot be undone, and doubles the time of the host's later imports.
//
// The hook runs in another thread. It cannot ask this one, which may be blocked. So it
// gets a table before a load starts, and its reports are read when the load ends.

import Module from 'node:module'
import type {MessagePort} from 'node:worker_threads'
import {builtin} from '../../builtins.js'
import {importNatively, parseModuleUrl, toModuleUrl} from '../node-internals.js'
import {isFile} from '../source.js'
import {shared, stateKey} from '../state.js'
import {loadsWith, reachableFrom} from './load.js'
import type {Load} from './load.js'
import {importKinds, importedPaths, tracesOf} from './scan.js'
import {mayBeStale} from './stale-caches.js'

/** What the hook knows of a load. All URLs are without a query. */
interface Table {
  /** By URL. */
  readonly urlIds: Map<string, number>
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
  const parentId = Number(new URL(parentURL).searchParams.get(key))
  const table = tables.findLast(({urlIds}) =>
    parentId ? urlIds.get(from) === parentId : urlIds.has(from)
  )
  const [found, real] = table?.links.get(from + ' ' + specifier) ??
    tables.findLast(({links}) => links.has(specifier))?.links.get(specifier) ?? []
  const isStale = real && plain(resolved.url) !== real &&
    plain((await next(found, context)).url) !== real

  const url = new URL(resolved.url)
  if (isStale) url.pathname = new URL(real).pathname
  const urlId = table?.urlIds.get(plain(url.href))
  if (urlId) url.searchParams.set(key, urlId)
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
export async function linkRequired(load: Load): Promise<void> {
  const all = [...load.instances.values()]
  const isComputed = all.some(({scan}) => scan.computed.has('require'))
  const required = new Set(importedPaths(all, ['require']))

  for (const instance of all) {
    const {path, scan, urlId} = instance
    if (!scan.isEsm || !(isComputed || required.has(path))) continue
    const urls = [toDataUrl('throw 0'), toModuleUrl(path, urlId)]
    const source = urls.map((url) => `import ${JSON.stringify(url)}\n`).join('')
    const error = await importNatively(toDataUrl(source)).catch((each) => each)
    load.prelinked.set(instance, error)
  }
}

function toTable({instances, root}: Load): Table {
  const {links, urlIds}: Table = {links: new Map(), urlIds: new Map()}
  const plain = toModuleUrl(root.path)
  links.set(toModuleUrl(root.path, root.urlId), [plain, plain])
  for (const [path, {urlId}] of instances) urlIds.set(toModuleUrl(path), urlId)

  for (const trace of tracesOf(instances.values(), importKinds)) {
    const {found = '', from, path = '', specifier} = trace
    if (!mayBeStale('', trace)) continue
    const key = `${toModuleUrl(from)} ${specifier}`
    links.set(key, [toModuleUrl(found), toModuleUrl(path)])
  }

  return {links, urlIds}
}

/** Add an import to its loads. One that was not in the table got the plain URL, which may be old. */
function readReport(
  tables: ReadonlyMap<Load, Table>,
  [parentUrl, specifier, url]: [string, string, string]
): void {
  const [from, parentId] = parseModuleUrl(parentUrl)
  const [path] = parseModuleUrl(url)

  for (const load of loadsWith(from, parentId)) {
    const importer = load.instanceOf(from)
    const specifiers = tracesOf([importer]).map((each) => each.specifier)
    const isComputed = importer.scan.computed.has('dynamic')
    // The hook is also called for `import.meta.resolve`.
    if (!isComputed && !specifiers.includes(specifier)) continue

    const trace = load.addRequest(from, {from, kind: 'dynamic', specifier})
    const instance = isFile(path) && load.addImport(from, path)
    if (!instance) continue
    load.checkManifests(path, trace)

    const isInTable = (each: string) =>
      tables.get(load)?.urlIds.has(toModuleUrl(each))
    if (isInTable(from) && isInTable(path)) continue

    const mayBeOld = reachableFrom(instance).some(
      ({scan, urlId}) =>
        urlId > 0 ||
        scan.computed.has('require') ||
        Number(scan.file.stats?.ctimeMs) >= load.startedAt
    )
    if (!mayBeOld && !mayBeStale(path, trace)) continue
    importer.isReusable = false
    load.mustRerun = true
  }
}
