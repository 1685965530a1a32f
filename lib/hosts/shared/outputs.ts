// A search that goes down from the root of a project comes across the output of the host.
// If the page followed that, each build would start the next.

import path from 'node:path'
import type {ListedDirectory} from '../../dependencies/listed.js'
import {basename, contains, parent} from '../../fs/paths.js'
import {lstat} from './probe.js'

/** Hosts keep writing to these while they run. */
const cacheDirectory = /[/\\](?:node_modules[/\\]\.cache|\.next)$/

/** What a bundler writes if it is given an output directory, or one output file. */
export function toOutputs(
  root: string,
  directory?: string,
  file?: string
): Array<string> {
  if (!file) return directory ? [path.resolve(root, directory)] : []
  const script = path.resolve(root, file)
  const styles = script.replace(/\.\w+$/, '.css')

  // A directory that the bundler has to create only has its output.
  const above = parent(script)
  if (above && !lstat(above)) return toOutputs(root, undefined, above)
  return [script, script + '.map', styles, styles + '.map']
}

/** The outputs below a start of a search. A search that starts inside an output follows it. */
export function outputsReached(
  listed: ReadonlyArray<ListedDirectory>,
  outputs: ReadonlyArray<string>
): Array<string> {
  const starts = listed.flatMap((each) => (each.isStart ? each.path : []))
  const caches = listed.filter((each) => cacheDirectory.test(each.path))

  return [...outputs, ...caches.map((each) => each.path)].filter(
    (output) =>
      starts.some((start) => contains(start, output)) &&
      !starts.some((start) => contains(output, start))
  )
}

/** The entries of a directory without the outputs in it, and the names of those. */
export function withoutOutputs(
  {entries, path: directory}: ListedDirectory,
  outputs: ReadonlyArray<string>
): {entries: string | undefined | null; omitted?: Array<string>} {
  const omitted = outputs.filter((o) => parent(o) === directory).map(basename)
  if (omitted.length === 0) return {entries}

  // The text has a type and a name for each entry, with slashes between all.
  const kept = [...(entries?.matchAll(/[^/]+\/([^/]+)/g) ?? [])]
    .filter(([, name]) => !omitted.includes(name as string))
    .map(([entry]) => entry)
  return {entries: entries && kept.join('/'), omitted}
}
