// Builds `dist/`. With `--modules` the ES modules stay apart, for coverage.

import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import {buildSync} from 'esbuild'

const apart = process.argv.includes('--modules')
const inBothFormats = ['lib/api/string/index.ts', 'lib/api/ancesdir.ts']
const shared = {
  bundle: true,
  external: ['#*'],
  logLevel: 'warning',
  outbase: '.',
  packages: 'external',
  platform: 'node',
  target: 'node20.0'
}

fs.rmSync('dist', {force: true, recursive: true})
execFileSync(
  process.execPath,
  [
    'node_modules/typescript/bin/tsc',
    apart ? '--sourceMap' : '--emitDeclarationOnly'
  ],
  {stdio: 'inherit'}
)

// One file for each entry, as every module that Node.js loads adds to start-up.
if (!apart) {
  buildSync({
    ...shared,
    entryPoints: [
      'index.ts',
      'lib/api/plugin/index.ts',
      'lib/cli/index.ts',
      ...inBothFormats,
      'lib/libraries/lazy.ts',
      'lib/libraries/bundled-*.ts'
    ],
    format: 'esm',
    outdir: 'dist'
  })
  buildSync({
    entryPoints: ['lib/libraries/required.cts'],
    outfile: 'dist/lib/libraries/required.cjs'
  })
}

buildSync({
  ...shared,
  define: {'import.meta': '{}'},
  entryPoints: inBothFormats,
  // Plain fields in place of getters, which `jest.spyOn` cannot replace.
  footer: {
    js: "module.exports = Object.defineProperty({...module.exports}, '__esModule', {value: true})"
  },
  format: 'cjs',
  outdir: 'dist/cjs'
})

fs.writeFileSync('dist/cjs/package.json', '{"type": "commonjs"}\n')
fs.cpSync('dist/lib', 'dist/cjs/lib', {
  filter: (path) => path.endsWith('.d.ts') || fs.statSync(path).isDirectory(),
  recursive: true
})

// One declaration for both formats, so that `findUpStop` has one type.
fs.writeFileSync(
  'dist/lib/api/string/index.d.ts',
  "export * from '../../../cjs/lib/api/string/index.js'\n"
)
