// The least that a package can do for a first look-up. It is installed like the
// others, as finding a package takes a good part of the time.

import fs from 'node:fs'
import {dirname, join} from 'node:path'

export function findUpSync(name, {cwd}) {
  for (let at = cwd; at !== dirname(at); at = dirname(at)) {
    const path = join(at, name)
    if (fs.statSync(path, {throwIfNoEntry: false})) return path
  }
}
