// Astro renders the `.md` files of a collection outside Vite. It keeps the HTML in its
// content store, for as long as the `digest` of the entry is the same.
//
// So each collection's loader gets a store of ours around Astro's. Its `set` adds the ids of
// the page's records to the digest. Its `get` hides the digest if one of their markers has expired.

import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {onLookup} from '../dependencies/channel.js'
import type {Warn} from './shared/errors.js'
import {Markers} from './shared/markers.js'
import {hash} from './shared/probe.js'
import {toRecord} from './shared/record.js'
import type {LookupRecord} from './shared/record.js'
import type {Owner} from './shared/tracker.js'

interface Entry {
  readonly id: string
  readonly filePath?: string
  readonly digest?: number | string | undefined
  readonly deferredRender?: boolean
}

interface Context {
  readonly collection: string
  readonly config: Record<'cacheDir' | 'outDir' | 'root', URL>
  readonly store: {
    get(id: string): Entry | undefined
    set(entry: Entry): boolean
  }
  /** Only set in the dev server. */
  readonly watcher?: unknown
}

type Loader = {load(context: Context): Promise<void>}
/** Outside the dev server, a page has no owner. */
type OwnerOf = (page: string) => Owner | undefined
/** By page: its records since it was last stored. */
type Pending = Map<string, Set<LookupRecord>>

export const contentConfigId: RegExp =
  /\/(?:content\.config|content\/config)\.m?[jt]s$/
/** Between Astro's digest and the ids. */
const separator = '~vfile-seek'
/** By loader: its own `load`. A loader from a package outlives a run of the content config. */
const originalLoads = new WeakMap<Loader, Loader['load']>()
/** By the directory of its markers: the last load of each collection. */
const loads = new Map<string, {markers: Markers; unsubscribe(): void}>()

/** Code for the end of the content config, which has its loaders wrapped. */
export function codeToWrapLoaders(
  id: string,
  ownerOf: OwnerOf,
  warn: Warn
): string {
  const name = 'vfile-seek.astro.1 ' + id

  Reflect.set(globalThis, Symbol.for(name), (collections: object = {}) => {
    for (const {loader} of Object.values(collections)) {
      if (typeof loader?.load === 'function') wrapLoader(loader, ownerOf, warn)
    }
  })

  return `
    ;import * as __vfileSeekConfig from ${JSON.stringify(id)}
    globalThis[Symbol.for(${JSON.stringify(name)})]?.(__vfileSeekConfig.collections)`
}

/** The dev server has found these records outdated, so their pages have to be rendered again. */
export function expireStoredPages(ids: ReadonlyArray<string>): void {
  for (const {markers} of loads.values()) {
    for (const id of ids) if (markers.read(id)) markers.expire(id)
  }
}

function wrapLoader(loader: Loader, ownerOf: OwnerOf, warn: Warn): void {
  const load = originalLoads.get(loader) ?? loader.load.bind(loader)
  originalLoads.set(loader, load)

  loader.load = async (context) => {
    const cache = fileURLToPath(context.config.cacheDir)
    const directory = path.join(cache, 'vfile-seek', hash(context.collection))
    const markers = new Markers(directory, warn)
    const outputs = [fileURLToPath(context.config.outDir)]
    const pending: Pending = new Map()
    const unsubscribe = onLookup((message) => {
      const records = pending.get(message.path) ?? new Set()
      pending.set(message.path, records.add(toRecord(message, outputs)))
    })

    loads.get(directory)?.unsubscribe()
    loads.set(directory, {markers, unsubscribe})
    markers.refresh()

    try {
      await load({
        ...context,
        store: wrapStore(context, markers, pending, ownerOf)
      })
    } finally {
      markers.expireOutdated()
      // In the dev server, a loader goes on rendering when its files change.
      if (!context.watcher) unsubscribe()
    }
  }
}

function wrapStore(
  {config, store}: Context,
  markers: Markers,
  pending: Pending,
  ownerOf: OwnerOf
): Context['store'] {
  /** `undefined` if Vite compiles the page, or if it is rendered each time anyway. */
  const pageOf = ({deferredRender, digest, filePath}: Entry) =>
    filePath && digest && !deferredRender
      ? path.resolve(fileURLToPath(config.root), filePath)
      : undefined

  function get(id: string): Entry | undefined {
    const entry = store.get(id)
    const page = entry && pageOf(entry)
    if (!page) return entry

    const [digest, ids] = String(entry.digest).split(separator)
    const records = ids
      ?.split('-')
      .slice(1)
      .map((each) => markers.read(each))
    if (!records?.every((each) => each !== undefined)) {
      return {...entry, digest: undefined}
    }
    ownerOf(page)?.follow(records)
    return {...entry, digest}
  }

  function set(entry: Entry): boolean {
    const page = pageOf(entry)
    if (!page) return store.set(entry)

    // If two renders of a page overlap, the first to end has taken the records of both.
    if (!pending.has(page) && get(entry.id)?.digest === entry.digest) {
      return store.set({...entry, digest: store.get(entry.id)?.digest})
    }

    const records = [...(pending.get(page) ?? [])]
    pending.delete(page)
    for (const record of records) markers.write(record)
    ownerOf(page)?.follow(records)
    const ids = records.map(({id}) => '-' + id).join('')
    return store.set({...entry, digest: entry.digest + separator + ids})
  }

  return {...store, get, set}
}
