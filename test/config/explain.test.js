import assert from 'node:assert/strict'
import path from 'node:path'
import fc from 'fast-check'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {check} from '../support/arbitraries.js'
import {both} from '../support/both.js'
import * as random from '../support/config-trees.js'
import {systemError, watchDisk} from '../support/disk.js'
import {search} from '../support/finder.js'
import {withRequireHook} from '../support/require-hook.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

/** Explain with both kinds of finder, sync and async, in paths relative to the tree. */
async function explain(at, options, from, more) {
  const results = []

  for (const create of [createConfigFinder, createPluginFinder]) {
    const finder = both(create({stopAt: at(), ...options}))
    results.push(await finder.explain(from, more))
  }

  assert.deepEqual(results[0], results[1])
  const {files, missing, skipped} = results[0]

  return {
    files: at.names(files),
    missing: at.names(missing),
    skipped: skipped.map((each) => `${each.reason} ${at.names(each)}`)
  }
}

test('it lists the files that were read and the paths that were tried, nearest first', async () => {
  const at = tree({
    'a/b/x.md': '',
    'a/b/LICENSE': '',
    'a/package.json': '{}',
    two: '{}',
    three: '{}',
    'package.json': '{"t": 1}'
  })
  const options = {names: ['one', 'two', 'three'], packageField: 't'}
  const expected = {
    files: ['a/package.json', 'two'],
    missing: [
      'a/b/one',
      'a/b/two',
      'a/b/three',
      'a/b/package.json',
      'a/one',
      'a/two',
      'a/three',
      'one'
    ],
    skipped: ['shadowed three']
  }

  for (const from of [
    at('a/b'),
    at('a/b/x.md'),
    at('a/b/LICENSE'),
    new VFile({path: at('a/b/x.md')})
  ]) {
    assert.deepEqual(await explain(at, options, from), expected)
  }
})

test('`all` explains `findAll`, up to a root config or a boundary', async () => {
  const at = tree({
    'a/b/c/rc': '{}',
    'a/b/rc': '{"root": true}',
    'a/.git/': '',
    rc: '{}'
  })
  const run = (options, more) =>
    explain(at, {names: 'rc', ...options}, at('a/b/c'), more)

  assert.deepEqual((await run({}, {all: false})).files, ['a/b/c/rc'])
  assert.deepEqual(await run({rootField: 'root'}, {all: true}), {
    files: ['a/b/c/rc', 'a/b/rc'],
    missing: [],
    skipped: []
  })
  assert.deepEqual((await run({boundary: '.git'}, {all: true})).missing, [
    'a/rc'
  ])
  await assert.rejects(run({}, {all: 1}), /`all`/)
  await assert.rejects(run({}, 'all'), /`options`/)
})

test('a broken config is listed, and ends the search', async () => {
  const at = tree({'a/rc': '{', 'a/later': '', rc: '{}'})

  for (const all of [false, true]) {
    assert.deepEqual(
      await explain(at, {names: ['rc', 'later']}, at('a'), {all}),
      {
        files: ['a/rc'],
        missing: [],
        skipped: ['shadowed a/later']
      }
    )
  }
})

test('a failing system is an error, and an unreadable config is not', async () => {
  const at = tree({rc: '{}'})
  const failing = (code) => (call) =>
    call.method === 'readFile' ? systemError(code) : undefined
  const run = () => explain(at, {names: 'rc'}, at())

  await watchDisk(() => assert.rejects(run(), /EIO/), failing('EIO'))
  await watchDisk(
    async () => assert.deepEqual((await run()).files, ['rc']),
    failing('EACCES')
  )
})

test('it makes no call above the answer', async () => {
  const at = tree({'a/.trc': '{}', 'a/b/': ''})
  const calls = await watchDisk(() => explain(at, {tool: 't'}, at('a/b')))
  assert.ok(calls.length > 0)
  for (const call of calls) assert.ok(call.path.startsWith(at('a')), call.path)
})

testWith('links')('symlinks are listed with their targets', async () => {
  const at = tree({
    'real/p/.config': {link: '../shared'},
    'real/shared/rc': {link: 'next'},
    'real/shared/next': {link: 'base'},
    'real/shared/base': '{}',
    'real/broken/rc': {link: 'gone'},
    'real/loop/rc': {link: 'rc'},
    'real/around': {link: 'around'},
    alias: {link: 'real/p'}
  })

  assert.deepEqual(
    await explain(at, {names: ['rc', '.config/rc']}, at('alias')),
    {
      files: [
        'alias',
        'alias/.config/rc',
        'real/shared/rc',
        'real/shared/next',
        'real/p/.config',
        'real/shared/base'
      ],
      missing: ['alias/rc', 'real/p/rc'],
      skipped: []
    }
  )

  const run = (from) => explain(at, {names: 'rc', stopAt: at(from)}, at(from))
  assert.deepEqual((await run('real/broken')).missing, ['real/broken/gone'])
  assert.deepEqual((await run('real/loop')).files, ['real/loop/rc'])
  assert.deepEqual((await run('real/around')).files, ['real/around'])
})

test('the configs that `parse` loads are listed', async () => {
  const at = tree({rc: 'one', one: 'two', two: 'gone'})

  for (const create of [createConfigFinder, createPluginFinder]) {
    const finder = create({
      names: 'rc',
      parse: (file) => finder.loadSync(path.join(file.dirname, file.value))
    })
    const {files, missing} = await finder.explain(at())
    assert.deepEqual(at.names(files), ['rc', 'one', 'two'])
    assert.deepEqual(at.names(missing), ['gone'])
  }
})

test('a module is skipped without `execute`', async () => {
  const at = tree({
    'p/.trc.js': 'module.exports = "js"',
    'p/.trc.mjs/': '',
    'p/q/t.config.ts': 'export default "ts" as string',
    'p/q/package.json': '{"type": "module"}',
    '.trc': '"parent"'
  })
  const value = async (options) =>
    (await search('find', {tool: 't', ...options}, at('p/q'))).data.config
  const skipped = async (options) =>
    (await explain(at, {tool: 't', ...options}, at('p/q'))).skipped

  assert.equal(await value({}), 'parent')
  assert.deepEqual(await skipped({}), [
    'execute p/q/t.config.ts',
    'execute p/.trc.js'
  ])
  assert.deepEqual(await skipped({names: '.trc'}), [])
})

test('TypeScript names come after `package.json`, and count under a `require` hook', async () => {
  const at = tree({
    'a/.trc.cts': 'module.exports = "ts"',
    'b/.trc.cts': 'module.exports = "ts"',
    'b/package.json': '{"t": "field"}'
  })

  await withRequireHook(() => {
    const finder = createConfigFinder({tool: 't', execute: true})
    assert.equal(finder.findSync(at('a')).data.config, 'ts')
    assert.equal(finder.findSync(at('b')).data.config, 'field')
    assert.deepEqual(finder.explainSync(at('b')).skipped, [
      {path: at('b/.trc.cts'), reason: 'shadowed'}
    ])
  })
})

test('only a change to a path in `files` or `missing` changes the answer', async () => {
  let changedAnswers = 0

  await check(
    random.setup,
    fc.array(random.fileChange, {minLength: 6}),
    random.start,
    fc.boolean(),
    async (setup, changes, start, all) => {
      const at = random.build(setup)
      const create = () =>
        createConfigFinder({tool: 't', rootField: 'root', stopAt: at()})
      const answer = () =>
        random.outcome(create(), all ? 'findAllSync' : 'findSync', at(start))

      for (const change of changes) {
        const {files, missing} = await both(create()).explain(at(start), {all})
        const before = JSON.stringify(await answer())
        const changed = random.apply(at, change)
        if (!changed || JSON.stringify(await answer()) === before) continue

        changedAnswers++
        assert.ok([...files, ...missing].includes(changed), changed)
      }
    }
  )

  assert.ok(changedAnswers > 0)
})

test.run()
