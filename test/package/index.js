// The package as users get it: packed or from git, and installed elsewhere.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {buildSync} from 'esbuild'
import {test} from 'uvu'
import {checkout, manifest, output} from '../support/process.js'
import {tree} from '../support/tree.js'

const entries = {
  seek: 'vfile-seek',
  strings: 'vfile-seek/string',
  ancesdir: 'vfile-seek/ancesdir',
  plugin: 'vfile-seek/plugin'
}

/** Travels as text, into a program that has loaded the entries. */
async function useAll({ancesdir, plugin, seek, strings}) {
  const file = await seek.findUp('package.json')
  plugin.default({tool: {packageField: 'name'}})(undefined, file)

  console.log(
    JSON.stringify([
      file.path,
      strings.findUpSync('package.json', {cache: seek.createCache()}),
      ancesdir.default(),
      ancesdir.closesdir(),
      file.data.tool.value
    ])
  )
}

function program(load) {
  const loads = Object.entries(entries).map(([name, id]) => load(name, id))
  return `${loads.join('\n')}\n;(${useAll})({${Object.keys(entries)}})\n`
}

const byImport = program((name, id) => `import * as ${name} from '${id}'`)
const byRequire = program((name, id) => `const ${name} = require('${id}')`)
const tool = (name) => path.join(checkout, 'node_modules', '.bin', name)

/** A copy of the checkout as git has it: nothing installed, nothing built. */
function clone() {
  const copy = tree()()
  const made = /^(?:\.git|coverage|dist|node_modules)$/
  const filter = (from) => from === checkout || !made.test(path.basename(from))
  fs.cpSync(checkout, copy, {filter, recursive: true})

  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost']
  output('git', ['init'], {cwd: copy})
  output('git', ['add', '.'], {cwd: copy})
  output('git', [...identity, 'commit', '--no-gpg-sign', '-m', 'test'], {
    cwd: copy
  })
  return copy
}

/** A CommonJS project that has installed `specifiers`. */
function install(...specifiers) {
  const at = tree({
    'package.json': '{"name": "consumer"}',
    'src/import.mjs': byImport,
    'src/require.cjs': byRequire,
    'src/import.ts': byImport
  })
  const flags = ['--prefer-offline', '--no-audit', '--no-fund']
  output('npm', ['install', ...flags, ...specifiers], {cwd: at()})
  return at
}

function assertWorks(at, runner, script) {
  assert.deepEqual(JSON.parse(output(runner, [at(script)], {cwd: at('src')})), [
    at('package.json'),
    at('package.json'),
    at(),
    at(),
    'consumer'
  ])
}

function assertUsable(at) {
  assertWorks(at, process.execPath, 'src/import.mjs')
  assertWorks(at, process.execPath, 'src/require.cjs')

  const command = (argument) =>
    output(at('node_modules/.bin/vfile-seek'), [argument], {cwd: at('src')})
  assert.equal(command('package.json'), at('package.json') + '\n')
  assert.equal(command('--version'), manifest.version + '\n')
}

const packed = tree()
output('npm', ['pack', '--pack-destination', packed()])
const tarball = packed(fs.readdirSync(packed())[0])
const project = install(tarball, 'unified@11')

test('the tarball: by import, by require and as a command', () => {
  assertUsable(project)
})

test('a git URL: the same', () => {
  assertUsable(install('git+' + pathToFileURL(clone())))
})

test('only the root entry and the plugin need `vfile`', () => {
  const at = install(tarball)
  fs.rmSync(at('node_modules/vfile'), {recursive: true})
  const load = (id) =>
    output(process.execPath, ['-e', `require('${id}')`], {cwd: at()})

  load(entries.strings)
  load(entries.ancesdir)
  output(at('node_modules/.bin/vfile-seek'), ['package.json'], {cwd: at()})
  assert.throws(() => load(entries.seek), /Cannot find package 'vfile'/)
})

test('from a CommonJS file under tsx', () => {
  assertWorks(project, tool('tsx'), 'src/import.ts')
  assertWorks(project, tool('tsx'), 'src/require.cjs')
})

for (const [format, outfile] of [
  ['esm', 'out/bundle.mjs'],
  ['cjs', 'out/bundle.cjs']
]) {
  test('bundled by esbuild as ' + format, () => {
    // A project of its own, so that the bundle has no installed package to use.
    const at = tree({'package.json': '{"name": "consumer"}', 'src/': ''})
    const {warnings} = buildSync({
      bundle: true,
      entryPoints: [project('src/import.mjs')],
      format,
      outfile: at(outfile),
      platform: 'node'
    })

    assert.deepEqual(warnings, [])
    assertWorks(at, process.execPath, outfile)
  })
}

for (const [module, moduleResolution] of [
  ['nodenext', 'nodenext'],
  ['esnext', 'bundler']
]) {
  test(
    'a strict TypeScript consumer compiles under ' + moduleResolution,
    () => {
      const source = new URL('consumer.ts', import.meta.url)
      const compilerOptions = {
        exactOptionalPropertyTypes: true,
        module,
        moduleResolution,
        noEmit: true,
        strict: true,
        target: 'es2022'
      }

      fs.copyFileSync(source, project('consumer.mts'))
      fs.writeFileSync(
        project('tsconfig.json'),
        JSON.stringify({compilerOptions, files: ['consumer.mts']})
      )
      assert.equal(output(tool('tsc'), ['-p', project()]), '')
    }
  )
}

test('publint and arethetypeswrong', () => {
  assert.match(
    output(tool('publint'), ['run', tarball, '--strict']),
    /All good/
  )
  assert.match(
    output(tool('attw'), [tarball, '--profile', 'esm-only']),
    /vfile-seek\/plugin/
  )
})

test.run()
