// The least of Rollup that the plugin needs. `test/package/` runs the real one.

import fs from 'node:fs'
import {VFile} from 'vfile'
import seek from 'vfile-seek/vite'

/** `shared` is a result of `seek()`. The other options are those of Rollup. */
export function createRollup({
  shared = seek(),
  watchMode = true,
  ...options
} = {}) {
  const context = {
    addWatchFile: (file) => (host.marker = file),
    meta: {watchMode},
    warn: (text) => host.warnings.push(text)
  }

  const host = {
    /** By page: its `meta`. */
    cache: new Map(),
    warnings: [],
    close: () => host.plugin.closeWatcher(),
    readMarker: () => fs.readFileSync(host.marker, 'utf8'),

    /** `compile` gets the VFile of each page that is not reused. Returns those pages. */
    build(pages, compile) {
      const [plugin] = shared.options.call(context, options).plugins
      host.plugin = plugin
      plugin.buildStart.call(context)

      const compiled = pages.filter((id) => {
        const meta = host.cache.get(id)
        const isReused = meta && !plugin.shouldTransformCachedModule({id, meta})
        if (!isReused) compile(new VFile({path: id}))
        host.cache.set(id, isReused ? meta : {})
        plugin.moduleParsed({id, meta: host.cache.get(id)})
        return !isReused
      })

      plugin.buildEnd()
      plugin.writeBundle.handler()
      return compiled
    }
  }

  return host
}
