import assert from 'node:assert/strict'
import fs from 'node:fs'
import {pathToFileURL} from 'node:url'
import {remark} from 'remark'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createPluginFinder} from 'vfile-seek/plugin'
import {both} from '../support/both.js'
import {runEngine, runningFileSet} from '../support/engine.js'
import {tree} from '../support/tree.js'

test('outside a run, each call sees the current config', async () => {
  for (const fileSet of [undefined, null, {}, 'text', remark()]) {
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

test('each call gets a copy of the config of a module, though it runs once', async () => {
  const at = tree({'.toolrc.cjs': 'module.exports = {list: []}'})
  const finder = createPluginFinder({tool: 'tool', execute: true})
  finder.findSync(at()).data.config.list.push(1)
  assert.deepEqual((await finder.find(at())).data.config, {list: []})
})

/** Run the engine with a plugin that calls `work`, and return the number of parses. */
async function inEngine(at, work, attach = (plugin) => ({plugins: [plugin]})) {
  let parses = 0
  const parse = (file) => ++parses && JSON.parse(file.value)

  function plugin(_, fileSet) {
    const finder = createPluginFinder({names: 'rc', parse}, fileSet)
    return async (_, file) => void (await work(finder, file))
  }

  const code = await runEngine({
    cwd: at(),
    files: ['.'],
    extensions: ['md'],
    ...attach(plugin)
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

test('a finder that is kept after a run that has failed sees changes', async () => {
  const fail = () => assert.fail('no')

  for (const [cause, failing] of Object.entries({
    'every file': () => fail,
    'one file': () => (_, file) => void (file.stem === '1' && file.fail('no')),
    'a completer': (_, fileSet) => void fileSet.use(fail)
  })) {
    const at = tree(documents)
    let kept

    function plugin(_, fileSet) {
      kept ??= createPluginFinder({names: 'rc'}, fileSet)
      assert.deepEqual(kept.findSync(at()).data.config, [])
    }

    const plugins = [failing, plugin]
    const options = {cwd: at(), files: ['.'], extensions: ['md'], plugins}
    assert.equal(await runEngine(options), 1, cause)
    fs.writeFileSync(at('rc'), '2')
    assert.equal(kept.findSync(at()).data.config, 2, cause)
  }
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

const page = (at) => new VFile({path: at('p/page.md')})
const searches = ['find', 'findSync', 'findAll', 'findAllSync']

test('with `report`, a broken config fails the document, without a position', async () => {
  const at = tree({'.toolrc': '{\n1'})

  for (const method of searches) {
    const file = page(at)
    const finder = createPluginFinder({tool: 'tool', report: true})

    await assert.rejects(
      async () => finder[method](file),
      (error) => {
        assert.deepEqual(file.messages, [error])
        assert.ok(error.reason.includes(at('.toolrc') + '` at 2:1: '))
        assert.deepEqual(
          [error.fatal, error.place, error.cause.file, error.cause.line],
          [true, undefined, at('.toolrc'), 2]
        )
        return true
      }
    )

    await assert.rejects(async () => finder[method](at()), {line: 2})
  }
})

test('without `report`, the document is untouched, and the stack has the reason', async () => {
  const at = tree({'.toolrc': '{\n1', 'p/.toolrc.js': ''})
  const file = page(at)
  await assert.rejects(createPluginFinder({tool: 'tool'}).find(file), {
    line: 2,
    stack: /^Cannot parse config .* at 2:1: /
  })
  assert.deepEqual(file.messages, [])
  assert.throws(() => createPluginFinder({tool: 'tool', report: 1}), /`report`/)
})

test('with `report`, a skipped module adds one info message to each document', async () => {
  const at = tree({
    'p/tool.config.ts': 'module.exports = 1',
    'p/page.md': '',
    'p/other.md': '',
    '.toolrc': '1',
    '.toolrc.yml': ''
  })

  // Outside a run of unified-engine, and inside one.
  for (const fileSet of [undefined, await runningFileSet()]) {
    const options = {tool: 'tool', report: true, stopAt: at()}
    const finder = createPluginFinder(options, fileSet)

    for (const method of searches) {
      const file = page(at)
      await finder[method](file)
      await finder[method](file)

      const [message, ...others] = file.messages
      assert.deepEqual(others, [])
      assert.deepEqual([message.fatal, message.ruleId], [undefined, 'execute'])
      assert.ok(message.reason.includes(at('p/tool.config.ts')))
      assert.match(message.reason, /`execute: true`/)
    }
  }
})

test('a file may have its path in `filename`, as under mdsvex, or as a URL', async () => {
  const at = tree({'.trc': 'a: 1', 'docs/.trc': 'a: 2'})
  const finder = createPluginFinder({tool: 't'})
  const page = at('docs/a.md')

  for (const fields of [{filename: page}, {path: pathToFileURL(page).href}]) {
    const config = await finder.find(new VFile({cwd: at(), ...fields}))
    assert.equal(config.path, at('docs/.trc'))
  }
})

test('finders of one run that differ only in a function do not share a config', async () => {
  const at = tree({rc: '1'})
  const fileSet = await runningFileSet()
  const find = (transform) =>
    createPluginFinder({names: 'rc', transform}, fileSet).findSync(at()).data
      .config

  assert.deepEqual([find(() => 2), find(() => 3)], [2, 3])
})

test.run()
