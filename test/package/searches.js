// Pages that search, under the real bundlers: the three plugins of `docs/recipes.md`, and
// pages that list the output of their build.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {pathToFileURL} from 'node:url'
import {rspack} from '@rspack/core'
import * as esbuild from 'esbuild'
import * as rollup from 'rollup'
import {VFile} from 'vfile'
import * as vite from 'vite'
import webpack from 'webpack'
import {filesOf} from '../support/examples.js'
import {test} from '../support/hosts-test.js'
import {has} from '../support/system.js'
import {waitUntil} from '../support/until.js'
import {
  assertRebuildsDieDown,
  until,
  waitUntilCacheable,
  write
} from '../support/site.js'
import {
  builders,
  configOf,
  repository,
  rollupOptions,
  watchWith,
  watchers,
  webpackConfig,
  withNpm
} from './bundlers.js'

/** A site whose only plugin is the default export of `plugin.js`. Returns its directory. */
function siteWith(pages, files) {
  const withPlugin = (config) =>
    config.replace("'remark-footer'", "'./plugin.js'")
  const directory = path.join(repository(pages, withPlugin, withNpm), 'site')
  // With a `version`, Rspack could take the site for a package that never changes.
  write(directory, {'package.json': '{"type": "module", "version": "1.0.0"}'})

  for (const [name, text] of Object.entries(files)) save(directory, name, text)
  return directory
}

function save(directory, name, text) {
  const file = path.join(directory, name)
  fs.mkdirSync(path.dirname(file), {recursive: true})
  if (text === undefined) fs.rmSync(file)
  else fs.writeFileSync(file, text)
}

const entry = (title) => `@book{knuth, title = {${title}}}`

const wiki = () =>
  siteWith(['wiki/index.mdx', 'wiki/a/links.mdx'], {
    ...filesOf('docs/recipes.md'),
    'plugin.js': `
      import remarkCite from './remark-cite.js'
      import remarkIndex from './remark-index.js'
      import remarkWikiLinks from './remark-wiki-links.js'
      const root = new URL('wiki', import.meta.url)
      export default {plugins: [remarkCite, remarkIndex, [remarkWikiLinks, {root}]]}`,
    '../refs.bib': entry('Far'),
    'wiki/index.mdx': '',
    'wiki/a/links.mdx': '[[target]]\n\n[@knuth]'
  })

const atFirst = ['target (missing)', '(Far)']
/** Each change, and what the pages have after it. */
const steps = [
  [
    {'../refs.bib': entry('Edited'), 'wiki/b/c/target.md': '# First title'},
    ['(Edited)', '../b/c/target.md', 'First title']
  ],
  [
    {'wiki/a/near.bib': entry('Near'), 'wiki/b/c/target.md': '# Second title'},
    ['(Near)', 'Second title']
  ],
  [
    {'wiki/a/near.bib': undefined, 'wiki/b/c/target.md': undefined},
    ['(Edited)', 'target (missing)', /^(?!.*Second title)/s]
  ]
]

async function assertHas(read, expected, timeoutMs) {
  for (const each of expected) await until(read, each, timeoutMs)
}

async function running(start, directory, work) {
  await waitUntilCacheable()
  const host = await start(directory)

  try {
    await work(host)
  } finally {
    await host.close()
  }
}

const withIgnoredModules = (bundler) =>
  watchWith(bundler, webpackConfig, {ignored: /node_modules/})

for (const [name, start] of Object.entries({
  ...watchers,
  webpack: withIgnoredModules(webpack),
  Rspack: withIgnoredModules(rspack)
})) {
  test(`the plugins of the guide follow each change in ${name}`, () => {
    const directory = wiki()

    return running(start, directory, async ({read}) => {
      await assertHas(read, atFirst)

      for (const [files, expected] of steps) {
        for (const each of Object.entries(files)) save(directory, ...each)
        await assertHas(read, expected)
      }
    })
  })
}

for (const name of ['webpack in production', 'Rspack']) {
  test(`the plugins of the guide follow each change in a second build by ${name}`, async () => {
    const directory = wiki()

    for (const [files, expected] of [[{}, atFirst], ...steps]) {
      for (const each of Object.entries(files)) save(directory, ...each)
      await waitUntilCacheable()
      const text = await builders[name](directory)
      await assertHas(() => text, expected, 0)
    }
  })
}

/** It shows the names in the site. Its `compiled` counts the pages. */
const listingPlugin = (test, read = false) => `
  import {findDownAll} from 'vfile-seek'
  export const compiled = []
  export default () => async (tree, file) => {
    const found = await findDownAll(${test}, {from: new URL('.', import.meta.url), file, read: ${read}})
    compiled.push(file.stem)
    tree.children.push({type: 'paragraph', children: [{type: 'text', value: found.map((each) => each.basename).join()}]})
  }`
const compiledIn = async (directory) =>
  (await import(pathToFileURL(path.join(directory, 'plugin.js')))).compiled

for (const name of ['webpack', 'webpack in production', 'Rspack']) {
  test(`a second build by ${name} reuses a page whose notes are only edited`, async () => {
    const directory = siteWith(['page.mdx'], {
      'page.mdx': '',
      'dist/main.js': '',
      'notes/a.md': '',
      'plugin.js': listingPlugin("'.md'")
    })
    await waitUntilCacheable()
    await builders[name](directory)
    write(directory, {'notes/a.md': 'edited', 'notes/.a.md.swp': ''})
    assert.match(await builders[name](directory), /a\.md/)
    assert.deepEqual(await compiledIn(directory), ['page'])
  })
}

for (const [name, start] of Object.entries(watchers)) {
  // Its pages stay in memory.
  if (name === 'the dev server of Vite') continue

  test(`the rebuilds of ${name} end for a page that lists their output`, () => {
    const directory = siteWith(['page.mdx'], {
      'page.mdx': '',
      'plugin.js': listingPlugin('() => true', true)
    })

    // The name of one output has a hash of the page, and the page has that name.
    return running(
      (each) => start(each, {withHashedOutput: true}),
      directory,
      async (host) => {
        await until(host.read, 'page.mdx')
        await sleep(1500)
        write(directory, {'new.txt': ''})
        await until(host.read, 'new.txt')
        await sleep(1500)
        const builds = host.builds()
        await sleep(1500)
        assert.equal(host.builds(), builds)
        assert.ok(builds <= 6, builds + ' builds')
        assert.ok(
          fs
            .readdirSync(path.join(directory, 'dist'))
            .some((each) => each.startsWith('hashed-'))
        )
      }
    )
  })
}

for (const [name, start] of Object.entries(watchers)) {
  test(`the rebuilds of ${name} die down for a plugin that rewrites the file that it finds`, async () => {
    const directory = siteWith(['page.mdx'], {
      'page.mdx': '',
      'cache.json': '',
      'plugin.js': `
        import fs from 'node:fs'
        import {findUp} from 'vfile-seek'
        export default () => async (tree, file) => fs.appendFileSync((await findUp('cache.json', file)).path, '.')`
    })
    const host = await start(directory)

    try {
      await assertRebuildsDieDown(async () => {
        await host.read()
        return fs.statSync(path.join(directory, 'cache.json')).size
      })
    } finally {
      await host.close()
    }
  })
}

/** A plugin that runs `code`, and shows the value of its last expression as `value=…;`. */
const showing = (code) => `
  import fs from 'node:fs'
  import path from 'node:path'
  import {addDependency, findDownAllSync, findUpSync} from 'vfile-seek'
  export const compiled = []
  export default () => (tree, file) => {
    const at = (name) => path.join(file.dirname, name)
    compiled.push((${code}))
    tree.children.push({type: 'paragraph', children: [{type: 'text', value: 'value=' + compiled.at(-1) + ';'}]})
  }`

for (const [name, start] of Object.entries(watchers)) {
  test(`${name} ends up with all the files that a script adds over 6 seconds`, () => {
    const directory = siteWith(['page.mdx'], {
      'page.mdx': '',
      'plugin.js': showing("findDownAllSync('.txt', file).length")
    })

    return running(start, directory, async ({read}) => {
      await until(read, 'value=0;')

      for (let index = 0; index < 30; index++) {
        write(directory, {[index + '.txt']: ''})
        await Promise.all([read(), sleep(200)])
      }

      await until(read, 'value=30;')
    })
  })

  if (!has.links) continue

  test(`${name} follows a name behind a broken symlink, when its target appears`, () => {
    const directory = siteWith(['page.mdx'], {
      'page.mdx': '',
      'plugin.js': showing("findUpSync('shared/refs.bib', file)?.basename")
    })

    return running(start, directory, async ({read}) => {
      await until(read, 'value=undefined;')
      fs.symlinkSync('../target', path.join(directory, 'shared'))
      await sleep(1000)
      await read()
      write(directory, {'../target/refs.bib': ''})
      await until(read, 'value=refs.bib;')
    })
  })
}

const logging = showing(
  "addDependency(file, at('log')), fs.appendFileSync(at('log'), '.'), addDependency(file, at('a.txt')), fs.readFileSync(at('a.txt'), 'utf8')"
)

for (const [name, page, start] of [
  [
    "Vite's dev server, for a `.markdown` page",
    'page.markdown',
    watchers['the dev server of Vite']
  ],
  [
    'Rollup with `watch.skipWrite`',
    'page.mdx',
    async (directory) =>
      rollup.watch({
        ...(await rollupOptions(directory)),
        watch: {skipWrite: true}
      })
  ]
]) {
  test(`the rebuilds die down, and a later save shows, in ${name}`, () => {
    const directory = siteWith([page], {
      [page]: '',
      'a.txt': 'old',
      'plugin.js': logging
    })
    const log = () =>
      fs.statSync(path.join(directory, 'log'), {throwIfNoEntry: false})?.size ??
      0

    return running(start, directory, async (host) => {
      await assertRebuildsDieDown(async () => (await host.read?.(), log()))
      const before = log()
      write(directory, {'a.txt': 'new'})
      await waitUntil(async () => (await host.read?.(), log() > before), 900)
    })
  })
}

for (const outfile of ['out.js', 'dist/out.js']) {
  for (const [name, start] of Object.entries({
    async esbuild(directory) {
      const {plugins} = await configOf(directory, 'esbuild')
      const options = {
        absWorkingDir: directory,
        bundle: true,
        entryPoints: ['index.js'],
        sourcemap: true
      }
      const context = await esbuild.context({...options, outfile, plugins})
      await context.watch()
      return {close: () => context.dispose()}
    },
    async Rollup(directory) {
      const output = {file: path.join(directory, outfile), sourcemap: true}
      return rollup.watch({...(await rollupOptions(directory)), output})
    }
  })) {
    test(`${name} does not rebuild for its output file \`${outfile}\``, async () => {
      const directory = siteWith(['page.mdx'], {
        'page.mdx': '',
        'plugin.js': showing(
          'findDownAllSync(() => true, {from: file, read: true}).length'
        )
      })
      const compiled = await compiledIn(directory)

      await running(start, directory, async () => {
        await assertRebuildsDieDown(() => compiled.length)
        write(directory, {'new.txt': ''})
        await waitUntil(() => compiled.length > 1)
        await assertRebuildsDieDown(() => compiled.length)
        assert.equal(compiled.length, 2)
      })
    })
  }
}

test("Vite reloads the browser for a page that the site's own code compiles", async () => {
  const directory = siteWith([], {
    'a.txt': '',
    'plugin.js': showing("addDependency(file, at('a.txt'))")
  })
  const server = await vite.createServer({
    logLevel: 'silent',
    root: directory,
    server: {middlewareMode: true, ws: false}
  })
  const {default: plugin} = await import(
    pathToFileURL(path.join(directory, 'plugin.js'))
  )
  const sent = []
  server.ws.send = ({type}) => sent.push(type)

  try {
    plugin()(
      {children: []},
      new VFile({path: path.join(directory, 'remote.mdx')})
    )
    write(directory, {'a.txt': 'new'})
    await waitUntil(() => sent.includes('full-reload'))
  } finally {
    await server.close()
  }
})

// The other hosts do not write an output that is unchanged.
for (const name of ['Rollup', 'vite build --watch']) {
  test(`the rebuilds of ${name} die down for a plugin that finds their output going up`, () => {
    const directory = siteWith(['page.mdx'], {
      'page.mdx': '',
      'plugin.js': `
        import {findUp} from 'vfile-seek'
        export default () => async (tree, file) => void (await findUp('dist/main.js', file))`
    })

    return running(watchers[name], directory, ({builds}) =>
      assertRebuildsDieDown(builds)
    )
  })
}

test.run()
