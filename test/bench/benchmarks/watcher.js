// The watcher of a dev server, on a site and on one ten times as large. It takes the
// processor's time, because the watcher also waits for events and for timers.

import {EventEmitter} from 'node:events'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {VFile} from 'vfile'
import {createPluginFinder} from 'vfile-seek/plugin'
import seek from 'vfile-seek/vite'
import {tree} from '../../support/tree.js'
import {waitUntil} from '../../support/until.js'
import {trackWatchers} from '../../support/watchers.js'

export const watcherEdit = () =>
  compareSizes(
    'an edit of the root config, and a new look-up of each page',
    async ({at, changed, lookUp, pages}) => {
      fs.writeFileSync(at('.toolrc'), '{"a": 2}')
      const begin = cpuMs()
      await waitUntil(() => changed.size === pages.length, 30_000)
      changed.forEach(lookUp)
      return cpuMs() - begin
    }
  )

export const watcherRemoval = () =>
  compareSizes(
    'the removal of all pages, until the last watcher is closed',
    async ({at, open}) => {
      fs.rmSync(at('docs'), {recursive: true})
      const begin = cpuMs()
      await waitUntil(() => open.size === 0, 30_000)
      return cpuMs() - begin
    }
  )

function compareSizes(title, measure) {
  return {
    title: title + ', with a directory for each page',
    rounds: 3,
    contenders: {
      '5,000 pages': () => onSite(5000, measure),
      '500 pages': () => onSite(500, measure)
    },
    // At most 15 times the cost.
    targets: [['5,000 pages', '500 pages', 0.067]]
  }
}

async function onSite(count, measure) {
  const pages = Array.from(
    {length: count},
    (_, n) => `docs/${n % 50}/${n}/index.md`
  )
  const at = tree({
    '.toolrc': '{"a": 1}',
    ...Object.fromEntries(pages.map((page) => [page, '']))
  })
  const finder = createPluginFinder({tool: 'tool'})
  const lookUp = (page) => finder.findSync(new VFile({path: at(page)}))
  const watcher = Object.assign(new EventEmitter(), {close() {}})
  const changed = new Set()
  let time

  await trackWatchers(async (open) => {
    seek().configureServer({config: {logger: console}, watcher})
    watcher.on('change', (page) => changed.add(page))
    pages.forEach(lookUp)
    await sleep(1500)
    time = await measure({at, changed, lookUp, open, pages})
    watcher.close()
  })

  fs.rmSync(at(), {recursive: true})
  return {answer: true, time}
}

function cpuMs() {
  const {system, user} = process.cpuUsage()
  return (system + user) / 1000
}
