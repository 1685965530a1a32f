import fs from 'node:fs'
import {addDependency} from 'vfile-seek'

/** What a plugin does to put a file in a page. */
export function include(file, path) {
  addDependency(file, path)
  return fs.existsSync(path) ? fs.readFileSync(path, 'utf8') : 'none'
}
