import assert from 'node:assert/strict'
import fs from 'node:fs'
import {PassThrough} from 'node:stream'
import {remark} from 'remark'
import {engine} from 'unified-engine'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createPluginFinder} from 'vfile-seek/plugin'
import {both} from '../support/both.js'
import {tree} from '../support/tree.js'

test('outside a run, each call looks afresh', async () => {
  for (const fileSet of [undefined, null, {}, 'text']) {
    const at = tree({'.toolrc': '0', 'a/': ''})
    const finder = both(
      createPluginFinder({tool: 'tool', stopAt: at()}, fileSet)
    )

    for (const value of [1, 2]) {
      fs.writeFileSync(at('a/.toolrc'), String(value))
      const found = await finder.find(at('a'))
      assert.ok(found instanceof VFile)
      assert.deepEqual(
        [found.path, found.value, found.data.config],
        [at('a/.toolrc'), String(value), value]
      )
      assert.equal((await finder.load(at('a/.toolrc'))).data.config, value)
      assert.deepEqual(at.names(await finder.findAll(at('a'))), [
        'a/.toolrc',
        '.toolrc'
      ])
    }

    fs.writeFileSync(at('.toolrc'), '{')
    await assert.rejects(finder.find(at()), {
      file: at('.toolrc'),
      fatal: true,
      line: 1
    })
    fs.rmSync(at('.toolrc'))
    assert.equal(await finder.find(at()), undefined)
    await assert.rejects(finder.find(1), TypeError)
  }

  assert.throws(() => createPluginFinder({}), /`names`/)
})

test('a module gives each call a copy, though it runs once', async () => {
  const at = tree({'.toolrc.cjs': 'module.exports = {list: []}'})
  const finder = createPluginFinder({tool: 'tool', execute: true})
  finder.findSync(at()).data.config.list.push(1)
  assert.deepEqual((await finder.find(at())).data.config, {list: []})
})

/** Run the engine with a plugin that calls `work`, and give how often it parsed. */
async function inEngine(at, work, attach = (plugin) => ({plugins: [plugin]})) {
  let parses = 0
  const parse = (file) => ++parses && JSON.parse(file.value)

  function plugin(_, fileSet) {
    const finder = createPluginFinder({names: 'rc', parse}, fileSet)
    return async (_, file) => void (await work(finder, file))
  }

  const code = await new Promise((resolve, reject) => {
    engine(
      {
        cwd: at(),
        files: ['.'],
        extensions: ['md'],
        processor: remark,
        streamError: new PassThrough().resume(),
        ...attach(plugin)
      },
      (error, code) => (error ? reject(error) : resolve(code))
    )
  })

  assert.equal(code, 0)
  return parses
}

const documents = {rc: '[]', '1.md': '', 'a/2.md': '', 'a/3.md': ''}

test('the files of a run share look-ups, but not configs, and not after it', async () => {
  const at = tree(documents)
  let kept

  const parses = await inEngine(at, async (finder, file) => {
    const config = await finder.find(file)
    assert.equal(config.data.config.push(1), 1)
    assert.equal(config.messages.push(1), 1)
    kept = finder
  })

  assert.equal(parses, 1)
  fs.writeFileSync(at('rc'), '2')
  assert.equal(kept.findSync(at()).data.config, 2)
})

test('within a run, a change can be reported', async () => {
  const at = tree({rc: '0', '1.md': ''})

  await inEngine(at, (finder, file) => {
    for (const [old, report] of ['invalidate', 'clear'].entries()) {
      finder.findSync(file)
      fs.writeFileSync(at('rc'), String(old + 1))
      assert.equal(finder.findSync(file).data.config, old)
      finder[report](at('rc'))
      assert.equal(finder.findSync(file).data.config, old + 1)
    }
  })
})

test('a plugin on the `processor` that is passed in gets no file set, and shares nothing', async () => {
  const parses = await inEngine(
    tree(documents),
    (finder, file) => finder.find(file),
    (plugin) => ({processor: remark().use(plugin)})
  )
  assert.equal(parses, 3)
})

test.run()
