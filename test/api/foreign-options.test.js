import assert from 'node:assert/strict'
import {test} from 'uvu'
import {createConfigFinder, createIgnoreMatcher} from 'vfile-seek'
import seekConfig, {createPluginFinder} from 'vfile-seek/plugin'
import {file, string} from '../support/both.js'
import {tree} from '../support/tree.js'

const at = tree({a: ''})
const calls = [
  (options) => file.findUp('a', {from: at(), ...options}),
  (options) => file.findDownAll('a', {from: at(), ...options}),
  (options) => file.isIgnored(at('a'), options),
  async (options) => createIgnoreMatcher(options),
  async (options) => createConfigFinder({tool: 't', ...options}),
  async (options) => createPluginFinder({tool: 't', ...options}),
  async (options) => seekConfig({key: {tool: 't', ...options}})
]

test('an option of another package is refused, with the name of ours', async () => {
  for (const [theirs, ours] of Object.entries({
    exclude: 'ignore',
    gitignore: 'git',
    maxDepth: 'depth',
    packageProp: 'packageField',
    searchPlaces: 'names',
    stopDir: 'stopAt'
  })) {
    const message = new RegExp(`\`${theirs}\`.*\`${ours}\``)

    for (const call of calls) {
      await assert.rejects(call({[theirs]: 1}), {message, name: 'TypeError'})
    }
  }
})

test('other fields are left alone, and so are the options of the string API', async () => {
  for (const call of calls) await call({mine: 1, stopDir: undefined})
  assert.equal(await string.findUp('a', {cwd: at(), stopDir: at()}), at('a'))
})

test('the keys of the default plugin are fields of `file.data`, and may have any name', () => {
  assert.equal(typeof seekConfig({exclude: {tool: 't'}}), 'function')
})

test.run()
