// The result of one search, as the start of another.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {addDependency, findDown, findUp} from 'vfile-seek'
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
    broken: {link: 'missing'},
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

test('going down, any VFile of a directory starts in that directory', async () => {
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

  for (const name of ['linked.md', 'broken']) {
    assert.deepEqual(await foundFrom(at, await from(name)), [
      ['sibling.md'],
      '.trc',
      '.trc'
    ])
  }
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
    for (const lookUp of [
      (result) => findUp('pages', result),
      (result) => findDown('.md', [result]),
      (result) => file.isIgnored(result, {ignoreFiles: '.ignore'}),
      (result) => finder.find(result),
      (result) => addDependency(result, at('other'))
    ]) {
      await published(async (messages) => {
        const result = await getResult()
        messages.length = 0
        await lookUp(result)
        assert.equal(messages[0].path, page.path, `${getResult}, ${lookUp}`)
      })
    }
  }
})

test('a page follows a search from an entry in its test function, or from an array with the page', async () => {
  const at = site()
  const page = new VFile({path: at('pages/page.md')})
  const other = await findUp('sibling.md', at())

  const messages = await published(async () => {
    await findDown((entry) => findUp('.trc', entry), page)
    await findDown('.md', [other, page])
  })
  assert.deepEqual(at.names(messages), Array(3).fill('pages/page.md'))
})

test('a result is also a page itself, as in a script that lists its pages', async () => {
  const at = site()

  await published(async (messages) => {
    const root = await findUp('.trc', at('v1.0'))
    await createPluginFinder({tool: 't'}).find(await findDown('a.md', root))
    assert.equal(at.names(messages.at(-1)), 'v1.0/a.md')
  })
})

test('a config that is being loaded depends on a search from a result', async () => {
  const at = site()

  for (const getResult of [
    (config) => findUp('v1.0', config),
    () => createPluginFinder({names: []}).load(at('v1.0/.trc'))
  ]) {
    const finder = createPluginFinder({
      tool: 't',
      async transform(config) {
        const result = await getResult(config)
        addDependency(result, at('other'))
        await file.findDownAll('.md', result)
      }
    })
    const {directories, missing} = await finder.explain(at('pages'))
    assert.deepEqual(at.names(directories), ['v1.0'])
    assert.ok(missing.includes(at('other')))
  }
})

test.run()
