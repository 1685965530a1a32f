import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {findDownAll, findUp} from 'vfile-seek'
import seek from 'vfile-seek/esbuild'
import {createPluginFinder} from 'vfile-seek/plugin'
import {tree} from '../support/tree.js'

const at = tree({
  '.git/': '',
  'rc.json': '1',
  'a/x.md': '',
  'b/x.md': '',
  'b/rc.json': '{'
})
const finder = createPluginFinder({names: 'rc.json', boundary: '.git'})

/** What esbuild gets from the wrapped `onLoad`. `test/package/hosts.js` runs the real one. */
function resultOf(load, page) {
  let wrapped
  const plugin = seek({name: 'mdx', setup: (build) => build.onLoad({}, load)})
  plugin.setup({onLoad: (_, given) => (wrapped = given)})
  return wrapped({path: at(page)})
}

test('the paths of a page are added to `watchFiles`, also if it fails', async () => {
  async function load({path}) {
    await finder.find(path)
    return {contents: 'text', watchFiles: ['own']}
  }

  const [good, bad] = await Promise.all([
    resultOf(load, 'a/x.md'),
    resultOf(load, 'b/x.md')
  ])

  assert.deepEqual(good, {
    contents: 'text',
    watchFiles: ['own', at('rc.json'), at('a/rc.json')]
  })
  assert.deepEqual(bad.watchFiles, [at('b/rc.json')])
  assert.match(bad.errors[0].text, /^Cannot parse config/)
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

test('an `onLoad` may return nothing, or throw a string', async () => {
  assert.equal(await resultOf(() => {}, 'x.md'), undefined)
  const {errors} = await resultOf(() => Promise.reject('no'), 'x.md')
  assert.equal(errors[0].text, 'no')
})

test('it needs the plugin to wrap', () => {
  assert.throws(() => seek(), {name: 'TypeError', message: /`plugin`/})
})

test('a page is loaded again if its config is saved during the load', async () => {
  async function load({path}) {
    const {value} = await finder.find(path)
    fs.writeFileSync(at('rc.json'), '2')
    return {contents: value}
  }

  assert.equal((await resultOf(load, 'a/x.md')).contents, '2')
})

test('a page is loaded once if its plugin writes to the file that it finds', async () => {
  async function load({path}) {
    const found = await findUp('log', {from: new VFile({path}), read: true})
    fs.appendFileSync(found.path, '.')
    return {}
  }

  fs.writeFileSync(at('log'), '')
  await resultOf(load, 'a/x.md')
  assert.equal(fs.readFileSync(at('log'), 'utf8'), '.')
})

test('without a marker, listed directories are added to `watchDirs`', async () => {
  for (const own of [undefined, ['own']]) {
    async function load({path}) {
      await findDownAll('.md', new VFile({path}))
      return {watchDirs: own}
    }

    const {watchDirs} = await resultOf(load, 'a/x.md')
    assert.deepEqual(watchDirs, [at('a'), ...(own ?? [])])
  }
})

test.run()
