// The plugin and the loader for webpack and Rspack, with the least of a host around them.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import path from 'node:path'
import {test} from 'uvu'
import {VFile} from 'vfile'
import seekDocusaurus from 'vfile-seek/docusaurus'
import seek from 'vfile-seek/webpack'
import {include} from '../support/include.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {afterPolling} from '../support/vite.js'
import {createCompiler, runLoader, withDiskCache} from '../support/webpack.js'

/** Each page includes the text file of its name. */
async function inWatchMode(work, options = () => ({})) {
  const at = tree({'a.txt': '1', 'b.txt': '1'})
  const compiler = createCompiler(at(), options(at))
  const build = (names = ['a.md', 'b.md'], after = () => {}) =>
    compiler.build(
      names.map((name) => at(name)),
      async (file) => {
        const text = include(file, at(file.stem + '.txt'))
        await after()
        return text
      }
    )
  compiler.watchMode = true

  try {
    await work({at, build, compiler})
  } finally {
    compiler.call('watchClose')
  }

  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
}

const markerOf = ({cache}, page) => [...cache.get(page).snapshot.keys()][0]

test('in watch mode, a change starts one rebuild, of one page', async () => {
  let marker

  await inWatchMode(async ({at, build, compiler}) => {
    await build()
    marker = markerOf(compiler, at('a.md'))
    fs.writeFileSync(at('b.txt'), '2')
    await waitUntil(() => compiler.invalidations > 0)
    assert.deepEqual(await build(), ['1', '2'])
    await afterPolling()
    assert.deepEqual(
      [compiler.compiled, compiler.invalidations],
      [[at('b.md')], 1]
    )
    assert.ok(fs.existsSync(marker))
  })

  // Without a cache on disk, the markers are temporary.
  assert.equal(fs.existsSync(path.dirname(marker)), false)
})

test('Rspack is told which markers have changed', () =>
  inWatchMode(async ({at, build, compiler}) => {
    let changed
    compiler.watching.invalidateWithChangesAndRemovals = (files) =>
      (changed = files)
    await build()
    fs.writeFileSync(at('a.txt'), '2')
    await waitUntil(() => changed)
    assert.deepEqual([...changed], [markerOf(compiler, at('a.md'))])
  }))

test('a save during a build starts the next one, but only after that build', () =>
  inWatchMode(async ({at, build, compiler}) => {
    await build()
    fs.writeFileSync(at('a.txt'), '2')
    await waitUntil(() => compiler.invalidations === 1)

    await build(undefined, async () => {
      fs.writeFileSync(at('b.txt'), '2')
      await afterPolling()
      assert.equal(compiler.invalidations, 1)
    })

    await waitUntil(() => compiler.invalidations === 2)
    assert.deepEqual(await build(), ['2', '2'])
  }))

test('a build that the host starts for a file also takes the pages that follow it', () =>
  inWatchMode(async ({at, build, compiler}) => {
    await build()
    const marker = markerOf(compiler, at('a.md'))
    fs.writeFileSync(at('a.txt'), '2')
    compiler.modifiedFiles = new Set([at('a.txt')])
    assert.deepEqual(await build(), ['2', '1'])
    await afterPolling()
    assert.deepEqual(
      [compiler.modifiedFiles.has(marker), compiler.invalidations],
      [true, 0]
    )
  }))

test('a cached page that no build uses is followed without a rebuild', () =>
  inWatchMode(
    async ({at, build, compiler}) => {
      await build()
      compiler.call('watchClose')
      await build(['a.md'])
      fs.writeFileSync(at('b.txt'), '2')
      await afterPolling()
      assert.equal(compiler.invalidations, 0)
      assert.deepEqual(await build(), ['1', '2'])
    },
    (at) => withDiskCache(at('cache'))
  ))

test('a page is compiled again if another process has expired its marker during the build', () =>
  inWatchMode(
    async ({at, build, compiler}) => {
      await build(['a.md'], () => {
        const [id] = fs
          .readFileSync(at('cache/.vfile-seek/log'), 'utf8')
          .split('\n')
        fs.writeFileSync(at('cache/.vfile-seek/' + id), 'expired')
      })
      await waitUntil(() => compiler.invalidations === 1)
      await build(['a.md'])
      assert.deepEqual(compiler.compiled, [at('a.md')])
    },
    (at) => withDiskCache(at('cache'))
  ))

test('a page that one compiler compiles for two gets a marker in both', async () => {
  const at = tree()
  const [client, server] = ['client', 'server'].map((name) =>
    createCompiler(at(), withDiskCache(at(name)))
  )
  client.call('compile')
  await server.build([at('a.md')], (file) => include(file, at('a.txt')))
  await client.build([at('a.md')], () => 'from the other compiler')
  fs.writeFileSync(at('a.txt'), '')
  assert.deepEqual(
    [client, server].map((each) => each.wouldReuse(at('a.md'))),
    [false, false]
  )
})

test('`test` chooses the pages, and Docusaurus gets the default', () => {
  const [plugin] = seekDocusaurus().configureWebpack().plugins
  const testOf = (each) =>
    createCompiler('', {}, {plugin: each}).options.module.rules[0].test
  assert.deepEqual([plugin, seek({test: /\.txt$/})].map(testOf), [
    /\.mdx?$/,
    /\.txt$/
  ])
})

test('beside a `parallel` loader of Rspack, the loader runs in the worker too', () => {
  const rules = [{oneOf: [{use: ['a', {loader: 'b', parallel: true}]}]}]
  createCompiler('', {module: {rules}})
  assert.deepEqual(
    rules.map(({use}) => use?.[0].parallel),
    [undefined, true, undefined]
  )
})

// This leaves a subscriber, as a worker does.
test('under Fumadocs, a page that has made a look-up gets a new blank line each time', () => {
  const at = tree()
  const sourceWith = (loader) =>
    runLoader(
      at('a.md'),
      {directory: at('markers')},
      {loaders: [{path: loader}]}
    )
  const first = sourceWith('/fumadocs-mdx/loader.js')
  include(new VFile({path: at('a.md')}), at('a.txt'))
  const later = [
    '/fumadocs-mdx/loader.js',
    '/fumadocs-mdx/loader.js',
    '/other.js'
  ].map((each) => sourceWith(each).source)

  assert.deepEqual([first.source, later[2]], ['text', 'text'])
  assert.match(later[0], /^text\n[ \t]+$/)
  assert.notEqual(later[0], later[1])
})

test.run()
