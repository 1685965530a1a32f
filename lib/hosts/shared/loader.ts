// The loader for webpack, Rspack and Turbopack. It may run in any process or thread.
// For each look-up of a page, it writes a marker and makes the page depend on that.
// It runs before the page is compiled, because no later loader runs for a page that fails.

import path from 'node:path'
import type {LookupMessage} from '../../dependencies/channel.js'
import {fumadocsName, uniqueBlankLine} from '../fumadocs.js'
import {nextProject} from '../next-package.js'
import {openRegistry} from './page-registry.js'
import {attempt, toWarnOnce} from './errors.js'
import {Markers} from './markers.js'
import {toRecord} from './record.js'
import type {LookupRecord} from './record.js'

export interface LoaderOptions {
  /** The directory of markers. A relative one is in `nextProject`. Without it, nothing is followed. */
  directory?: string | undefined
  /** What the host writes. A relative path is relative to the host's root. */
  outputs?: ReadonlyArray<string>
}

interface LoaderContext {
  readonly resourcePath: string
  readonly rootContext: string
  readonly loaders?: ReadonlyArray<{readonly path: string}>
  /** A worker has only a part of it. */
  readonly _compiler?: {readonly watchMode?: boolean}
  getOptions(): LoaderOptions
  addDependency(path: string): void
  cacheable(isCacheable: boolean): void
  callback(error: null, ...result: Array<unknown>): void
}

const pagesWithLookups = new Set<string>()
/** This keeps each listener for as long as the host keeps its context. */
const listeners = new WeakMap<LoaderContext, unknown>()
const warn = toWarnOnce((text) => console.warn(text))

export const raw = true

export default function loader(
  this: LoaderContext,
  source: Buffer,
  ...rest: Array<unknown>
): void {
  followPage(this)

  const needsBlankLine =
    pagesWithLookups.has(this.resourcePath) &&
    this.loaders?.some((each) => fumadocsName.test(each.path))
  if (needsBlankLine) source = Buffer.from(source + uniqueBlankLine())
  this.callback(null, source, ...rest)
}

function followPage(context: LoaderContext): void {
  const {directory, outputs: given = []} = context.getOptions()
  if (!directory) return
  const {resourcePath: file, rootContext: root} = context
  const project = path.isAbsolute(directory) ? '' : nextProject(root)
  const markers = new Markers(path.resolve(project, directory), warn)
  const outputs = given.map((each) => path.resolve(root, each))
  const {pages} = openRegistry()
  const page = pages.get(file) ?? {listeners: [], records: new Map()}
  // In a single build, Docusaurus compiles a page once, for whichever of its two compilers asks first.
  const sharesRecords = context._compiler?.watchMode === false

  function declare(record: LookupRecord): void {
    if (!markers.write(record)) return context.cacheable(false)
    context.addDependency(markers.pathOf(record.id))
    context.addDependency(markers.pathOf('epoch'))
  }

  function listener(message: LookupMessage): void {
    const record = toRecord(message, outputs)
    pagesWithLookups.add(message.path)
    if (sharesRecords) page.records.set(record.id, record)
    // The context may be that of an earlier build, which can refuse the calls.
    attempt(() => declare(record))
  }

  listeners.set(context, listener)
  page.listeners = page.listeners.filter((each) => each.deref())
  page.listeners.push(new WeakRef(listener))
  pages.set(file, page)
  if (sharesRecords) page.records.forEach(declare)
}
