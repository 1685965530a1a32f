// Passing each look-up to the loader contexts of its page, for webpack and the
// bundlers that imitate it. The loader runs before the page is compiled, because
// no later one runs for a page that fails.

import {fileURLToPath} from 'node:url'
import {onLookup} from './channel.js'
import type {LookupMessage} from './channel.js'

type Declare = (message: LookupMessage) => void

interface Page {
  readonly messages: Array<LookupMessage>
  readonly listeners: Array<Declare>
}

interface Running {
  readonly compilers: Set<object>
  readonly pages: Map<string, Page>
  readonly unsubscribe: () => void
}

/** The plugin and the loader are separate bundles. */
const key: unique symbol = Symbol.for('vfile-seek.compilations.1')
const shared = globalThis as {[key]?: Running | undefined}

export function loaderPath(): string {
  return fileURLToPath(new URL('loader.js', import.meta.url))
}

export function beginCompilation(compiler: object): void {
  shared[key] ??= {
    compilers: new Set(),
    pages: new Map(),
    unsubscribe: onLookup((message) => {
      const page = shared[key]?.pages.get(message.path)
      page?.messages.push(message)
      for (const declare of page?.listeners ?? []) declare(message)
    })
  }

  shared[key].compilers.add(compiler)
}

export function endCompilation(compiler: object): void {
  const running = shared[key]
  if (!running?.compilers.delete(compiler) || running.compilers.size > 0) return
  running.unsubscribe()
  shared[key] = undefined
}

export function followPage(path: string, declare: Declare): void {
  // A worker process has no compiler, and compiles a page anew each time.
  if (!shared[key]) beginCompilation(process)
  const {compilers, pages} = shared[key] as Running
  if (compilers.has(process)) pages.delete(path)

  const page = pages.get(path) ?? {messages: [], listeners: []}
  pages.set(path, page)
  page.listeners.push(declare)

  // Docusaurus compiles a page once, for whichever of its two compilers asks first.
  for (const message of page.messages) declare(message)
}
