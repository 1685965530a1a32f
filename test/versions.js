// Runs the tests of modules on many versions of Node.js, from conda-forge.
//
//   node test/versions.js                the oldest and newest of each major, and those with known quirks
//   node test/versions.js <version>...   only these

import {spawnSync} from 'node:child_process'
import {installProgram} from './support/conda.js'
import {checkout, output} from './support/process.js'

const all =
  '20.1 20.12 20.19 20 22.3 22.17 22.19 22.22.0 22 24.3 24.8 24.9 24 26.1 26'
const versions =
  process.argv.length > 2 ? process.argv.slice(2) : all.split(' ')

const failed = versions.filter((version) => {
  const node = installProgram('node', 'nodejs=' + version)
  spawnSync(node, ['--version'], {stdio: 'inherit'})
  // The other tests of modules use the sync methods for ES modules throughout.
  const canRequireEsm = output(node, [
    '-p',
    'process.features.require_module'
  ]).includes('true')
  const words = canRequireEsm
    ? ['modules/']
    : [
        'modules/edits',
        'modules/graphs',
        'modules/instances',
        'modules/resolution'
      ]
  const parameters = ['test/run.js', ...words, 'config/model']
  return (
    spawnSync(node, parameters, {cwd: checkout, stdio: 'inherit'}).status !== 0
  )
})

console.log(
  failed.length > 0 ? 'FAILED on ' + failed.join(', ') : 'Passed on all'
)
process.exitCode = failed.length > 0 ? 1 : 0
