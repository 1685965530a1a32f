// Where this package, and the project of a site, are installed.

import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {parent} from '../../fs/paths.js'
import {entryAt} from './path-state.js'

/** The depth of this code below `dist/` depends on the bundle that it is in. */
export function packageDirectory(): string {
  const url = import.meta.url
  return fileURLToPath(url.slice(0, url.lastIndexOf('/dist/lib/') + 1))
}

export function loaderPath(): string {
  return path.join(packageDirectory(), 'dist/lib/hosts/shared/loader.js')
}

/**
 * The nearest directory with a `package.json`, as webpack picks for its own cache. A new
 * `node_modules` in any other directory could change what a plugin finds.
 */
export function projectOf(context: string): string {
  for (let each: string | undefined = context; each; each = parent(each)) {
    if (entryAt(path.join(each, 'package.json'))) return each
  }

  return context
}
