// Passing each look-up to the loader contexts of its page, for webpack and the
// bundlers that imitate it. The loader runs before the page is compiled, because
// no later one runs for a page that fails.

import {onLookup} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import {withSharedDirectories} from './directory-set.js'
import type {DirectorySet} from './directory-set.js'
import {withoutOutput} from './outputs.js'
import type {RewrittenFiles} from './rewritten-files.js'

type Declare = (message: LookupMessage) => void

interface Page {
  readonly messages: Array<LookupMessage>
  /** A worker is not told when a page is done, so its contexts are left to the garbage collector. */
  contexts: Array<WeakRef<object>>
}

interface Running {
  readonly compilers: Set<object>
  readonly pages: Map<string, Page>
  readonly listeners: WeakMap<object, Declare>
  readonly unsubscribe: () => void
  /** By compiler. */
  readonly rewritten: WeakMap<object, RewrittenFiles>
}

/** The plugin and the loader are separate bundles. */
const key: unique symbol = Symbol.for('vfile-seek.compilations.3')
const shared = globalThis as {[key]?: Running | undefined}

/** A worker has no compiler, so this takes its place. It is the same object in every bundle. */
const workerPlaceholder = process

export function beginCompilation(
  compiler: object,
  rewritten?: RewrittenFiles
): void {
  const directorySets = new Map<string, DirectorySet>()

  shared[key] ??= {
    compilers: new Set(),
    pages: new Map(),
    listeners: new WeakMap(),
    rewritten: new WeakMap(),
    unsubscribe: onLookup((given) => {
      const {compilers, listeners, pages} = shared[key] as Running
      const page = pages.get(given.path)
      let message = withoutBuildWrites(given)

      // A worker compiles a page anew each time, so it keeps no messages.
      if (page && !compilers.has(workerPlaceholder)) {
        message = withSharedDirectories(message, directorySets)
        page.messages.push(message)
      }

      for (const context of page?.contexts ?? []) {
        listeners.get(context.deref() as object)?.(message)
      }
    })
  }

  shared[key].compilers.add(compiler)
  if (rewritten) shared[key].rewritten.set(compiler, rewritten)
}

/** A message without the output of the running compilers, and without the files that its page keeps rewriting. */
export function withoutBuildWrites(given: LookupMessage): LookupMessage {
  // If a compiler has the plugin twice, the first one ends the compilation for both.
  if (!shared[key]) return given
  const {compilers, rewritten} = shared[key]
  const outputs = [...compilers].flatMap(
    (compiler) => Object(compiler).options?.output?.path ?? []
  )
  let message = withoutOutput(given, outputs)

  for (const compiler of compilers) {
    message = rewritten.get(compiler)?.filter(message) ?? message
  }

  return message
}

export function endCompilation(compiler: object): void {
  const running = shared[key]
  if (!running?.compilers.delete(compiler) || running.compilers.size > 0) return
  running.unsubscribe()
  shared[key] = undefined
}

export function followPage(
  path: string,
  context: object,
  declare: Declare
): void {
  if (!shared[key]) beginCompilation(workerPlaceholder)
  const {listeners, pages} = shared[key] as Running
  const page = pages.get(path) ?? {messages: [], contexts: []}

  // Two compilers may be building the page at once.
  page.contexts = [
    new WeakRef(context),
    ...page.contexts.filter((each) => each.deref())
  ]
  pages.set(path, page)
  listeners.set(context, declare)

  // Docusaurus compiles a page once, for whichever of its two compilers asks first.
  for (const message of page.messages) declare(message)
}
