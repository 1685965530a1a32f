import assert from 'node:assert/strict'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {load} from '../../support/finder.js'
import {tree} from '../../support/tree.js'

const fence = '```'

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
