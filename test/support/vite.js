// The plugin for Vite, with the least of a host around it.

import assert from 'node:assert/strict'
import {EventEmitter} from 'node:events'
import {createPluginFinder} from 'vfile-seek/plugin'
import seek from 'vfile-seek/vite'
import {waitUntil} from './until.js'

// No system can look at a path with the last name.
const names = ['rc.json', '.config/rc.json', 'n'.repeat(300)]
const finder = createPluginFinder({names, boundary: '.git'})
export const lookUp = (page) => finder.findSync(page)?.data.config

export function startServer(more) {
  const plugin = seek()
  const host = {changed: [], sent: [], warnings: []}
  const server = {
    config: {
      command: 'serve',
      logger: {warn: (text) => host.warnings.push(text)},
      ...more
    },
    watcher: Object.assign(new EventEmitter(), {close: async () => {}}),
    ws: {send: ({type}) => host.sent.push(type)}
  }
  server.watcher.on('change', (page) => host.changed.push(page))
  plugin.configResolved(server.config)
  plugin.configureServer(server)
  plugin.buildStart.call({})

  return Object.assign(host, {
    plugin,
    watcher: server.watcher,
    close: () => server.watcher.close(),
    update: (file, modules) => plugin.hotUpdate({file, modules, server}),
    /** Wait for a change of this page and no other, and compile it again. */
    async next(page) {
      await waitUntil(() => host.changed.length > 0)
      assert.deepEqual([...new Set(host.changed.splice(0))], [page])
      return lookUp(page)
    }
  })
}

export function startBuild(watchMode = true) {
  const host = {plugin: seek(), warnings: [], watched: []}
  host.plugin.configResolved({command: 'build'})
  host.build = () =>
    host.plugin.buildStart.call({
      addWatchFile: (file) => host.watched.push(file),
      meta: {watchMode},
      warn: (text) => host.warnings.push(text)
    })
  host.build()
  return host
}
