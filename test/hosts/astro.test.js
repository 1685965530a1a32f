// The content store of Astro, with the least of a host around it. `test/sites/` runs the real one.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {include} from '../support/include.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {withServer} from '../support/vite.js'

const asAstro = () => ({plugins: [{name: 'astro:build'}]})
const withoutWatcher = () => ({...asAstro(), server: {watch: null}})
let runs = 0

/** Run the content config of a site, and call its loader. `work` gets the store that the loader gets. */
async function load(server, at, entries, work) {
  const name = `run-${runs++}/content.config.mjs`
  const id = pathToFileURL(at(name)).href
  const code =
    'export const collections = {docs: {loader: {load: (context) => context.work(context.store)}}, data: {}}'
  fs.mkdirSync(at(name + '/..'))
  fs.writeFileSync(at(name), server.transform(id, code))
  const {collections} = await import(id)

  await collections.docs.loader.load({
    collection: 'docs',
    config: {
      cacheDir: pathToFileURL(at('cache')),
      outDir: pathToFileURL(at('dist')),
      root: pathToFileURL(at())
    },
    store: {
      get: (key) => entries.get(key),
      set: (entry) => entries.set(entry.id, entry)
    },
    watcher: server.config.server.watch === null ? undefined : server.watcher,
    work
  })
}

const toEntry = (id, html) => ({id, digest: 'text', filePath: id + '.md', html})
const render = (at, id) =>
  include(new VFile({path: at(id + '.md')}), at(id + '.txt'))

/** What Astro's `glob` does for one file. Returns whether it has rendered the page. */
function sync(store, at, id) {
  if (store.get(id)?.digest === 'text') return false
  store.set(toEntry(id, render(at, id)))
  return true
}

test('a build renders the stored pages that are outdated, and those from before the integration', async () => {
  const at = tree()
  const entries = new Map([['a', toEntry('a', 'from before')]])

  async function build() {
    let rendered
    await withServer(
      (server) =>
        load(
          server,
          at,
          entries,
          (store) => (rendered = ['a', 'b'].filter((id) => sync(store, at, id)))
        ),
      withoutWatcher()
    )
    return rendered
  }

  assert.deepEqual([await build(), await build()], [['a', 'b'], []])
  fs.writeFileSync(at('b.txt'), 'new')
  assert.deepEqual([await build(), await build()], [['b'], []])
  fs.rmSync(at('cache'), {recursive: true})
  assert.deepEqual(await build(), ['a', 'b'])
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

test('an entry that Astro does not keep rendered is left as it is', () =>
  withServer(
    (server) =>
      load(server, tree(), new Map(), (store) => {
        for (const entry of [
          {...toEntry('a'), deferredRender: true},
          {id: 'b', digest: 1}
        ]) {
          store.set(entry)
          assert.equal(store.get(entry.id), entry)
        }
      }),
    withoutWatcher()
  ))

test('the dev server follows a page that it has rendered, and one from the store', async () => {
  const at = tree()
  const entries = new Map()

  for (const text of ['first', 'second']) {
    await withServer(async (server) => {
      let store
      await load(server, at, entries, (given) => (store = given))
      assert.equal(sync(store, at, 'a'), text === 'first')
      fs.writeFileSync(at('a.txt'), text)
      await waitUntil(() => server.changed.length > 0)
      assert.ok(sync(store, at, 'a'))
      assert.deepEqual(
        [server.changed, entries.get('a').html],
        [[at('a.md')], text]
      )
    }, asAstro())
  }
})

test('two renders of a page that overlap keep its records', () =>
  withServer(async (server) => {
    const at = tree()
    const entries = new Map()

    await load(server, at, entries, (store) => {
      for (const html of [render(at, 'a'), render(at, 'a')]) {
        store.set(toEntry('a', html))
      }
    })
    fs.writeFileSync(at('a.txt'), 'new')
    await load(server, at, entries, (store) => assert.ok(sync(store, at, 'a')))
  }, withoutWatcher()))

test('`incrementalBuild` gets one warning if a `.md` page is deferred', () =>
  withServer(
    ({transform, warnings}) => {
      transform('/a.mdx')
      assert.deepEqual(warnings, [])
      transform('/a.md?astroMarkdownContentEntry')
      transform('/b.md?astroMarkdownContentEntry')
      assert.match(warnings.join('\n'), /^vfile-seek: .*incrementalBuild.*$/)
    },
    {plugins: [{name: '@astro/plugin-incremental'}]}
  ))

test.run()
