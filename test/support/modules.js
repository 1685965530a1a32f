import fs from 'node:fs'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {tree} from './tree.js'

export const options = {tool: 't', execute: true}

/**
 * Run `work` for each kind of finder and method, each time in a new tree. It gets
 * `write`, which tells a finder of the change if that finder needs to be told.
 */
export async function forEachFinder(entries, work, methods) {
  for (const create of [createConfigFinder, createPluginFinder]) {
    for (const method of methods ?? ['find', 'findSync']) {
      const at = tree(entries)
      const finder = create(options)

      await work({
        at,
        finder,
        value: async (from) => (await finder[method](at(from))).data.config,
        write(name, content) {
          if (content === undefined) fs.rmSync(at(name))
          else fs.writeFileSync(at(name), content)
          if (create === createConfigFinder) finder.invalidate(at(name))
        }
      })
    }
  }
}
