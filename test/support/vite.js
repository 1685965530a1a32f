// The plugin for Vite, with the least of a host around it.

import assert from 'node:assert/strict'
import {EventEmitter} from 'node:events'
import {setTimeout as sleep} from 'node:timers/promises'
import {createPluginFinder} from 'vfile-seek/plugin'
import seek from 'vfile-seek/vite'
import {waitUntil} from './until.js'

// No system can look at a path with the last name.
const names = ['rc.json', '.config/rc.json', 'n'.repeat(300)]
const finder = createPluginFinder({names, boundary: '.git'})
export const lookUp = (page) => finder.findSync(page)?.data.config

/** Long enough for two rounds of polling. */
export const afterPolling = () => sleep(350)

/** `host.modules` are those that the server has for every page. */
export function startServer(more) {
  const plugin = seek()
  const host = {
    changed: [],
    modules: [{isSelfAccepting: false}],
    sent: [],
    warnings: []
  }
  const config = {
    cacheDir: 'node_modules/.vite',
    command: 'serve',
    logger: {warn: (text) => host.warnings.push(text)},
    plugins: [],
    server: {},
    ...more
  }
  const watcher = Object.assign(new EventEmitter(), {close: async () => {}})
  watcher.on('change', (page) => host.changed.push(page))
  plugin.configResolved(config)
  plugin.configureServer({
    config,
    moduleGraph: {getModulesByFile: () => new Set(host.modules)},
    watcher,
    ws: {send: ({type}) => host.sent.push(type)}
  })

  return Object.assign(host, {
    config,
    plugin,
    watcher,
    close: () => watcher.close(),
    /** The text that the plugin gives to the other plugins, for a module. */
    transform: (id, code = '') =>
      plugin.transform.handler.call({environment: {mode: 'dev'}}, code, id)
        ?.code ?? code,
    /** Wait for a change of this page and no other, and compile it again. */
    async next(page) {
      await waitUntil(() => host.changed.length > 0)
      assert.deepEqual([...new Set(host.changed.splice(0))], [page])
      return lookUp(page)
    },
    async assertQuiet() {
      await afterPolling()
      assert.deepEqual(host.changed, [])
    }
  })
}

/** Run `work` with a server, and close that. */
export async function withServer(work, more) {
  const server = startServer(more)

  try {
    await work(server)
  } finally {
    await server.close()
  }
}
