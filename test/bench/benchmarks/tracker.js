// The tracker in the real dev server of Vite: how soon it tells of a save, and what it costs meanwhile.
// Each followed path is a file that exists, which costs most: missing paths share a `stat`.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {monitorEventLoopDelay} from 'node:perf_hooks'
import {setTimeout as sleep} from 'node:timers/promises'
import {VFile} from 'vfile'
import {addDependency, findUpSync} from 'vfile-seek'
import seek from 'vfile-seek/vite'
import {createServer} from 'vite'
import {tree} from '../../support/tree.js'

async function serve(at) {
  const server = await createServer({
    configFile: false,
    logLevel: 'silent',
    optimizeDeps: {noDiscovery: true},
    plugins: [seek()],
    root: at('root'),
    server: {middlewareMode: true, ws: false}
  })
  server.watcher.setMaxListeners(0)
  return server
}

/** The longest pause of the event loop during `work`, in milliseconds. */
async function longestPause(work) {
  const histogram = monitorEventLoopDelay({resolution: 1})
  histogram.enable()
  await work()
  histogram.disable()
  return Math.round(histogram.max / 1e6)
}

async function percentOfCore(ms) {
  const before = process.cpuUsage()
  await sleep(ms)
  const {system, user} = process.cpuUsage(before)
  return ((system + user) / ms / 10).toFixed(1)
}

/** Vite only watches the files in its root. */
async function measure(count, directory) {
  const names = Array.from(
    {length: count},
    (_, n) => `${directory}/${n % 100}/${n}.txt`
  )
  const at = tree({
    'root/': '',
    ...Object.fromEntries(names.map((name) => [name, 'text']))
  })
  const server = await serve(at)
  const pageOf = (index) => at(`root/${Math.floor(index / 10)}.md`)
  const follow = (index) =>
    addDependency(new VFile({path: pageOf(index)}), at(names[index]))
  for (const index of names.keys()) follow(index)

  // A file with recent timestamps is read in each round, and V8 collects the garbage of the set-up.
  await sleep(20_000)
  const idle = await percentOfCore(15_000)
  const times = []

  const pause = await longestPause(async () => {
    for (let save = 0; save < 15; save++) {
      const index = Math.floor((save * count) / 15)
      // A page that was told follows nothing until it is compiled again.
      follow(index)
      const told = new Promise((resolve) =>
        server.watcher.on(
          'change',
          (file) => file === pageOf(index) && resolve()
        )
      )
      await sleep(Math.random() * 1000)
      const start = performance.now()
      fs.writeFileSync(at(names[index]), 'new')
      await told
      times.push(Math.round(performance.now() - start))
    }
  })

  await server.close()
  fs.rmSync(at(), {recursive: true})
  times.sort((a, b) => a - b)
  return `${count} paths in ${directory}: told after ${times[7]} ms, at most ${times.at(-1)}; idle ${idle}% of a core; longest pause ${pause} ms`
}

const onlyPrinting = (title, after) => ({
  title,
  rounds: 0,
  contenders: {},
  targets: [],
  after
})

export const tracker = () =>
  onlyPrinting(
    'from a save until the host is told, and the cost of polling',
    async () => {
      const lines = []
      for (const count of [100, 1000, 10_000]) {
        lines.push(await measure(count, 'outside'))
      }
      for (const count of [10_000]) {
        lines.push(await measure(count, 'root'))
      }
      return [
        ...lines,
        'targets: 300 ms for 1,000 paths, 3 s for 10,000, and 100 ms in root',
        'targets: 3% of a core, 1% for 100 paths, and a pause of 50 ms for 10,000'
      ].join('\n  ')
    }
  )

export const unrelatedFile = () =>
  onlyPrinting(
    'a `.DS_Store` among 2,000 posts that each search for `.bib`',
    async () => {
      const pages = Array.from(
        {length: 2000},
        (_, n) => `root/posts/${n}/index.md`
      )
      const at = tree({
        'root/refs.bib': '',
        ...Object.fromEntries(pages.map((page) => [page, '']))
      })
      const server = await serve(at)
      for (const page of pages) findUpSync('.bib', new VFile({path: at(page)}))
      await sleep(6000)
      server.watcher.on('change', (page) => assert.fail(page + ' is rebuilt'))

      const pause = await longestPause(async () => {
        await sleep(100)
        fs.writeFileSync(at('root/posts/.DS_Store'), '')
        await sleep(4000)
      })

      await server.close()
      return `longest pause: ${pause} ms`
    }
  )
