// A `stopAt` that is spelled in another way than the start.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createCache} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {file, string} from '../support/both.js'
import {search} from '../support/finder.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {createCompiler, withDiskCache} from '../support/webpack.js'

const site = () =>
  tree({
    '.trc': '{}',
    '.ignore': 'a.md',
    link: {link: 'real'},
    'other/p/': '',
    'real/p/marker': '',
    'real/p/q/a.md': ''
  })

/** Whether the searches get as far as the top of the tree. They have to agree. */
async function reachesTop(at, start, last) {
  const [from, stopAt] = [at(start), at(last)]
  const ignoring = {cwd: from, ignoreFiles: '.ignore', stopAt}
  assert.ok(await file.findUp('marker', {from, stopAt}))

  const results = [
    await file.findUp('.trc', {from, stopAt}),
    await file.findUp('.trc', {from, stopAt, cache: createCache()}),
    await string.findUp('.trc', {cwd: from, stopAt}),
    await search('find', {tool: 't', stopAt}, from),
    await file.isIgnored('a.md', ignoring),
    !(await file.findDown('a.md', ignoring))
  ].map(Boolean)
  assert.deepEqual(
    results,
    results.map(() => results[0])
  )
  return results[0]
}

testWith('links')(
  'a search stops at the directory that `stopAt` leads to',
  async () => {
    const at = site()
    assert.equal(await reachesTop(at, 'link/p/q', 'real/p'), false)
    assert.equal(await reachesTop(at, 'real/p/q', 'link/p'), false)
    assert.equal(await reachesTop(at, 'link/p/q', 'real'), false)
    assert.equal(await reachesTop(at, 'link/p/q', 'other/p'), true)
    assert.equal(await reachesTop(at, 'link/p/q', 'missing'), true)
  }
)

testWith('a file system that ignores case')(
  'also in another letter case',
  async () => {
    assert.equal(await reachesTop(site(), 'real/p/q', 'REAL/P'), false)
  }
)

testWith('letter case')(
  'another directory in another letter case is not `stopAt`',
  async () => {
    const at = site()
    fs.mkdirSync(at('real/P'))
    assert.equal(await reachesTop(at, 'real/p/q', 'real/P'), true)
  }
)

test('the disk is not asked about a `stopAt` that is on the way', async () => {
  const at = site()
  const {native} = fs.realpathSync
  const asked = []
  fs.realpathSync.native = (path) => asked.push(at.names(path)) && native(path)

  try {
    await string.findUp('none', {cwd: at('real/p/q'), stopAt: at('real')})
    assert.deepEqual(asked, [])
    await string.findUp('none', {cwd: at('real/p/q'), stopAt: at('other')})
    assert.deepEqual(asked, ['other', 'real/p/q'])
  } finally {
    fs.realpathSync.native = native
  }
})

testWith('links')('a page follows where `stopAt` leads', async () => {
  const lookUps = [
    (page, stopAt) => file.findUp('.trc', {from: page, stopAt}),
    (page, stopAt) => file.isIgnored(page, {ignoreFiles: '.ignore', stopAt}),
    (page, stopAt) => createPluginFinder({tool: 't', stopAt}).find(page)
  ]

  for (const lookUp of lookUps) {
    const at = site()
    const page = at('real/p/q/a.md')
    const compiler = createCompiler(
      at('other'),
      withDiskCache(at('other/cache'))
    )
    await compiler.build([page], (each) => lookUp(each, at('link/p')))
    assert.ok(compiler.wouldReuse(page))

    fs.unlinkSync(at('link'))
    fs.symlinkSync('other', at('link'))
    assert.ok(await lookUp(new VFile({path: page}), at('link/p')))
    assert.ok(!compiler.wouldReuse(page))
  }
})

test.run()
