import path from 'node:path'
import {output} from './process.js'
import {tree} from './tree.js'

/** Install a package from conda-forge, and return the path of its `program`. */
export function installProgram(program, specifier) {
  const prefix = tree()('prefix')
  const from = ['--override-channels', '--channel', 'conda-forge']
  output('micromamba', [
    'create',
    '--yes',
    '--prefix',
    prefix,
    ...from,
    specifier
  ])
  return path.join(prefix, 'bin', program)
}
