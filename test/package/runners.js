// Configs that are modules, when a loader, a test runner or another runtime
// has loaded this package.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {fileURLToPath} from 'node:url'
import {test} from 'uvu'
import {installProgram} from '../support/conda.js'
import {assertResults, edits, play} from '../support/module-edits.js'
import {output} from '../support/process.js'
import {installPackage, write} from '../support/site.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const installedHere = (name) =>
  fileURLToPath(new URL('node_modules/' + name, import.meta.url))

/** Converted to source text. It edits configs and their imports, and saves what it finds. */
async function edit({createPluginFinder}, fs) {
  const directory = fs.mkdtempSync('configs-')
  const finder = createPluginFinder({tool: 't', execute: true})
  const found = {}
  fs.mkdirSync(directory + '/typeless')

  async function load(label, name, files, method = 'load') {
    for (const [file, text] of Object.entries(files)) {
      fs.writeFileSync(`${directory}/${file}`, text)
    }

    found[label] ??= []

    try {
      found[label].push(
        (await finder[method](`${directory}/${name}`)).data.config.a
      )
    } catch (error) {
      found[label].push(error.reason.replace(/.*`: | '.*/g, ''))
    }
  }

  for (const a of [1, 2, 3]) {
    await load('esm', 'a.mjs', {'a.mjs': `export default {a: await ${a}}`})
    await load(
      'sync',
      's.mjs',
      {'s.mjs': `export default {a: ${a}}`},
      'loadSync'
    )
    await load('cjs', 'b.cjs', {'b.cjs': `exports.a = ${a}`})
    await load('import', 'c.mjs', {
      'c.mjs': "export {default} from './d.mjs'",
      'd.mjs': `export default {a: ${a}}`
    })
    await load('require', 'e.cjs', {
      'e.cjs': "module.exports = require('./f.json')",
      'f.json': `{"a": ${a}}`
    })
    await load('compiled', 'g.mjs', {
      'g.mjs': `import h from './h'\nexport default {a: h + ${a}}`,
      'h.js': 'export default 0'
    })
    await load('typeless', 'typeless/i.ts', {
      'typeless/package.json': '{}',
      'typeless/i.ts': "export {default} from './j.ts'",
      'typeless/j.ts': `export default {a: ${a} as number}`
    })
  }

  fs.writeFileSync('found.json', JSON.stringify(found))
}

const imports = `import fs from 'node:fs'\nimport * as seek from 'vfile-seek/plugin'\n`
const work = `(${edit})(seek, fs)`
const playEdits = `async () => {
  const input = JSON.parse(fs.readFileSync('input.json', 'utf8'))
  const results = await (${play})(seek, fs, (path) => import(path), input)
  fs.writeFileSync('found.json', JSON.stringify(results))
}`
const at = tree({
  'edits.js': `${imports}await (${playEdits})()`,
  'edits.jest.js': `${imports}test('edits', ${playEdits})`,
  'package.json': '{"type": "module"}',
  'plugin.js': `${imports}export const done = ${work}`,
  'a.test.js': `${imports}test('edits', () => ${work})`,
  'inline.config.js':
    "export default {test: {globals: true, server: {deps: {inline: ['vfile-seek']}}}}"
})
installPackage(at())

const throughJiti = (call) => ['-e', `${call}('./plugin.js')`]
const jiti = (name) => `require(${JSON.stringify(installedHere(name))})`
const file = JSON.stringify(at('index.js'))
const vitest = installedHere('vitest/vitest.mjs')

const tsx = installedHere('tsx/dist/cli.mjs')
const jest = [
  '--experimental-vm-modules',
  installedHere('jest/bin/jest.js'),
  '--config',
  '{"transform": {}}'
]
const env = {...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1'}

const fresh = [1, 2, 3]
const reloads = {
  esm: fresh,
  sync: fresh,
  cjs: fresh,
  import: fresh,
  require: fresh
}
const cannot =
  'it has changed, and this runtime cannot load a module anew; restart the process'

for (const [name, parameters, expected] of [
  [
    'jiti 1',
    throughJiti(`${jiti('jiti-1')}(${file})`),
    {...reloads, compiled: [1, cannot, cannot]}
  ],
  [
    'jiti 2',
    throughJiti(`${jiti('jiti')}.createJiti(${file}).import`),
    reloads
  ],
  ['tsx', [tsx, 'plugin.js'], {...reloads, compiled: fresh, typeless: fresh}],
  ['Vitest', [vitest, 'run', '--globals'], reloads],
  [
    'Vitest, with this package inlined',
    [vitest, 'run', '--config', 'inline.config.js'],
    {...reloads, compiled: fresh}
  ],
  [
    'Jest',
    jest,
    {
      esm: [1, cannot, cannot],
      cjs: [1, cannot, cannot],
      import: [1, cannot, cannot],
      require: [1, cannot, cannot]
    }
  ]
]) {
  test('under ' + name, () =>
    assertFinds(process.execPath, parameters, expected)
  )
}

const needsAsync =
  'it has changed, and `require` cannot load it anew; use an async method'

for (const [runtime, parameters, expected] of [
  ['bun', ['--no-install'], {...reloads, compiled: fresh, typeless: fresh}],
  [
    'deno',
    ['run', '--allow-all'],
    {...reloads, import: [1, cannot, cannot], sync: [1, needsAsync, needsAsync]}
  ]
]) {
  testWith('micromamba')('under ' + runtime, () => {
    const program = installProgram(runtime, runtime)
    assertFinds(program, [...parameters, 'plugin.js'], expected)
    assertNoOldValue(program, [...parameters, 'edits.js'])
  })
}

test('no edit gives an old value under Jest', () =>
  assertNoOldValue(process.execPath, [
    ...jest,
    '--testMatch',
    '**/edits.jest.js'
  ]))

test('no edit gives an old value under tsx', () =>
  assertNoOldValue(process.execPath, [tsx, 'edits.js']))

test('Jest can run a test again in the same process, after an edit', () => {
  const source = (value) => `${imports}test('loads', async () => {
    fs.writeFileSync('again.mjs', 'export default ${value}')
    const {load} = seek.createPluginFinder({names: [], execute: true})
    expect((await load('again.mjs')).data.config).toBe(${value})
  })`
  write(at(), {'1.again.js': source(1), '2.again.js': source(2)})
  output(
    process.execPath,
    [...jest, '--runInBand', '--testMatch', '**/*.again.js'],
    {cwd: at(), env}
  )
})

function assertNoOldValue(program, parameters) {
  for (const [title, edit] of Object.entries(edits)) {
    const [config] = Object.keys(edit.files)
    const waits = JSON.stringify(edit).includes('import(')
    // Jest cannot `require` an ES module.
    const onlyAsync = waits || parameters.includes('--testMatch')

    for (const method of onlyAsync ? ['load'] : ['load', 'loadSync']) {
      const input = {
        config,
        directory: tree(edit.files)(),
        method,
        steps: edit.steps
      }
      write(at(), {'input.json': JSON.stringify(input), 'found.json': '[]'})
      output(program, parameters, {cwd: at(), env})
      const results = JSON.parse(fs.readFileSync(at('found.json'), 'utf8'))
      assertResults(
        edit,
        results,
        /(restart the process|use an async method)$/,
        `${title}, ${method}`
      )
    }
  }
}

function assertFinds(program, parameters, expected) {
  write(at(), {'found.json': '{}'})
  output(program, parameters, {cwd: at(), env})
  const found = JSON.parse(fs.readFileSync(at('found.json'), 'utf8'))
  assert.deepEqual(found, {...found, ...expected})
}

test.run()
