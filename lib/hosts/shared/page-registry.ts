// Passing each look-up to the loader contexts of its page, for webpack and the bundlers that imitate it.

import {onLookup} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import type {LookupRecord} from './record.js'

export interface CompiledPage {
  /** Two compilers may build it at once. A worker is not told when it is done, so the references are weak. */
  listeners: Array<WeakRef<(message: LookupMessage) => void>>
  readonly records: Map<string, LookupRecord>
}

/** It lasts for as long as any compiler runs, and in a worker for ever. */
interface PageRegistry {
  readonly compilers: Set<object>
  readonly pages: Map<string, CompiledPage>
  readonly unsubscribe: () => void
}

/** The plugin and the loader are separate bundles. */
const key: unique symbol = Symbol.for('vfile-seek.page-registry.1')
const shared = globalThis as {[key]?: PageRegistry | undefined}

export function openRegistry(): PageRegistry {
  return (shared[key] ??= {
    compilers: new Set(),
    pages: new Map(),
    unsubscribe: onLookup((message) => {
      const page = shared[key]?.pages.get(message.path)
      for (const each of page?.listeners ?? []) each.deref()?.(message)
    })
  })
}

export function leaveRegistry(compiler: object): void {
  const {compilers, unsubscribe} = shared[key] ?? {}
  if (!compilers?.delete(compiler) || compilers.size > 0) return
  unsubscribe?.()
  shared[key] = undefined
}
