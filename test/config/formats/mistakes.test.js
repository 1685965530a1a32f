// Configs that are written as for another tool, or pasted from a page.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {parse} from 'yaml'
import {load, search} from '../../support/finder.js'
import {has} from '../../support/system.js'
import {tree} from '../../support/tree.js'

const fence = '```'

test('`<<` merges mappings, as in the package yaml', async () => {
  for (const text of [
    'base: &base {a: 1, b: 2}\nown:\n  <<: *base\n  b: 3',
    'base: &base {a: 1, b: 2}\nown:\n  b: 3\n  <<: *base',
    'x: &x {a: 1}\ny: &y {a: 2, b: 2}\n<<: [*x, *y]',
    '{x: &x {a: 1}, y: &y {<<: *x}, z: {<<: *y}}',
    '"<<": {a: 1}\nb: <<',
    'x: &x {__proto__: {a: 1}}\ny: {<<: *x}'
  ]) {
    for (const name of ['.trc', '.trc.yml']) {
      const {config} = (await load(text, {}, name)).data
      const expected = parse(text, {merge: true})
      assert.deepEqual(config, JSON.parse(JSON.stringify(expected)), text)
    }
  }

  await assert.rejects(load('a: 1\n<<: text'), {
    line: 2,
    reason: /cannot merge/
  })
})

test('merges count towards the limit on size, and have no other', async () => {
  const keys = Array.from({length: 1000}, (_, index) => `k${index}: 1`)
  const merging = (count) =>
    `- &base {${keys.join(', ')}}\n` + '- <<: *base\n'.repeat(count)

  assert.equal((await load(merging(50))).data.config[50].k999, 1)
  await assert.rejects(load(merging(1000)), /spelled out, it has more than/)
})

test('`t.config` may be data, after all other names of its directory', async () => {
  const names = [
    '.trc.yml',
    'package.json',
    '.trc.ini',
    't.config.json',
    't.config.jsonc',
    't.config.yaml',
    't.config.yml',
    't.config.ini'
  ].map((name) => 'a/' + name)
  const at = tree(
    Object.fromEntries([...names, '.trc'].map((name) => [name, '{"t": 1}']))
  )
  const options = {tool: 't', loaders: {'.ini': () => 1}}

  for (const name of [...names, '.trc']) {
    assert.equal(at.names(await search('find', options, at('a'))), name)
    fs.rmSync(at(name))
  }
})

test('TypeScript is run, or the error says how to run it', async () => {
  for (const name of ['t.config.ts', '.trc.mts', '.config/trc.cts']) {
    const code = name.endsWith('cts') ? 'module.exports =' : 'export default'
    const at = tree({'.trc': '{}', ['a/' + name]: `${code} 1 as number`})
    const result = search('find', {tool: 't', execute: true}, at('a'))

    if (has.TypeScript) assert.equal((await result).data.config, 1)
    else {
      await assert.rejects(result, {
        file: at('a/' + name),
        reason: /Node\.js 22\.18/
      })
    }
  }
})

test('a code fence around a config is named as the cause', async () => {
  const loaders = {'.ini': (_, text) => JSON.parse(text)}

  for (const [name, text, line] of [
    ['.trc', `${fence}json\n{"a": 1}\n${fence}\n`, 1],
    ['.trc', '~~~\na: 1\n~~~', 1],
    ['.trc.json', `\n  ${fence}\n{"a": 1}\n${fence}`, 2],
    ['.trc.json', `Here it is:\n\n${fence}\n{}\n${fence}`, 3],
    ['.trc.yaml', `${fence}yaml\na: 1\n${fence}`, 1],
    ['.trc.yaml', `a: 1\n${fence}`, 2],
    ['.trc.yaml', '~~~\n{"a":1}\n~~~', 1],
    ['.trc.cjs', `${fence}js\nmodule.exports = 1\n${fence}`, 1],
    ['.trc.ini', `${fence}\n1\n${fence}`, 1]
  ]) {
    const at = tree({[name]: text})

    for (const method of ['find', 'findSync']) {
      const finder = createConfigFinder({tool: 't', execute: true, loaders})
      const reason = /Markdown code fence/
      await assert.rejects(
        async () => finder[method](at()),
        {line, reason},
        text
      )
    }
  }
})

test('a code fence that is part of a config is not blamed', async () => {
  const text = `a: |\n  ${fence}\n  b\n  ${fence}\n`
  assert.ok((await load(text)).data.config.a.startsWith(fence))
  await assert.rejects(load(text + 'a: 2'), {reason: /duplicated/})

  const refuse = (file) => file.fail('no title')
  await assert.rejects(load(fence, {parse: refuse}), {reason: /no title/})
})

test.run()
