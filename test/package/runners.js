// Configs that are modules, when a loader, a test runner or another runtime
// has loaded this package.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {fileURLToPath} from 'node:url'
import {test} from 'uvu'
import {installProgram} from '../support/conda.js'
import {output} from '../support/process.js'
import {installPackage, write} from '../support/site.js'
import {has, testWith} from '../support/system.js'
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
const at = tree({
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

const fresh = [1, 2, 3]
const ofImports = has['module hooks'] ? fresh : [1, 1, 1]
const reloads = {
  esm: fresh,
  sync: fresh,
  cjs: fresh,
  import: ofImports,
  require: ofImports
}
const cannot = 'it has changed, and this host cannot load a module anew'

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
  [
    'tsx',
    [installedHere('tsx/dist/cli.mjs'), 'plugin.js'],
    {...reloads, compiled: fresh, typeless: ofImports}
  ],
  ['Vitest', [vitest, 'run', '--globals'], reloads],
  [
    'Vitest, with this package inlined',
    [vitest, 'run', '--config', 'inline.config.js'],
    {...reloads, compiled: fresh}
  ],
  [
    'Jest',
    [
      '--experimental-vm-modules',
      installedHere('jest/bin/jest.js'),
      '--config',
      '{"transform": {}}'
    ],
    {
      esm: [1, cannot, cannot],
      cjs: [1, cannot, cannot],
      import: [1, 1, 1],
      require: [1, 1, 1]
    }
  ]
]) {
  test('under ' + name, () =>
    assertFinds(process.execPath, parameters, expected)
  )
}

const needsAsync =
  'it has changed, and `require` cannot load it anew; use an async method'

for (const [runtime, parameters, sync] of [
  ['bun', ['--no-install'], fresh],
  ['deno', ['run', '--allow-all'], [1, needsAsync, needsAsync]]
]) {
  testWith('micromamba')('under ' + runtime, () => {
    const program = installProgram(runtime, runtime)
    const expected = {...reloads, import: [1, 1, 1], require: [1, 1, 1], sync}
    assertFinds(program, [...parameters, 'plugin.js'], expected)
  })
}

function assertFinds(program, parameters, expected) {
  const env = {...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1'}
  write(at(), {'found.json': '{}'})
  output(program, parameters, {cwd: at(), env})
  const found = JSON.parse(fs.readFileSync(at('found.json'), 'utf8'))
  assert.deepEqual(found, {...found, ...expected})
}

test.run()
