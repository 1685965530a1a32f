// Pages that search, under the real bundlers: the three plugins of `docs/recipes.md`, and
// pages that list the output of their build.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {pathToFileURL} from 'node:url'
import {rspack} from '@rspack/core'
import webpack from 'webpack'
import {filesOf} from '../support/examples.js'
import {test} from '../support/hosts-test.js'
import {until, waitUntilCacheable, write} from '../support/site.js'
import {
  builders,
  repository,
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

/** Wait until a count of rebuilds has stayed the same for 1.5 seconds. */
async function assertRebuildsEnd(count) {
  for (let last = 0, quietMs = 0; quietMs < 1500; await sleep(50)) {
    const current = await count()
    quietMs = last > 0 && last === current ? quietMs + 50 : 0
    last = current
    assert.ok(last < 15, 'The rebuilds do not end')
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
  test(`the rebuilds of ${name} end for a plugin that rewrites the file that it finds`, async () => {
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
      await assertRebuildsEnd(async () => {
        await host.read()
        return fs.statSync(path.join(directory, 'cache.json')).size
      })
    } finally {
      await host.close()
    }
  })
}

// The other hosts do not write an output that is unchanged.
for (const name of ['Rollup', 'vite build --watch']) {
  test(`the rebuilds of ${name} end for a plugin that finds their output going up`, () => {
    const directory = siteWith(['page.mdx'], {
      'page.mdx': '',
      'plugin.js': `
        import {findUp} from 'vfile-seek'
        export default () => async (tree, file) => void (await findUp('dist/main.js', file))`
    })

    return running(watchers[name], directory, ({builds}) =>
      assertRebuildsEnd(builds)
    )
  })
}

test.run()
