// The package as users get it: packed or from git, and installed elsewhere.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {fileURLToPath, pathToFileURL} from 'node:url'
import {promisify} from 'node:util'
import commonjs from '@rollup/plugin-commonjs'
import {nodeResolve} from '@rollup/plugin-node-resolve'
import {buildSync} from 'esbuild'
import {rollup} from 'rollup'
import {test} from 'uvu'
import webpack from 'webpack'
import {installProgram} from '../support/conda.js'
import {checkout, manifest, output, run} from '../support/process.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const thorough = testWith('TEST_ALL')

const entries = {
  seek: 'vfile-seek',
  strings: 'vfile-seek/string',
  ancesdir: 'vfile-seek/ancesdir',
  plugin: 'vfile-seek/plugin'
}

/** This is converted to source text, and runs in a program that has loaded the entries. */
async function useAll({ancesdir, plugin, seek, strings}) {
  const file = await seek.findUp('package.json')
  plugin.default({tool: {packageField: 'name'}})(undefined, file)

  const kept = await seek.findDownAll(/^a\./, {ignore: ['*js', '*.yml']})
  const finder = plugin.createPluginFinder({tool: 'a', execute: true})
  const configs = ['a.jsonc', 'a.yml', 'a.cjs'].map((name) =>
    finder.loadSync(name)
  )
  configs.push(await finder.load('a.mjs'))
  const broken = await finder.load('broken.json').catch((error) => error)

  console.log(
    JSON.stringify([
      file.path,
      strings.findUpSync('package.json', {cache: seek.createCache()}),
      ancesdir.default(),
      ancesdir.closesdir(),
      file.data.tool.value,
      kept.map((each) => each.basename),
      configs.map((config) => config.data.config),
      broken.cause.message
    ])
  )
}

const configs = {
  'src/a.jsonc': '1 // note',
  'src/broken.json': '{',
  'src/a.yml': '2 # note',
  'src/a.cjs': 'module.exports = 3',
  'src/a.mjs': 'export default await 4'
}

function program(load) {
  const loads = Object.entries(entries).map(([name, id]) => load(name, id))
  return `${loads.join('\n')}\n;(${useAll})({${Object.keys(entries)}})\n`
}

const byImport = program((name, id) => `import * as ${name} from '${id}'`)
const byRequire = program((name, id) => `const ${name} = require('${id}')`)
const hosts = (name) =>
  fileURLToPath(new URL('node_modules/' + name, import.meta.url))
const tool = (name) => hosts('.bin/' + name)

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

const registry = output('npm', ['config', 'get', 'registry']).trim()

/** By package manager: the command that adds a package. */
const managers = {
  npm: ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund'],
  pnpm: [tool('pnpm'), 'add'],
  'Yarn 1': [hosts('yarn/bin/yarn.js'), 'add', '--non-interactive'],
  'Yarn 4': [hosts('@yarnpkg/cli-dist/bin/yarn.js'), 'add']
}

/** A CommonJS project that has installed `specifiers`. */
function install(specifiers, manager = 'npm', more = {}) {
  const at = tree({
    'package.json': '{"name": "consumer"}',
    '.ownrc': 'a: 1',
    'src/import.mjs': byImport,
    'src/require.cjs': byRequire,
    'src/import.ts': byImport,
    ...configs,
    ...more
  })
  const [command, ...parameters] = managers[manager]
  const env = {...process.env}

  // Yarn does not read the settings of npm.
  if (manager === 'Yarn 1') env.YARN_REGISTRY = registry
  if (manager === 'Yarn 4') {
    env.YARN_NPM_REGISTRY_SERVER = registry
    env.YARN_UNSAFE_HTTP_WHITELIST = new URL(registry).hostname
    env.YARN_ENABLE_TELEMETRY = '0'
    env.YARN_NODE_LINKER = more['pnp.mjs'] ? 'pnp' : 'node-modules'
  }

  output(command, [...parameters, ...specifiers], {cwd: at(), env})
  return at
}

function assertWorks(at, runner, script) {
  assert.deepEqual(JSON.parse(output(runner, [at(script)], {cwd: at('src')})), [
    at('package.json'),
    at('package.json'),
    at(),
    at(),
    'consumer',
    ['a.jsonc'],
    [1, 2, 3, 4],
    "Expected '}', got the end of JSON"
  ])
}

function assertUsable(at) {
  assertWorks(at, process.execPath, 'src/import.mjs')
  assertWorks(at, process.execPath, 'src/require.cjs')

  const command = (argument) =>
    output(at('node_modules/.bin/vfile-seek'), [argument], {cwd: at('src')})
  assert.equal(command('package.json'), at('package.json') + '\n')
  assert.equal(command('--tool=own'), at('.ownrc') + '\n')
  assert.equal(command('--version'), manifest.version + '\n')
}

const packed = tree()
output('npm', ['pack', '--pack-destination', packed()])
const tarball = packed(fs.readdirSync(packed())[0])
const project = install([tarball, 'unified@11'])
const cloned = clone()
const gitUrl = 'git+' + pathToFileURL(cloned)

for (const manager of Object.keys(managers)) {
  test(`the tarball with ${manager}: by import, by require and as a command`, () => {
    assertUsable(install(['vfile-seek@file:' + tarball], manager))
  })
}

test('a git URL with npm', () => {
  assertUsable(install([gitUrl]))
})

thorough('a git URL with Yarn 1', () => {
  assertUsable(install([gitUrl], 'Yarn 1'))
})

thorough(
  'a git URL with pnpm, once its build is allowed as the readme says',
  () => {
    const commit = output('git', ['rev-parse', 'HEAD'], {cwd: cloned}).trim()
    const allowed = {
      'pnpm-workspace.yaml': `onlyBuiltDependencies: ['vfile-seek@${gitUrl}#${commit}']`
    }
    assertUsable(install([gitUrl], 'pnpm', allowed))
  }
)

// None can `require` an ES module, and the first lacks `import.meta.filename`.
for (const version of ['20.1.0', '20.12.2', '22.11.0']) {
  testWith('micromamba', 'TEST_ALL')('on Node.js ' + version, () => {
    const node = installProgram('node', 'nodejs=' + version)
    const inSource = {cwd: project('src')}
    const found = project('package.json') + '\n'
    const required = `require('vfile-seek/ancesdir').default() + require('vfile-seek/string').findUpSync('import.ts')`

    assert.equal(output(node, ['--version']), `v${version}\n`)
    assertWorks(project, node, 'src/import.mjs')
    assert.equal(
      output(
        node,
        [project('node_modules/.bin/vfile-seek'), 'package.json'],
        inSource
      ),
      found
    )
    assert.equal(
      output(node, ['-p', required], inSource),
      project() + project('src/import.ts') + '\n'
    )
  })
}

for (const [title, file, config, flags] of [
  ['with no transform', 'require.test.cjs', {transform: {}}, []],
  [
    'as ES modules',
    'import.test.mjs',
    {transform: {}},
    ['--experimental-vm-modules']
  ],
  [
    'with ES modules turned into CommonJS',
    'transform.test.cjs',
    {
      transform: {
        '\\.js$': [
          hosts('babel-jest'),
          {plugins: [hosts('@babel/plugin-transform-modules-commonjs')]}
        ]
      },
      transformIgnorePatterns: ['memfs|jsonjoy']
    },
    []
  ]
]) {
  test('under Jest ' + title, () => {
    fs.cpSync(new URL('jest', import.meta.url), project('jest'), {
      recursive: true
    })
    const settings = {
      ...config,
      moduleNameMapper: {'^memfs$': hosts('memfs')},
      rootDir: project(),
      testMatch: ['**/jest/' + file]
    }
    const parameters = [
      hosts('jest/bin/jest.js'),
      '--json',
      '--config',
      JSON.stringify(settings)
    ]
    const printed = output(process.execPath, [...flags, ...parameters], {
      cwd: project()
    })
    assert.ok(JSON.parse(printed).numPassedTests > 0)
  })
}

test("under Yarn's Plug'n'Play, the default plugin loads an ES module", () => {
  const at = install(['vfile-seek@file:' + tarball], 'Yarn 4', {
    'pnp.mjs': `
      import seek from 'vfile-seek/plugin'
      const file = {cwd: process.cwd(), data: {}, history: [], messages: []}
      await seek({t: {tool: 't', execute: true}})({}, file)
      console.log(file.data.t.value)`,
    't.config.mjs': "export {default} from './base.mjs'",
    'base.mjs': "export default 'found'"
  })
  const flags = [
    '--require',
    './.pnp.cjs',
    '--experimental-loader',
    './.pnp.loader.mjs'
  ]
  assert.equal(
    output(process.execPath, [...flags, 'pnp.mjs'], {cwd: at()}),
    'found\n'
  )
})

test('only the root entry and the plugin need `vfile`', () => {
  const at = install([tarball])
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

/** By bundler: bundle a file for Node.js, and return the warnings. */
const bundlers = {
  esbuild: (entry, outfile, format) =>
    buildSync({
      bundle: true,
      entryPoints: [entry],
      format,
      outfile,
      platform: 'node'
    }).warnings,
  // Any custom condition replaces the `module` condition.
  'esbuild with a custom condition': (entry, outfile, format) =>
    buildSync({
      bundle: true,
      conditions: ['production'],
      entryPoints: [entry],
      format,
      outfile,
      platform: 'node'
    }).warnings,
  async rollup(input, file, format) {
    const warnings = []
    const bundle = await rollup({
      input,
      onwarn: (warning) => warnings.push(warning),
      plugins: [nodeResolve({exportConditions: ['node']}), commonjs()]
    })
    await bundle.write({file, format})
    return warnings
  },
  async webpack(entry, file, format) {
    const module = format === 'esm'
    const {compilation} = await promisify(webpack)({
      entry,
      experiments: {outputModule: module},
      mode: 'production',
      output: {filename: path.basename(file), module, path: path.dirname(file)},
      target: 'node20'
    })
    return [...compilation.errors, ...compilation.warnings]
  }
}

for (const [name, bundle] of Object.entries(bundlers)) {
  for (const [format, outfile] of [
    ['esm', 'out/bundle.mjs'],
    ['cjs', 'out/bundle.cjs']
  ]) {
    test(`bundled by ${name} as ${format}`, async () => {
      // A project of its own, so that the bundle has no installed package to use.
      const at = tree({'package.json': '{"name": "consumer"}', ...configs})
      const warnings = await bundle(
        project('src/import.mjs'),
        at(outfile),
        format
      )
      assert.deepEqual(
        warnings.map((each) => each.message ?? each.text),
        []
      )
      assertWorks(at, process.execPath, outfile)
    })
  }
}

test('a bundle contains only what is imported', () => {
  for (const conditions of [undefined, ['production']]) {
    for (const [name, maxBytes] of [
      ['INCLUDE', 4000],
      ['addDependency', 12_000],
      ['findUp', 35_000]
    ]) {
      const {metafile, outputFiles} = buildSync({
        // The version in the lockfile, so that a release of vfile does not change the size.
        alias: {vfile: path.join(checkout, 'node_modules/vfile')},
        bundle: true,
        conditions,
        format: 'esm',
        metafile: true,
        minify: true,
        platform: 'node',
        stdin: {
          contents: `export {${name}} from 'vfile-seek'`,
          resolveDir: project()
        },
        write: false
      })
      const inputs = Object.keys(
        Object.values(metafile.outputs)[0].inputs
      ).join()
      const {length} = outputFiles[0].contents

      assert.match(inputs, /vfile-seek/)
      assert.doesNotMatch(inputs, /js-yaml|jsonc-parser/)
      assert.ok(length < maxBytes, `${name}: ${length} bytes`)
    }
  }
})

test('the parsers load under `node --eval`, which has a global `require`', () => {
  const url = pathToFileURL(project('node_modules/vfile-seek/dist/index.js'))
  const program = `import('${url}').then(({createConfigFinder}) =>
    console.log(createConfigFinder({tool: 'a'}).loadSync('src/a.yml').data.config))`
  const cwd = tree(configs)()
  assert.equal(output(process.execPath, ['--eval', program], {cwd}), '2\n')
})

const newest = path.join(checkout, 'node_modules/.bin/tsc')
const compilerName = (compiler) =>
  compiler === newest ? 'the newest TypeScript' : 'TypeScript 5'

for (const [compiler, module, moduleResolution, extension] of [
  [newest, 'nodenext', 'nodenext', '.mts'],
  [newest, 'node16', 'node16', '.mts'],
  [tool('tsc'), 'node16', 'node16', '.mts'],
  [newest, 'esnext', 'bundler', '.mts'],
  [tool('tsc'), 'commonjs', 'node', '.ts']
]) {
  test(`strict programs compile under ${moduleResolution}, with ${compilerName(compiler)}`, () => {
    const files = ['consumer.ts', 'types.ts'].map((name) =>
      copyToProject(name, extension)
    )
    assert.equal(
      compile(compiler, project, files, {module, moduleResolution}),
      ''
    )
  })
}

// Under node16 and node18, CommonJS cannot import an ES module, nor a type from one.
for (const compiler of [newest, tool('tsc')]) {
  for (const module of ['node16', 'node18']) {
    test(`as CommonJS under ${module}, with ${compilerName(compiler)}, only the imports of ES modules fail`, () => {
      const files = [copyToProject('consumer.ts', '.cts')]
      const errors = compile(compiler, project, files, {module}).match(
        /^\S.*/gm
      )

      const unexpected = errors.filter((error) => {
        const [, name, line] =
          /^([^/]+\.cts)\((\d+),\d+\): error TS(?:1479|1541):/.exec(error) ?? []
        const code =
          name && fs.readFileSync(project(name), 'utf8').split('\n')[line - 1]
        return !code || /vfile-seek\/(?:ancesdir|string)/.test(code)
      })
      assert.deepEqual(unexpected, [])

      const alone = [copyToProject('commonjs.cts', '.cts')]
      assert.equal(compile(compiler, project, alone, {module}), '')
    })
  }
}

/** Returns the errors. `skipLibCheck` is off, so the package's declarations are checked too. */
function compile(compiler, at, files, options) {
  const compilerOptions = {
    exactOptionalPropertyTypes: true,
    noEmit: true,
    skipLibCheck: false,
    strict: true,
    target: 'es2022',
    ...options
  }
  fs.writeFileSync(
    at('tsconfig.json'),
    JSON.stringify({compilerOptions, files})
  )
  const {status, stderr, stdout} = run(compiler, ['-p', '.'], {cwd: at()})
  assert.equal(status === 0, stdout === '', stderr)
  return stdout
}

function copyToProject(name, extension) {
  const copy = project(path.parse(name).name + extension)
  fs.copyFileSync(new URL(name, import.meta.url), copy)
  return copy
}

test('every declaration in the package is one that a compiler reaches', () => {
  const imports = Object.keys(manifest.exports).map(
    (subpath) => `import 'vfile-seek${subpath.slice(1)}'\n`
  )
  const at = install([tarball], 'npm', {
    'all.mts': imports.join(''),
    'some.cts': imports[1] + imports[2]
  })
  const inPackage = at('node_modules/vfile-seek') + path.sep
  const parameters = ['--listFilesOnly', '--module', 'nodenext']
  const reached = output(newest, [...parameters, 'all.mts', 'some.cts'], {
    cwd: at()
  })
    .split('\n')
    .filter((file) => file.startsWith(inPackage))
  const shipped = fs
    .readdirSync(inPackage, {recursive: true})
    .filter((name) => /\.d\.[cm]?ts$/.test(name))
    .map((name) => inPackage + name)

  assert.deepEqual(shipped.sort(), reached.sort())
})

test('publint and arethetypeswrong', () => {
  assert.match(
    output(tool('publint'), ['run', tarball, '--strict']),
    /All good/
  )
  assert.match(
    output(tool('attw'), [tarball, '--profile', 'esm-only']),
    /vfile-seek\/plugin/
  )
  assert.match(
    output(tool('attw'), [
      tarball,
      '--entrypoints',
      'string',
      'ancesdir',
      '--ignore-rules',
      'no-resolution'
    ]),
    /vfile-seek\/string/
  )
})

test.run()
