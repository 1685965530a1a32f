// Builds `dist/`. By default each entry point becomes one bundle, because every
// module that Node.js loads adds to start-up time. With `--modules`, each
// source file becomes its own module with a source map, for coverage.

import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {build, buildSync} from 'esbuild'
import {lazyLibraries, licenses} from './bundled-libraries.js'

const asModules = process.argv.includes('--modules')
const {dependencies} = JSON.parse(fs.readFileSync('package.json', 'utf8'))
const hosts = ['docusaurus', 'esbuild', 'next', 'vite', 'webpack']
const esmOnly = [
  'index.ts',
  'lib/api/plugin.ts',
  ...hosts.map((name) => `lib/hosts/${name}.ts`)
]
const esmAndCjs = ['lib/api/string.ts', 'lib/api/ancesdir.ts']
const common = {logLevel: 'warning', outbase: '.', target: 'node20.0'}
const bundled = {
  ...common,
  bundle: true,
  external: ['#*', ...Object.keys(dependencies)],
  platform: 'node',
  plugins: [lazyLibraries]
}

fs.rmSync('dist', {force: true, recursive: true})
execFileSync(
  process.execPath,
  [
    'node_modules/typescript/bin/tsc',
    asModules ? '--sourceMap' : '--emitDeclarationOnly'
  ],
  {stdio: 'inherit'}
)

if (!asModules) {
  await build({
    ...bundled,
    entryPoints: [
      ...esmOnly,
      ...esmAndCjs,
      'lib/cli/index.ts',
      'lib/hosts/shared/loader.ts'
    ],
    format: 'esm',
    outdir: 'dist'
  })
  fs.writeFileSync('dist/licenses.md', licenses())
  // Not bundled, so that their `require` calls stay as they are written.
  buildSync({
    ...common,
    entryPoints: ['lib/config/formats/parsers/*.ts'],
    outdir: 'dist'
  })
  buildSync({
    entryPoints: ['lib/config/formats/parsers/required.cts'],
    outfile: 'dist/lib/config/formats/parsers/required.cjs'
  })
}

await build({
  ...bundled,
  define: {'import.meta': '{}'},
  entryPoints: esmAndCjs,
  // Plain fields in place of getters, which `jest.spyOn` cannot replace.
  footer: {
    js: "module.exports = Object.defineProperty({...module.exports}, '__esModule', {value: true})"
  },
  format: 'cjs',
  outdir: 'dist/cjs'
})
fs.writeFileSync('dist/cjs/package.json', '{"type": "commonjs"}\n')

for (const file of reachableDeclarations(esmAndCjs)) {
  fs.cpSync(file, path.join('dist/cjs', path.relative('dist', file)))
}

// Both formats share one declaration, so that `findUpStop` has one type.
fs.writeFileSync(
  'dist/lib/api/string.d.ts',
  "export * from '../../cjs/lib/api/string.js'\n"
)

// Ship only the declarations that a user's compiler can reach.
const reachable = reachableDeclarations([...esmOnly, ...esmAndCjs])

for (const name of fs.readdirSync('dist', {recursive: true})) {
  const file = path.join('dist', name)
  const isEsmDeclaration = /\.d\.c?ts$/.test(name) && !name.startsWith('cjs')
  if (isEsmDeclaration && !reachable.has(file)) fs.rmSync(file)
}

/** The declaration files of some entry points, and all that those import. */
function reachableDeclarations(entries) {
  const toDeclaration = (file) => file.replace(/\.[jt]s$/, '.d.ts')
  const files = new Set(
    entries.map((entry) => path.join('dist', toDeclaration(entry)))
  )

  for (const file of files) {
    const text = fs.readFileSync(file, 'utf8')

    for (const [, specifier] of text.matchAll(/["'](\.\.?\/.*\.js)["']/g)) {
      files.add(path.join(path.dirname(file), toDeclaration(specifier)))
    }
  }

  return files
}
