import assert from 'node:assert/strict'
import fs from 'node:fs'
import {test} from 'uvu'
import {search} from '../support/finder.js'
import {has} from '../support/system.js'
import {tree} from '../support/tree.js'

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

test.run()
