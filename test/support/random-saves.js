// The seeded test of saves while pages compile. It takes any host in watch mode.
// `SEED` and `RUNS` explore further: the seed fixes the saves and their delays.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import fc from 'fast-check'
import {inProcess} from './process.js'
import {waitUntilCacheable, write} from './site.js'
import {waitUntil} from './until.js'

export const slowPageIds = ['a0', 'a1', 'a2', 'b3', 'b4', 'b5']
export const toSlowPagePath = (id) => `content/${id[0]}/${id}.mdx`

/** The same config, with the plugin of this test. */
export const withSlowPlugin = (config) =>
  config.replace("'remark-footer'", "'remark-slow'")

/**
 * It adds `<id>=<config>x<include>x<listing>x<round>;` to a page. The pages wait for different times
 * before and after each step, so a save can fall between any two steps or pages.
 */
const slowPlugin = `
  import fs from 'node:fs'
  import path from 'node:path'
  import {setTimeout as sleep} from 'node:timers/promises'
  import {findDownAll} from 'vfile-seek'
  import {addDependency, createPluginFinder} from 'vfile-seek/plugin'

  const finder = createPluginFinder({names: 'saved.json', boundary: '.git'})

  export default () => async (tree, file) => {
    const site = path.resolve(file.dirname, '../..')
    const number = Number(file.stem[1])

    function include(name) {
      addDependency(file, path.join(site, name))
      try { return fs.readFileSync(path.join(site, name), 'utf8') } catch { return 'none' }
    }

    fs.appendFileSync(path.join(site, '../logs/compiled'), '.')
    const round = include('round.txt')
    await sleep(number * 20)
    const config = (await finder.find(file))?.data.config ?? 'none'
    await sleep(20)
    const included = include(number % 2 ? 'inside.txt' : '../above.txt')
    const listed = (await findDownAll('.txt', {from: path.join(site, 'notes'), file})).map((each) => each.stem).join('')
    await sleep(20 + (number % 3) * 30)
    const value = file.stem + '=' + [config, included, listed, round].join('x') + ';'
    tree.children.push({type: 'paragraph', children: [{type: 'text', value}]})
  }`

/** The files that the pages may follow, from the root of the repository. */
export const followedName = fc.constantFrom(
  'saved.json',
  'site/saved.json',
  'site/content/a/saved.json',
  'site/content/b/saved.json',
  'site/inside.txt',
  'above.txt',
  'site/notes/a.txt',
  'site/notes/b.txt',
  'site/notes/deep/c.txt'
)

const save = fc.record({
  delayMs: fc.nat(120),
  name: followedName,
  kind: fc.constantFrom('write', 'write', 'rename', 'delete')
})

/** Write the pages, their plugin and their files. Returns a function that counts the compilations so far. */
export function writeSlowSite(site) {
  const root = path.dirname(site)
  write(root, {
    'logs/compiled': '',
    'saved.json': '0',
    'above.txt': '0',
    'site/inside.txt': '0',
    'site/round.txt': '0',
    'site/notes/a.txt': '0',
    'site/notes/deep/other': '',
    'site/content/a/saved.json': '0',
    'site/node_modules/remark-slow/package.json':
      '{"type": "module", "main": "index.js"}',
    'site/node_modules/remark-slow/index.js': slowPlugin,
    ...Object.fromEntries(
      slowPageIds.map((id) => ['site/' + toSlowPagePath(id), ''])
    )
  })

  return () => fs.statSync(path.join(root, 'logs/compiled')).size
}

/** Write the site, and draw the saves of each round. */
async function prepare(site, defaultRuns) {
  const root = path.dirname(site)
  const compilations = writeSlowSite(site)
  const seed = Number(process.env.SEED ?? 1)
  const drawn = fc.sample(fc.array(save, {minLength: 1, maxLength: 3}), {
    seed,
    numRuns: Number(process.env.RUNS ?? defaultRuns),
    unbiased: true
  })

  // A rename keeps the time of modification, so these look old when they are saved.
  for (const [index, each] of drawn.flat().entries()) {
    each.text = String(index + 1)
    write(root, {['drafts/' + each.text]: each.text})
  }

  await waitUntilCacheable()

  const rounds = drawn.map((saves, index) => ({
    title: `seed ${seed}, round ${index}: ${JSON.stringify(saves)}`,
    /** Every page includes this file. */
    outdateAllPages: () => write(site, {'round.txt': String(index)}),
    async saveWhenCompilingStarts() {
      const before = compilations()
      await waitUntil(() => compilations() > before, 90_000)

      for (const {delayMs, kind, name, text} of saves) {
        const file = path.join(root, name)
        await sleep(delayMs)
        if (kind === 'write') fs.writeFileSync(file, text)
        else if (kind === 'delete') fs.rmSync(file, {force: true})
        else fs.renameSync(path.join(root, 'drafts', text), file)
      }
    }
  }))

  return {compilations, rounds}
}

/**
 * Each round makes the host compile all pages, and saves while it does. The first
 * round is the first build. `start` resolves to `{read, close}`, where `read` gives the output.
 */
export async function assertLosesNoSave(site, start) {
  const {compilations, rounds} = await prepare(site, 12)
  let starting
  const read = async () => valuesIn(await (await starting).read())

  try {
    for (const {outdateAllPages, saveWhenCompilingStarts, title} of rounds) {
      const before = compilations()
      const saving = saveWhenCompilingStarts()
      if (starting) outdateAllPages()
      else starting = start(site)

      // A dev server only compiles what is asked for.
      const asking = waitUntil(
        async () => (await read()) && compilations() > before,
        90_000
      )
      await Promise.all([saving, asking])
      const expected = freshBuild(site)
      assert.deepEqual(await readOnceQuiet(expected, title), expected, title)
    }
  } finally {
    await (await starting).close()
  }

  /** A host is quiet if it has compiled nothing for a while. With a wrong page, it gets more time. */
  async function readOnceQuiet(expected, title) {
    const deadline = Date.now() + 60_000
    let count
    let quietSince

    for (; ; await sleep(50)) {
      const values = await read()
      if (count !== compilations()) quietSince = Date.now()
      count = compilations()
      const quietMs = String(values) === String(expected) ? 500 : 8000
      if (Date.now() - quietSince > quietMs) return values
      assert.ok(Date.now() < deadline, 'The rebuilds do not end: ' + title)
    }
  }
}

/** Each round saves during one build. The next, from the host's cache, has to be current. */
export async function assertLosesNoSaveBetweenRuns(site, build) {
  const {rounds} = await prepare(site, 5)

  for (const {outdateAllPages, saveWhenCompilingStarts, title} of rounds) {
    outdateAllPages()
    await waitUntilCacheable()
    await Promise.all([saveWhenCompilingStarts(), build(site)])
    assert.deepEqual(valuesIn(await build(site)), freshBuild(site), title)
  }
}

export const valuesIn = (text) =>
  [...new Set(String(text).match(/\b[ab]\d=\w+;/g))].sort()

/** Compile the pages in a new process, with no host and no cache. */
export function freshBuild(site) {
  const pages = slowPageIds.map((id) => path.join(site, toSlowPagePath(id)))

  const values = valuesIn(
    inProcess(
      async (paths) => {
        const {compile} = await import('@mdx-js/mdx')
        const remarkPlugins = [(await import('remark-slow')).default]
        const toCode = (path) => compile({path, value: ''}, {remarkPlugins})
        return (await Promise.all(paths.map(toCode))).join()
      },
      pages,
      {cwd: site}
    )
  )
  assert.equal(values.length, pages.length)
  return values
}
