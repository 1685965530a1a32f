// What the plugin does about a save during a build, with the least of webpack and
// Rspack around it. `test/package/hosts.js` runs the real ones.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import {setImmediate, setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {createPluginFinder} from 'vfile-seek/plugin'
import seek from 'vfile-seek/webpack'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {compilerWith} from '../support/webpack.js'

const finder = createPluginFinder({names: 'rc.json', boundary: '.git'})
const site = (more) =>
  tree({
    '.git/': '',
    'a/rc.json': '1',
    'a/x.md': '',
    'b/rc.json': '1',
    'b/x.md': '',
    ...more
  })

const createCompiler = (at, more) =>
  compilerWith(seek(), [], {context: at(), ...more})

/** Look up both pages, and call `save` before the build ends. Returns whether each may be cached. */
async function build(at, compiler, save, names = ['a/x.md?query', 'b/x.md']) {
  const pages = names.map((name) => ({
    buildInfo: {cacheable: true},
    resource: at(name)
  }))
  compiler.compile()
  for (const name of ['a/x.md', 'b/x.md']) finder.findSync(at(name))
  save()
  compiler.done({compilation: {modules: [{buildInfo: {}}, {modules: pages}]}})
  await setImmediate()
  return pages.map(({buildInfo}) => buildInfo.cacheable)
}

test('webpack builds a page again if its config is deleted during a build', async () => {
  const at = site()
  let rebuilds = 0
  const compiler = createCompiler(at, {
    watching: {invalidate: () => rebuilds++}
  })
  const remove = (name) => () => fs.rmSync(at(name))

  assert.deepEqual(
    [await build(at, compiler, () => {}), rebuilds],
    [[true, true], 0]
  )
  assert.deepEqual(
    [await build(at, compiler, remove('a/rc.json')), rebuilds],
    [[false, true], 1]
  )

  // This compiler does not have the other page.
  assert.deepEqual(
    [await build(at, compiler, remove('b/rc.json'), ['a/x.md']), rebuilds],
    [[true], 1]
  )
})

test('a look-up may come between the `done` hooks of two plugins on one compiler', async () => {
  const at = site()
  const stats = {compilation: {modules: []}}
  const compiler = createCompiler(at)
  const first = {compile: compiler.compile, done: compiler.done}
  seek().apply(compiler)

  first.compile()
  compiler.compile()
  first.done(stats)
  const config = await finder.find(at('a/x.md'))
  await setImmediate()
  compiler.done(stats)

  assert.equal(config.data.config, 1)
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

/** A compiler of Rspack in watch mode, with the pages that it has been told of. */
function watchingRspack(at) {
  const changed = []
  const watching = {
    invalidateWithChangesAndRemovals: (pages) => changed.push(...pages)
  }
  return {changed, compiler: createCompiler(at, {rspack: {}, watching})}
}

test('a save is not lost while the watcher of the host is starting', async () => {
  const at = site({'draft.json': '2'})
  const {changed, compiler} = watchingRspack(at)
  const modules = ['a/x.md', 'b/x.md'].map((name) => ({resource: at(name)}))
  await build(at, compiler, () => {})

  // The host rebuilds for the first save, and misses the second.
  fs.writeFileSync(at('a/rc.json'), '2')
  compiler.compile()
  finder.findSync(at('a/x.md'))
  compiler.done({compilation: {modules}})
  fs.renameSync(at('draft.json'), at('b/rc.json'))

  await waitUntil(() => changed.length > 0)
  assert.deepEqual(changed, [at('b/x.md')])

  compiler.watchClose()
  fs.rmSync(at('a/rc.json'))
  await sleep(3500)
  assert.deepEqual(changed, [at('b/x.md')])
})

test('Rspack in watch mode is told which pages have changed', async () => {
  const at = site()
  const {changed, compiler} = watchingRspack(at)
  await build(at, compiler, () => fs.rmSync(at('a/rc.json')))
  assert.deepEqual(changed, [at('a/x.md')])
})

test('a rebuild waits for the `done` hooks of other plugins, also if one fails', async () => {
  for (const lastHook of ['afterDone', 'failed']) {
    const at = site()
    const {changed, compiler} = watchingRspack(at)

    // Unlike those of `compilerWith`, these hooks call more than one function.
    for (const name of ['done', 'afterDone', 'failed']) {
      const taps = []
      compiler.hooks[name] = {tap: (_, run) => taps.push(run)}
      compiler[name] = (stats) => taps.map((run) => run(stats))
    }

    seek().apply(compiler)
    await build(at, compiler, () => fs.rmSync(at('a/rc.json')))
    assert.deepEqual(changed, [])

    compiler[lastHook]()
    await setImmediate()
    assert.deepEqual(changed, [at('a/x.md')])
    compiler.watchClose()
  }
})

test('after a save during a single build, Rspack gets a new cache once', async () => {
  for (const toOptions of [
    (cache) => ({cache}),
    (cache) => ({experiments: {cache}})
  ]) {
    const at = site()

    async function versionInBuild(save, version) {
      const cache = {type: 'persistent', version}
      await build(
        at,
        createCompiler(at, {options: toOptions(cache), rspack: {}}),
        save
      )
      return cache.version
    }

    assert.equal(
      await versionInBuild(() => fs.rmSync(at('a/rc.json')), 'own'),
      'own'
    )
    const suffix = await versionInBuild(() => {})
    assert.ok(suffix)
    assert.equal(await versionInBuild(() => {}, 'own'), 'own' + suffix)
  }
})

test('Rspack keeps its cache if a plugin changes its dependency in every build', async () => {
  const at = site()
  const versions = []

  async function run(name, save) {
    const cache = {type: 'persistent'}
    const options = {cache, output: {path: at(name)}}
    const compiler = createCompiler(at, {options, rspack: {}})
    await build(at, compiler, save)
    return cache.version
  }

  for (let count = 0; count < 6; count++) {
    const save = () => fs.writeFileSync(at('a/rc.json'), String(count + 2))
    versions.push(await run('client', save))
    assert.equal(await run('server', () => {}), undefined)
  }

  assert.equal(new Set(versions).size, 4)
  assert.equal(versions[3], versions[5])
})

test('if a new cache version cannot be recorded, Rspack gets a warning', async () => {
  const at = site({node_modules: 'a file'})
  const warnings = []
  const compiler = createCompiler(at, {
    getInfrastructureLogger: () => ({warn: (text) => warnings.push(text)}),
    options: {cache: {type: 'persistent'}},
    rspack: {}
  })
  await build(at, compiler, () => fs.rmSync(at('a/rc.json')))
  assert.match(warnings.join('\n'), /^vfile-seek: .*$/)
})

test('a build that is abandoned or closed leaves no subscriber', () => {
  const compiler = createCompiler(site())
  compiler.compile()
  compiler.compile()
  compiler.watchClose()
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

test.run()
