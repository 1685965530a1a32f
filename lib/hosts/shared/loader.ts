// The loader for webpack, Rspack and Turbopack. It leaves the page as it is.

import fs from 'node:fs'
import {detailsKey} from '../../dependencies/channel.js'
import type {LookupMessage} from '../../dependencies/channel.js'
import {fumadocsDependencyAdder} from '../fumadocs.js'
import {TurbopackPage} from '../turbopack.js'
import type {DeclaredPaths, TurbopackContext} from '../turbopack.js'
import {directorySetOf} from './directory-set.js'
import {ListingMarkers} from './listing-markers.js'
import {followPage} from './loader-contexts.js'
import {projectOf} from './locations.js'
import {attempt, statsOf} from './path-state.js'
import {toWarnOnce} from './warn.js'
import type {OnError} from './warn.js'

interface LoaderContext extends TurbopackContext {
  /** A worker has only a part of it. */
  readonly _compiler?: {options?: {cache?: unknown}; watchMode?: boolean}
  getOptions(): {turbopack?: boolean}
  addDependency(path: string): void
  addMissingDependency(path: string): void
  cacheable(isCacheable: boolean): void
  emitWarning(warning: Error): void
  callback(error: null, ...result: Array<unknown>): void
}

/** It warns through the first page that meets an error. */
let warnOnce: OnError | undefined

export const raw = true

export default function loader(
  this: LoaderContext,
  ...input: Array<unknown>
): void {
  const {turbopack} = this.getOptions()
  const onError: OnError = (error) => {
    warnOnce ??= toWarnOnce((text) => this.emitWarning(new Error(text)))
    warnOnce(error)
  }

  const turbopackPage = turbopack
    ? TurbopackPage.start(this, onError)
    : undefined

  followPage(this.resourcePath, this, (message) => {
    if (turbopackPage?.isReplaced) return
    const {files, missing} =
      turbopackPage?.toDeclaredPaths(message) ??
      toDeclaredPaths(this, message, onError)

    for (const path of files) this.addDependency(path)
    for (const path of missing) this.addMissingDependency(path)

    const addToFumadocs = fumadocsDependencyAdder(message)
    if (!addToFumadocs) return
    // Fumadocs would throw for a missing path below a file. For Turbopack, the marker has them.
    const isSafe = (path: string) =>
      attempt(() => !fs.statSync(path, {throwIfNoEntry: false}))
    for (const path of turbopack
      ? files
      : [...files, ...missing.filter(isSafe)]) {
      addToFumadocs(path)
    }
  })

  this.callback(null, ...input)
}

/** The paths to declare to webpack or Rspack. */
function toDeclaredPaths(
  context: LoaderContext,
  message: LookupMessage,
  onError: OnError
): DeclaredPaths {
  if (!message[detailsKey]?.search && !directorySetOf(message)) return message

  // webpack would hang when it reads a pipe. Of a missing path, it only checks the existence.
  const pipes = message.files.filter((file) => statsOf(file)?.isFIFO())
  const files = message.files.filter((file) => !pipes.includes(file))
  const marker = listingMarkerOf(context, message, onError)
  if (marker) files.push(marker)
  return {files, missing: [...message.missing, ...pipes]}
}

/** `addContextDependency` would count all levels below a directory, and contents too. So a marker takes its place. */
function listingMarkerOf(
  context: LoaderContext,
  message: LookupMessage,
  onError: OnError
): string | undefined {
  const directories = directorySetOf(message)
  const {options, watchMode} = context._compiler ?? {}
  // A single build without a cache has no use for one.
  if (!directories || (options?.cache === false && watchMode === false)) return

  const markers = new ListingMarkers(projectOf(context.rootContext), onError)
  const marker = markers.add(directories)
  // Without the marker, the page is at least compiled in each build.
  if (!marker) context.cacheable(false)
  return marker
}
