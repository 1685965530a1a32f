// A config gives the value of a new process, or an error that says what to do.

import assert from 'node:assert/strict'
import Module from 'node:module'
import {test} from 'uvu'
import {assertResults, edits, play} from '../support/module-edits.js'
import {inProcess, output} from '../support/process.js'
import {has, testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const program = (input, before = '') => `
  import fs from 'node:fs'
  import Module from 'node:module'
  import {pathToFileURL} from 'node:url'
  import * as seek from 'vfile-seek/plugin'
  ${before}
  const load = (path) => import(pathToFileURL(path))
  console.log(JSON.stringify(await (${play})(seek, fs, load, ${JSON.stringify(input)})))`

function run({files, steps}, method, before) {
  const [config] = Object.keys(files)
  const source = program(
    {config, directory: tree(files)(), method, steps},
    before
  )
  return JSON.parse(
    output(process.execPath, ['--input-type=module', '-e', source])
  )
}

for (const [title, edit] of Object.entries(edits)) {
  const text = JSON.stringify(edit)
  const mayRestart = edit.restart || !has['`module.register`']

  testWith(...(text.includes('"link"') ? ['links'] : []))(title, () => {
    const restart = mayRestart ? 'restart the process$' : '^$'
    assertResults(edit, run(edit, 'load'), new RegExp(restart), 'load')
    if (/import\(/.test(text) || !has['`require` of ES modules']) return

    const needsAsync = has['module hooks'] ? '' : '|anew; use an async method$'
    assertResults(
      edit,
      run(edit, 'loadSync'),
      new RegExp(restart + needsAsync),
      'loadSync'
    )
  })
}

for (const name of ['_pathCache', '_readPackage']) {
  testWith('links', '`module.register`')(
    `without \`${name}\`, no edit gives an old value`,
    () => {
      // Node.js itself needs the cache, so this only hides it from this package.
      const before = `
      const value = Module.${name}
      Object.defineProperty(Module, '${name}', {
        get: () => new Error().stack.split('\\n')[2].includes('node:internal') ? value : undefined
      })`

      for (const [title, edit] of Object.entries(edits)) {
        if (!edit.restart && !/require|CommonJS/.test(title)) continue
        assertResults(
          edit,
          run(edit, 'load', before),
          /restart the process$/,
          title
        )
      }
    }
  )
}

test('no hook is left after a load, and none is registered before an edit', () => {
  const at = tree({
    't.mjs': '',
    'old.mjs': 'export default (name) => import(name)'
  })

  const [before, after] = inProcess(async (directory) => {
    const {writeFileSync} = await import('node:fs')
    const {default: Module} = await import('node:module')
    const {createPluginFinder} = await import('vfile-seek/plugin')
    const {load} = createPluginFinder({names: [], execute: true})
    const {prototype, register, registerHooks} = Module
    const {require} = prototype
    let hooks = 0
    if (register) Module.register = (...all) => (hooks++, register(...all))

    if (registerHooks) {
      Module.registerHooks = (options) => {
        const hook = registerHooks(options)
        hooks++
        return {deregister: () => (hooks--, hook.deregister())}
      }
    }

    const counts = []

    for (const value of [1, 2]) {
      writeFileSync(
        directory + '/t.mjs',
        "import './old.mjs'\nexport {default} from './a.mjs'"
      )
      writeFileSync(directory + '/a.mjs', 'export default ' + value)
      await load(directory + '/t.mjs').catch(() => {})
      counts.push(hooks + Number(prototype.require !== require))
    }

    return counts
  }, at())

  assert.equal(before, 0)
  assert.equal(after, Number('register' in Module && !has['module hooks']))
})

test.run()
