// The result of one search, as the start of another.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {addDependency, findUp} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {file} from '../support/both.js'
import {published} from '../support/channel.js'
import {search} from '../support/finder.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const site = () =>
  tree({
    '.trc': '{}',
    latest: {link: 'v1.0'},
    'linked.md': {link: 'v1.0/a.md'},
    'pages/page.md': '',
    'sibling.md': '',
    'v1.0/.trc': '{}',
    'v1.0/a.md': ''
  })

async function foundFrom(at, from) {
  return at.names([
    await file.findDownAll('.md', {from, allowSymlinks: false, depth: 0}),
    await file.findUp('.trc', from),
    await search('find', {tool: 't'}, from)
  ])
}

test('a search from a directory that was found starts in that directory', async () => {
  const at = site()
  const inside = [['v1.0/a.md'], 'v1.0/.trc', 'v1.0/.trc']

  for (const directory of [
    await file.findUp('v1.0', at('pages')),
    await file.findDown(({basename}) => basename === 'v1.0', at())
  ]) {
    assert.deepEqual(await foundFrom(at, directory), inside)
    const found = await file.findDownAll('.md', [directory, at('pages')])
    assert.deepEqual(at.names(found), ['v1.0/a.md', 'pages/page.md'])
  }
})

test('going down, so does one from a VFile that was made for a directory', async () => {
  const at = site()
  const found = await file.findDownAll('.md', new VFile({path: at('v1.0')}))
  assert.deepEqual(at.names(found), ['v1.0/a.md'])
})

testWith('links')('a symlink counts as what it leads to', async () => {
  const at = site()
  const from = (name) => file.findUp(name, {from: at(), read: true})

  assert.deepEqual(await foundFrom(at, await from('latest')), [
    ['latest/a.md'],
    'latest/.trc',
    'latest/.trc'
  ])
  assert.deepEqual(await foundFrom(at, await from('linked.md')), [
    ['sibling.md'],
    '.trc',
    '.trc'
  ])
})

test('a directory that is gone has no entries, and one that got another path is a file', async () => {
  const at = site()
  const directory = await file.findUp('v1.0', at())
  fs.rmSync(directory.path, {recursive: true})
  assert.deepEqual(await foundFrom(at, directory), [[], '.trc', '.trc'])

  directory.path = at('new.md')
  assert.deepEqual(await foundFrom(at, directory), [
    ['sibling.md'],
    '.trc',
    '.trc'
  ])
})

test('a look-up from a result is for the page that the result was found for', async () => {
  const at = site()
  const page = new VFile({path: at('pages/page.md')})
  const finder = createPluginFinder({tool: 't'})

  for (const getResult of [
    () => findUp('v1.0', page),
    () => findUp('sibling.md', {from: at(), file: page}),
    () => finder.find(page)
  ]) {
    const messages = await published(async () => {
      const result = await getResult()
      await file.findDownAll('.md', [await findUp('pages', result)])
      await file.isIgnored(result, {ignoreFiles: '.ignore'})
      await finder.find(result)
      addDependency(result, at('other'))
    })
    assert.deepEqual(at.names(messages), Array(8).fill('pages/page.md'))
  }
})

test('the same holds for a config that is being loaded', async () => {
  const at = site()
  const finder = createPluginFinder({
    tool: 't',
    transform: async (config) =>
      file.findDownAll('.md', await findUp('v1.0', config))
  })
  const {directories} = await finder.explain(at('pages'))
  assert.deepEqual(at.names(directories), ['v1.0'])
})

test.run()
