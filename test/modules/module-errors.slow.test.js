// An unhandled rejection ends the process, so each of these tests also shows that there is none.

import assert from 'node:assert/strict'
import {setImmediate as nextTurn} from 'node:timers/promises'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {forEachFinder, options} from '../support/modules.js'
import {asProgram, run} from '../support/process.js'
import {has, testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

test('an exported promise that rejects fails the look-up, until its cause is gone', async () => {
  const make =
    'async function make() { if (!globalThis.ready) throw new Error("not yet"); return 1 }\n'

  for (const [name, start] of [
    ['t.config.mjs', 'export default '],
    ['t.config.cjs', 'module.exports = '],
    ['t.config.js', 'module.exports = ']
  ]) {
    for (const create of [createConfigFinder, createPluginFinder]) {
      const at = tree({[name]: make + start + 'make()'})
      const finder = create(options)
      globalThis.ready = false

      assert.throws(() => finder.findSync(at()), /exports a promise/)
      await nextTurn()
      await assert.rejects(finder.find(at()), {reason: /at 1:\d+: not yet$/})
      await nextTurn()

      globalThis.ready = true
      if (create === createConfigFinder) finder.clear()
      assert.equal((await finder.find(at())).data.config, 1)
      assert.throws(() => create(options).findSync(at()), /exports a promise/)
    }
  }

  delete globalThis.ready
})

test('whatever a module throws is the reason, each time', async () => {
  for (const [thrown, reason] of [
    ['"set API_KEY"', /`: set API_KEY$/],
    ['undefined', /`: undefined$/],
    ['null', /`: null$/],
    ['Symbol("s")', /`: Symbol\(s\)$/],
    ['Object.create(null)', /null prototype/],
    ['{code: Symbol(), message: Symbol("m")}', /`: Symbol\(m\)$/],
    [
      '{line: 7, message: "in JSON at position 3"}',
      /`: in JSON at position 3$/
    ],
    ['(globalThis.sameError ??= new Error("same"))', /: same$/]
  ]) {
    for (const name of ['t.config.cjs', 't.config.mjs', 't.config.js']) {
      await forEachFinder({[name]: 'throw ' + thrown}, async ({value}) => {
        await assert.rejects(value(), {reason, ruleId: 'parse'})
        await assert.rejects(value(), {reason, ruleId: 'parse'})
      })
    }
  }

  delete globalThis.sameError
})

testWith('`module.register`')(
  'CommonJS that fails under an ES module never becomes a partial value',
  async () => {
    const entries = {
      't.config.mjs':
        "import base from './b.cjs'\nexport default {...base, a: 1}",
      'b.cjs': "module.exports = require('./c.cjs')"
    }

    await forEachFinder(entries, async ({at, value, write}) => {
      for (let count = 0; count < 3; count++) {
        await assert.rejects(value(), (message) => {
          assert.match(message.reason, /Cannot find module '.\/c.cjs'/)
          return message.reason.includes(`its import \`${at('b.cjs')}\``)
        })
        await nextTurn()
      }

      write('c.cjs', 'exports.c = 1')
      assert.deepEqual(await value(), {a: 1, c: 1})
    })
  }
)

test('nor does a package that fails, under several configs at once', async () => {
  const config = "import base from 'base'\nexport default {...base}"
  const at = tree({
    'a/t.config.mjs': config,
    'b/t.config.mjs': config,
    'node_modules/base/index.js': '// Do not import it.\nthrow new Error("no")'
  })
  const finder = createPluginFinder(options)
  const reason = has['module hooks'] ? /no$/ : /(no|restart the process)$/

  for (let count = 0; count < 2; count++) {
    await Promise.all(
      ['a', 'b'].map((name) => assert.rejects(finder.find(at(name)), reason))
    )
    await nextTurn()
  }
})

test('configs that fail do not hide a rejection of the host', () => {
  const at = tree({'a.cjs': 'throw 1', 'b.cjs': 'throw 2'})
  const program = asProgram(async (directory) => {
    const {createConfigFinder} = await import('vfile-seek')
    const {loadSync} = createConfigFinder({names: [], execute: true})
    const fail = async (name) => loadSync(`${directory}/${name}`)
    await Promise.allSettled([fail('a.cjs'), fail('b.cjs')])
    void Promise.reject(new Error('of the host'))
    return 0
  }, at())
  const {status, stderr} = run(process.execPath, program)
  assert.match(stderr, /Error: of the host/)
  assert.equal(status, 1)
})

test('a package that fails does no harm to the other packages', async () => {
  const at = tree({
    'a/t.config.mjs': "import 'dual'\nimport 'broken'",
    'b/t.config.mjs': "export {default} from 'dual'",
    'node_modules/broken/index.js': "require('gone')",
    'node_modules/dual/package.json':
      '{"exports": {"import": "./a.mjs", "require": "./a.cjs"}}',
    'node_modules/dual/a.mjs': 'export default 1',
    'node_modules/dual/a.cjs': ''
  })
  const {find} = createPluginFinder(options)
  await assert.rejects(find(at('a')), /Cannot find module 'gone'/)
  assert.equal((await find(at('b'))).data.config, 1)
})

test('a config does not lose its parent when that one breaks', async () => {
  const child = (value) =>
    `module.exports = {...require('../t.config.js'), child: ${value}}`
  const entries = {
    't.config.js': 'module.exports = {parent: 1}',
    'a/t.config.js': child(1)
  }

  await forEachFinder(entries, async ({value, write}) => {
    await value()
    assert.deepEqual(await value('a'), {parent: 1, child: 1})
    write('t.config.js', 'module.exports = {')
    await assert.rejects(value())
    write('a/t.config.js', child(2))

    await assert.rejects(value('a'), /its import/)

    write('t.config.js', 'module.exports = {parent: 2}')
    await value()
    write('a/t.config.js', child(3))
    assert.deepEqual(await value('a'), {parent: 2, child: 3})
  })
})

test('the reason names the import at fault, with the position in that file', async () => {
  const esm = (name) => [
    't.config.mjs',
    `\n\nexport {default} from './${name}'`
  ]
  const cjs = (name) => ['t.config.cjs', `\n\nexports.a = require('./${name}')`]

  for (const [config, name, content, position] of [
    [esm, 'b.mjs', '\nexport default {a: 1 b}', ' at 2:22'],
    [esm, 'b.mjs', '\n throw new Error("no"); export default 1', ' at 2:8'],
    [esm, 'b.mjs', "export {default} from './gone.mjs'", ''],
    [cjs, 'b.cjs', '\nexports.a = {a: 1 b}', ' at 2:19'],
    [cjs, 'b.cjs', '\n throw new Error("no")', ' at 2:8'],
    [cjs, 'b.json', '{"a": 1 "b": 2}', '']
  ]) {
    const [configName, text] = config(name)
    const entries = {[configName]: text, [name]: content}

    await forEachFinder(entries, async ({at, value}) => {
      const start = `Cannot parse config \`${at(configName)}\`, in its import \`${at(name)}\`${position}: `

      await assert.rejects(value(), (message) => {
        assert.equal(message.reason.slice(0, start.length), start)
        return message.line === undefined
      })
    })
  }
})

test('a config that calls a function which throws is at fault itself', async () => {
  const entries = {
    't.config.mjs': "import define from './b.mjs'\nexport default define()",
    'b.mjs': 'export default () => [1].map(() => { throw new Error("no") })'
  }

  await forEachFinder(entries, ({value}) =>
    assert.rejects(value(), {reason: /config.mjs` at 2:16: no$/, line: 2})
  )
})

test('an import of TypeScript says that it cannot run, where it cannot', async () => {
  for (const entries of [
    {
      't.config.mjs': "export {default} from './base.ts'",
      'base.ts': 'export default 1 as number'
    },
    {
      't.config.cjs': "module.exports = require('./base.ts')",
      'base.ts': 'module.exports = 1 as number'
    }
  ]) {
    await forEachFinder(entries, async ({value}) => {
      if (process.features.typescript) assert.equal(await value(), 1)
      else await assert.rejects(value(), /base\.ts.*does not run TypeScript/)
    })
  }
})

test('an error that only looks like one of Node.js is reported as it is', async () => {
  for (const [error, reason] of [
    ["Object.assign(new SyntaxError('odd'), {stack: ''})", /cjs`: odd$/],
    [`new Error("Cannot find module 'fs'")`, /: Cannot find module 'fs'$/]
  ]) {
    await forEachFinder({'t.config.cjs': 'throw ' + error}, ({value}) =>
      assert.rejects(value(), {reason})
    )
  }
})

test.run()
