// Where this package, and the project of a site, are installed.

import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {parent} from '../../fs/paths.js'
import {entryAt} from './path-state.js'

/**
 * The root of this package, three levels above `dist/lib/hosts`.
 *
 * Most bundles that contain this code are directly in that directory, as `next.js` is.
 * Two files are one level deeper, in `shared`: the bundle `loader.js`, and `locations.js`
 * in the unbundled build for the tests.
 */
export function packageDirectory(): string {
  const file = fileURLToPath(import.meta.url)
  const inHosts = file.replace(
    /[/\\]shared(?=[/\\](loader|locations)\.js$)/,
    ''
  )
  return path.join(path.dirname(inHosts), '../../../')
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
