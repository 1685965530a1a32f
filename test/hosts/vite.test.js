// The plugin for Vite, with the least of a host around it. `tracker.test.js` has what a page follows.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import {test} from 'uvu'
import seek from 'vfile-seek/vite'
import {slashed, tree} from '../support/tree.js'
import {lookUp, withServer} from '../support/vite.js'

for (const [title, modules, plugins, sent] of [
  ['has compiled', [{isSelfAccepting: true}], [], []],
  ['has never compiled', [{}], [], ['full-reload']],
  ['is no module', [], [], ['full-reload']],
  ['is in the store of Astro', [], [{name: 'astro:build'}], []]
]) {
  test(`the plugin sends ${sent[0] ?? 'nothing'} for a page that ${title}`, () =>
    withServer(
      async (server) => {
        const at = tree({'rc.json': '1'})
        server.modules = modules
        lookUp(at('a.md'))
        fs.writeFileSync(at('rc.json'), '2')
        await server.next(at('a.md'))
        assert.deepEqual(server.sent, sent)
      },
      {plugins}
    ))
}

test('with `server.watch: null`, and in a single build, nothing is recorded', async () => {
  await withServer(
    () => assert.equal(hasSubscribers('vfile-seek:lookup'), false),
    {server: {watch: null}}
  )

  const plugin = seek()
  plugin.configResolved({command: 'build'})
  assert.equal(plugin.options.call({meta: {watchMode: false}}, {}), undefined)
})

test('`bundledDev` gets one warning', () =>
  withServer(
    ({config, plugin, warnings}) => {
      plugin.configResolved(config)
      assert.match(warnings.join('\n'), /^vfile-seek: .*bundledDev.*$/)
    },
    {experimental: {bundledDev: true}}
  ))

test('under Fumadocs, a page that has made a look-up gets a new blank line each time', async () => {
  const page = tree({'rc.json': '1'})('a.mdx')
  const id = slashed(page)

  await withServer(
    ({transform}) => {
      assert.equal(transform(id), '')
      lookUp(page)
      assert.match(transform(id + '?collection=docs'), /^\n[ \t]+$/)
      assert.notEqual(transform(id), transform(id))
      assert.equal(transform(id + '?raw'), '')
    },
    {plugins: [{name: 'fumadocs-mdx'}]}
  )

  await withServer(({transform}) => {
    lookUp(page)
    assert.equal(transform(id), '')
  })
})

test('Vitest is told to keep no page on disk', () => {
  for (const name of [
    'defineCacheKeyGenerator',
    'experimental_defineCacheKeyGenerator'
  ]) {
    let keys
    seek().configureVitest({
      [name]: (generate) =>
        (keys = ['/a.mdx?b', '/a.js'].map((id) => generate({id})))
    })
    assert.deepEqual(keys, [false, undefined])
  }
})

test.run()
