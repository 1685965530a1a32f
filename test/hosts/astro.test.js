// The warnings for Astro, with the least of it around the plugin. `test/sites/` runs the real one.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import {test} from 'uvu'
import seek from 'vfile-seek/vite'
import {tree} from '../support/tree.js'
import {lookUp, startServer} from '../support/vite.js'

const plugins = [{name: 'astro:markdown'}]

/** The module of a store with one compiled page, in the form of Astro 7.5. */
function storeWith(config) {
  const values = [
    {filePath: 1, rendered: 2},
    {localImagePaths: 3},
    'content-config-digest',
    'f00d',
    'astro-config-digest',
    JSON.stringify({markdown: config})
  ]
  return `export default JSON.parse(${JSON.stringify(JSON.stringify(values))})`
}

/** Run `compile`, and then load the store if there is a config. Returns the warnings. */
async function runAstro(at, config, compile = () => {}) {
  const host = startServer({plugins, root: at()})
  compile(host.plugin)
  if (config) {
    host.plugin.transform.handler(
      storeWith(config),
      '\0astro:data-layer-content'
    )
  }
  await host.close()
  return host.warnings.join('\n')
}

const warning = /^vfile-seek: .*deferRender: true.*Astro 7\.1.*$/

test('stored pages that make no look-up get no warning', async () => {
  const at = tree({'.git/': ''})
  const warnings = await runAstro(at, 'a', ({load}) => {
    lookUp(at('x.mdx'))
    load.handler(at('deferred.md?astroMarkdownContentEntry'))
    lookUp(at('deferred.md'))
  })
  assert.deepEqual([warnings, hasSubscribers('vfile-seek:lookup')], ['', false])
})

test('those that made one get it in each run, until the config of Astro changes', async () => {
  const at = tree({'.git/': ''})
  const compile = () => ['x.md', 'y.md'].map((name) => lookUp(at(name)))

  // As `astro sync` does, this fills the store and does not load it.
  assert.equal(await runAstro(at, undefined, compile), '')
  for (const _ of [1, 2]) assert.match(await runAstro(at, 'a'), warning)
  assert.equal(await runAstro(at, 'b'), '')
  assert.match(await runAstro(at, 'b', compile), warning)
  assert.match(await runAstro(at, 'a'), warning)
})

test('the first run warns also if `node_modules` cannot be written to', async () => {
  const at = tree({'.git/': '', node_modules: 'a file'})
  assert.match(await runAstro(at, 'a', () => lookUp(at('x.md'))), warning)
})

test('an incremental build warns once, of a `.md` page in a collection that makes a look-up', async () => {
  const at = tree({'.git/': ''})
  const host = {plugin: seek(), warnings: []}
  host.plugin.configResolved({
    command: 'build',
    logger: {warn: (text) => host.warnings.push(text)},
    plugins: [...plugins, {name: '@astro/plugin-incremental'}],
    root: at()
  })
  host.plugin.buildStart.call({meta: {watchMode: false}})

  function compile(id) {
    host.plugin.load.handler(at(id))
    lookUp(at(id.split('?')[0]))
  }

  host.plugin.load.handler(at('plain.md?astroMarkdownContentEntry'))
  for (const id of ['page.md', 'entry.mdx']) compile(id)
  assert.deepEqual(host.warnings, [])

  for (const name of 'ab') compile(name + '.md?astroMarkdownContentEntry')
  assert.match(host.warnings.join('\n'), /^vfile-seek: .*incrementalBuild.*$/)

  host.plugin.buildEnd()
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

test.run()
