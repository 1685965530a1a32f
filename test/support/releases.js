// Earlier releases of this package, built from the history of git.

import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {checkout, output} from './process.js'
import {lastReleases} from './release-commits.js'
import {tree} from './tree.js'

const built = new Map()

/** Build one of `lastReleases` with its own script. Returns the directory of the package. */
export function buildRelease(version) {
  if (built.has(version)) return built.get(version)
  const at = tree()
  const archive = at('source.tar')

  output('git', ['archive', '--output', archive, lastReleases[version]])
  output('tar', ['-xf', path.basename(archive)], {cwd: at()})
  fs.symlinkSync(
    path.join(checkout, 'node_modules'),
    at('node_modules'),
    'junction'
  )
  // The Node.js that runs this test may be too old for the compiler.
  output('node', ['.config/build.js'], {cwd: at()})
  built.set(version, at())
  return at()
}

/** What to import for the root entry and the plugin, of a release or of this checkout. */
export function entriesOf(version) {
  if (!version) return {root: 'vfile-seek', plugin: 'vfile-seek/plugin'}
  const toUrl = (name) =>
    pathToFileURL(path.join(buildRelease(version), 'dist', name)).href
  return {root: toUrl('index.js'), plugin: toUrl('lib/api/plugin/index.js')}
}
