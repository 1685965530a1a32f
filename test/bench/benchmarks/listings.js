// Pages that list directories, in the real Vite and webpack.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {fileURLToPath} from 'node:url'
import {promisify} from 'node:util'
import {setFlagsFromString} from 'node:v8'
import {runInNewContext} from 'node:vm'
import mdx from '@mdx-js/rollup'
import {findDownAll} from 'vfile-seek'
import seekVite from 'vfile-seek/vite'
import seekWebpack from 'vfile-seek/webpack'
import {createServer} from 'vite'
import webpack from 'webpack'
import {tree} from '../../support/tree.js'
import {waitUntil} from '../../support/until.js'

const loader = fileURLToPath(import.meta.resolve('@mdx-js/loader'))

/** `toStart` says which directory a page lists. */
async function createSite(count, directories, toStart) {
  const names = Array.from(
    {length: count},
    (_, index) => `notes/topic-${index % directories}/page-${index}.md`
  )
  const at = tree({
    'node_modules/react/package.json': '{}',
    'node_modules/react/jsx-runtime.js': '',
    'node_modules/react/jsx-dev-runtime.js': '',
    ...Object.fromEntries(names.map((name) => [name, 'Some *words*.']))
  })
  const compiled = []

  const remarkCount = () => async (root, file) => {
    const notes = await findDownAll('.md', {from: toStart(at, file), file})
    const value = notes.length + ' notes'
    root.children.push({type: 'paragraph', children: [{type: 'text', value}]})
    compiled.push(file.path)
  }

  // Hosts do not trust timestamps that are only a moment old.
  await sleep(3100)
  return {at, compiled, names, options: {remarkPlugins: [remarkCount]}}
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

const createCompiler = ({at, names, options}, plugins) =>
  webpack({
    context: at(),
    devtool: false,
    entry: names.map((name) => at(name)),
    externals: /^react/,
    mode: 'development',
    module: {rules: [{test: /\.md$/, loader, options}]},
    output: {path: at('dist')},
    plugins
  })

/** By host: compile all pages, and call `onCompiled` while the host still has all that it keeps. */
const builders = {
  async Vite(site, withSeek, onCompiled) {
    const {close} = await startVite(site, withSeek)
    onCompiled?.()
    await close()
  },
  async webpack(site, withSeek, onCompiled) {
    fs.rmSync(site.at('node_modules/.cache'), {force: true, recursive: true})
    const compiler = createCompiler(site, withSeek ? [seekWebpack()] : [])
    compiler.hooks.afterEmit.tap('benchmark', () => onCompiled?.())
    const {compilation} = await promisify(compiler.run).call(compiler)
    if (compilation.errors[0]) throw compilation.errors[0]
  }
}

async function compareBuilds(host) {
  const site = await createSite(1000, 199, (at) => at('notes'))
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
    title: `1,000 pages that each list the same 200 directories, in ${host}`,
    rounds: 3,
    contenders: {'with seek': build(true), 'without it': build(false)},
    targets: [['with seek', 'without it', 0.8]],
    after: async () =>
      `heap: ${await heapMb(true)} MB with seek, ${await heapMb(false)} MB without it (target: at most 50 MB more)`
  }
}

export const listingsInVite = () => compareBuilds('Vite')
export const listingsInWebpack = () => compareBuilds('webpack')

export async function listingChange() {
  const [forVite, forWebpack] = [
    await createSite(5000, 5000, (_, file) => file.dirname),
    await createSite(5000, 5000, (_, file) => file.dirname)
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
