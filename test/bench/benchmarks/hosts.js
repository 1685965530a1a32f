// Builds by the real Vite and webpack, with the integration and without it.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {fileURLToPath} from 'node:url'
import {promisify} from 'node:util'
import {setFlagsFromString} from 'node:v8'
import {runInNewContext} from 'node:vm'
import mdx from '@mdx-js/rollup'
import {findDownAll, findUp} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import seekVite from 'vfile-seek/vite'
import seekWebpack from 'vfile-seek/webpack'
import {build as viteBuild, createServer} from 'vite'
import webpack from 'webpack'
import {tree} from '../../support/tree.js'
import {waitUntil} from '../../support/until.js'

const loader = fileURLToPath(import.meta.resolve('@mdx-js/loader'))

const finder = createPluginFinder({tool: 'tool'})
const countNotes = async (from, file) =>
  (await findDownAll('.md', {from, file})).length

/** By title: the look-ups of a page. Each gives a value for the page to show. */
const lookups = {
  'find a config': async (at, file) =>
    (await finder.find(file)).data.config.text,
  'search upward for a file': async (at, file) =>
    (await findUp('refs.bib', file)).stem,
  'list the same 200 directories': (at, file) => countNotes(at('notes'), file)
}

async function createSite(count, directories, lookUp) {
  const names = Array.from(
    {length: count},
    (_, index) => `notes/topic-${index % directories}/page-${index}.md`
  )
  const at = tree({
    '.toolrc.yaml': 'text: text',
    'refs.bib': '',
    'node_modules/react/package.json': '{}',
    'node_modules/react/jsx-runtime.js': '',
    'node_modules/react/jsx-dev-runtime.js': '',
    ...Object.fromEntries(names.map((name) => [name, 'Some *words*.']))
  })
  const compiled = []

  const remarkShow = () => async (root, file) => {
    const value = String(await lookUp(at, file))
    root.children.push({type: 'paragraph', children: [{type: 'text', value}]})
    compiled.push(file.path)
  }

  // Hosts do not trust timestamps that are only a moment old.
  await sleep(3100)
  return {at, compiled, names, options: {remarkPlugins: [remarkShow]}}
}

async function startVite({at, names, options}, withSeek) {
  const server = await createServer({
    configFile: false,
    logLevel: 'silent',
    optimizeDeps: {noDiscovery: true},
    plugins: [withSeek && seekVite(), mdx(options)],
    root: at(),
    server: {middlewareMode: true, ws: false}
  })

  /** Like a browser, ask for six pages at a time. */
  async function requestAll() {
    const queue = names.values()
    await Promise.all(
      Array.from({length: 6}, async () => {
        for (const name of queue) await server.transformRequest('/' + name)
      })
    )
  }

  await requestAll()
  return {close: () => server.close(), requestAll, server}
}

const createCompiler = ({at, names, options}, plugins, more) =>
  webpack({
    context: at(),
    devtool: false,
    entry: names.map((name) => at(name)),
    externals: /^react/,
    mode: 'development',
    module: {rules: [{test: /\.md$/, loader, options}]},
    output: {path: at('dist')},
    plugins,
    ...more
  })

/** By host: compile all pages, and call `onCompiled` while the host still has all that it keeps. */
const builders = {
  async 'the dev server of Vite'(site, withSeek, onCompiled) {
    const {close} = await startVite(site, withSeek)
    onCompiled?.()
    await close()
  },
  async 'vite build'({at, names, options}, withSeek, onCompiled) {
    const input = names.map((name) => at(name))
    await viteBuild({
      build: {rolldownOptions: {external: /^react/, input}, write: false},
      configFile: false,
      logLevel: 'silent',
      plugins: [
        withSeek && seekVite(),
        mdx(options),
        {name: 'benchmark', buildEnd: () => onCompiled?.()}
      ],
      root: at()
    })
  },
  'webpack without a cache': (site, withSeek, onCompiled) =>
    runWebpack(site, withSeek, {cache: false}, onCompiled),
  'webpack with a cache': (site, withSeek, onCompiled) =>
    runWebpack(site, withSeek, {}, onCompiled)
}

async function runWebpack(site, withSeek, options, onCompiled) {
  const compiler = createCompiler(
    site,
    withSeek ? [seekWebpack()] : [],
    options
  )
  compiler.hooks.afterEmit.tap('benchmark', () => onCompiled?.())
  const {compilation} = await promisify(compiler.run).call(compiler)
  await promisify(compiler.close).call(compiler)
  if (compilation.errors[0]) throw compilation.errors[0]
}

async function compareBuilds(host, kind, rounds) {
  const [title, lookUp] = Object.entries(lookups).find(([key]) =>
    key.startsWith(kind)
  )
  const site = await createSite(1000, 199, lookUp)
  const build = (withSeek) => async () => {
    await builders[host](site, withSeek)
    return site.compiled.splice(0).length
  }

  async function heapMb(withSeek) {
    let used
    await builders[host](site, withSeek, () => (used = usedHeap()))
    return (used / 1e6).toFixed(1)
  }

  return {
    title: `1,000 pages that each ${title}, in ${host}`,
    rounds,
    contenders: {'with seek': build(true), 'without it': build(false)},
    targets: [['with seek', 'without it', 0.85]],
    after: async () =>
      `heap: ${await heapMb(true)} MB with seek, ${await heapMb(false)} MB without it (target: at most 50 MB more)`
  }
}

export const configsInVite = () =>
  compareBuilds('the dev server of Vite', 'find', 11)
export const configsInViteBuild = () => compareBuilds('vite build', 'find', 11)
export const configsInWebpack = () =>
  compareBuilds('webpack with a cache', 'find', 11)
export const configsInUncachedWebpack = () =>
  compareBuilds('webpack without a cache', 'find', 11)
export const searchesInVite = () =>
  compareBuilds('the dev server of Vite', 'search', 11)
export const searchesInWebpack = () =>
  compareBuilds('webpack with a cache', 'search', 11)
export const listingsInVite = () =>
  compareBuilds('the dev server of Vite', 'list', 3)
export const listingsInWebpack = () =>
  compareBuilds('webpack with a cache', 'list', 3)

export async function cachedBuild() {
  const site = await createSite(
    1000,
    199,
    async (at, file) =>
      (await lookups['find a config'](at, file)) +
      (await lookups['search upward for a file'](at, file))
  )

  /** The answer is how many pages are compiled. */
  const build = (withSeek) => async () => {
    const cache = {
      type: 'filesystem',
      cacheDirectory: site.at('node_modules/.cache/' + withSeek)
    }
    await runWebpack(site, withSeek, {
      cache,
      mode: 'production',
      optimization: {minimize: false}
    })
    return site.compiled.splice(0).length
  }

  for (const withSeek of [true, false]) await build(withSeek)()

  return {
    title: 'a second build of 1,000 pages by webpack, with no change',
    rounds: 11,
    contenders: {'with seek': build(true), 'without it': build(false)},
    targets: [['with seek', 'without it']],
    async after() {
      const unchanged = await build(true)()

      for (const name of ['notes', '.toolrc.yaml', 'refs.bib']) {
        fs.renameSync(site.at(name), site.at('old'))
        fs.cpSync(site.at('old'), site.at(name), {recursive: true})
        fs.rmSync(site.at('old'), {recursive: true})
      }

      return `pages compiled: ${unchanged}, and ${await build(true)()} after a fresh checkout (target: 0)`
    }
  }
}

export async function listingChange() {
  const [forVite, forWebpack] = [
    await createSite(5000, 5000, (_, file) => countNotes(file.dirname, file)),
    await createSite(5000, 5000, (_, file) => countNotes(file.dirname, file))
  ]
  const vite = await startVite(forVite, true)
  let builds = 0
  const watching = createCompiler(forWebpack, [seekWebpack()]).watch(
    {},
    () => builds++
  )
  await waitUntil(() => builds > 0, 300_000)
  await sleep(5000)
  let notes = 0

  /** The time until the first page is compiled. The answer is how many are in all. */
  const addNote =
    ({at, compiled}, requestPages) =>
    async () => {
      const begin = performance.now()
      compiled.length = 0
      fs.writeFileSync(at(`notes/topic-7/new-${notes++}.md`), '')
      await waitUntil(async () => {
        await requestPages?.()
        return compiled.length > 0
      })
      const time = performance.now() - begin
      await sleep(4000)
      await requestPages?.()
      assert.deepEqual(compiled, [at('notes/topic-7/page-7.md')])
      return {answer: compiled.length, time}
    }

  return {
    title: 'a new file in a directory that one page of 5,000 lists',
    rounds: 1,
    contenders: {
      Vite: addNote(forVite, vite.requestAll),
      webpack: addNote(forWebpack)
    },
    targets: [],
    async after() {
      await Promise.all([
        vite.close(),
        promisify(watching.close).call(watching)
      ])
      return 'each time, one page was compiled again, once'
    }
  }
}

function usedHeap() {
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
  return process.memoryUsage().heapUsed
}
