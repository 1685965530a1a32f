import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {remark} from 'remark'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import seek, {createPluginFinder} from 'vfile-seek/plugin'
import {search} from '../support/finder.js'
import {tree} from '../support/tree.js'

const creators = [createConfigFinder, createPluginFinder]

function extending(create) {
  const finder = create({
    tool: 't',
    async transform({data, dirname}) {
      const {extends: name, ...own} = data.config
      if (!name) return
      const base = await finder.load(path.join(dirname, name))
      return {...base.data.config, ...own}
    }
  })

  return finder
}

test('it gets each parsed config, and returns the value or `undefined` to keep it', async () => {
  for (const [name, content, more] of [
    ['.trc', 'a: 1'],
    ['package.json', '{"t": {"a": 1}}'],
    ['t.config.cjs', 'exports.a = 1'],
    ['.trc', '1', {parse: (file) => ({a: Number(file.value)})}]
  ]) {
    const at = tree({[name]: content, 'b/package.json': '{}'})

    for (const [transform, expected] of [
      [(file) => [file.data.config, file.basename], [{a: 1}, name]],
      [() => {}, {a: 1}],
      [() => null, null]
    ]) {
      const options = {tool: 't', execute: true, transform, ...more}
      const file = await search('find', options, at('b'))
      assert.deepEqual(file.data.config, expected)
    }
  }
})

test('it is called as often as `parse`', async () => {
  const at = tree({'.trc': 'a: 1'})

  for (const [index, create] of creators.entries()) {
    let calls = 0
    const finder = create({tool: 't', transform: () => void calls++})
    await finder.find(at())
    finder.findSync(at())
    assert.equal(calls, index + 1)
  }
})

test('what it changes, no other look-up or finder sees', async () => {
  const at = tree({'t.config.cjs': 'exports.list = []'})
  const transform = (file) => void file.data.config.list.push(1)

  for (const create of creators) {
    const options = {tool: 't', execute: true}
    const finder = create({...options, transform})
    await finder.find(at())
    assert.deepEqual((await finder.find(at())).data.config, {list: [1]})
    assert.deepEqual(create(options).findSync(at()).data.config, {list: []})
  }
})

test('what it throws is a broken config, with a position only from `file.fail`', async () => {
  const at = tree({'.trc': 'a: 1\nb: 2\nc: 3'})

  for (const [transform, reason, line] of [
    [() => assert.fail('no'), /^Cannot transform config `.*`: no$/],
    [() => JSON.parse('{"a": 1 2}'), /`: Expected ','/],
    [(file) => file.fail('no', {line: 2, column: 1}), /` at 2:1: no$/, 2]
  ]) {
    await assert.rejects(search('find', {tool: 't', transform}, at()), {
      ruleId: 'transform',
      file: at('.trc'),
      reason,
      line
    })
  }
})

test('a promise needs an async method, and the error names the function', async () => {
  const at = tree({'.trc': '1'})
  const later = async () => 2

  for (const [options, name] of [
    [{transform: later}, 'transform'],
    [{parse: String, transform: later}, 'transform'],
    [{parse: later, transform() {}}, 'parse']
  ]) {
    const finder = createConfigFinder({tool: 't', ...options})
    assert.throws(() => finder.findSync(at()), {
      name: 'TypeError',
      message: new RegExp(`^Expected \`${name}\` to return`)
    })
    assert.equal((await finder.find(at())).data.config, 2)
  }

  const processor = remark().use(seek, {t: {tool: 't', transform: later}})
  assert.equal((await processor.process({path: at('a.md')})).data.t.value, 2)
})

test('the bases that it loads are listed and followed, also when they are broken', async () => {
  for (const create of creators) {
    const at = tree({
      '.trc': 'extends: b.yml\na: 1',
      'b.yml': 'extends: c.json\nb: 1'
    })
    const finder = extending(create)

    await assert.rejects(finder.find(at()), {reason: /c\.json`: ENOENT/})
    assert.ok((await finder.explain(at())).missing.includes(at('c.json')))

    fs.writeFileSync(at('c.json'), '{"c": 1}')
    if (create === createConfigFinder) finder.invalidate(at('c.json'))
    assert.deepEqual((await finder.find(at())).data.config, {a: 1, b: 1, c: 1})
    assert.deepEqual(at.names((await finder.explain(at())).files), [
      '.trc',
      'b.yml',
      'c.json'
    ])
  }
})

test('a cycle is an error', async () => {
  const at = tree({'.trc': 'extends: b.yml', 'b.yml': 'extends: .trc'})

  for (const create of creators) {
    await assert.rejects(extending(create).find(at()), {
      ruleId: 'transform',
      reason: /`transform` asked for `.*`, which cannot be loaded before/
    })
  }
})

test('it has to be a function', () => {
  assert.throws(() => createConfigFinder({tool: 't', transform: 1}), {
    name: 'TypeError',
    message: 'Expected `transform` to be a function, got 1'
  })
})

test('a base that two configs extend is listed once', async () => {
  const at = tree({rc: '["a", "b"]', a: '["c"]', b: '["c"]', c: '[]'})
  const finder = createConfigFinder({
    names: 'rc',
    transform: (file) =>
      file.data.config.map((name) => finder.loadSync(at(name)))
  })
  const {files} = await finder.explain(at())
  assert.deepEqual(at.names(files), ['rc', 'a', 'c', 'b'])
})

test.run()
