import fs from 'node:fs'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {has} from './system.js'
import {tree} from './tree.js'

export const options = {tool: 't', execute: true}

/** Whether a sync method is refused for a feature that this version of Node.js lacks. */
function needsAsyncHere({reason = ''}) {
  if (has['module hooks']) return false
  return reason.endsWith(
    has['`require` of ES modules']
      ? 'anew; use an async method'
      : 'an async method'
  )
}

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
        async value(from) {
          try {
            return (await finder[method](at(from))).data.config
          } catch (error) {
            if (!needsAsyncHere(error)) throw error
            return (await finder.find(at(from))).data.config
          }
        },
        write(name, content) {
          if (content === undefined) fs.rmSync(at(name))
          else fs.writeFileSync(at(name), content)
          if (create === createConfigFinder) finder.invalidate(at(name))
        }
      })
    }
  }
}
