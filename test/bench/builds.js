// What a build does with a whole monorepo, by this package. Shared by the race
// with the peers and by the run at ten times the size.

import {dirname} from 'node:path'
import * as seek from 'vfile-seek'
import * as strings from 'vfile-seek/string'
import {names} from './trees.js'

export async function manyAsync({files}, cache = seek.createCache()) {
  const find = (file) =>
    seek.findUp('package.json', {from: dirname(file), cache})
  return (await Promise.all(files.map(find))).map((found) => found.path)
}

export function manySync({files}, cache = seek.createCache()) {
  return files.map((file) =>
    strings.findUpSync('package.json', {cwd: dirname(file), cache})
  )
}

export async function configs(
  {files},
  finder = seek.createConfigFinder({names})
) {
  const find = (file) => finder.find(dirname(file))
  return (await Promise.all(files.map(find))).map((found) => found.data.config)
}

export function downString({root}) {
  return strings.findDown('missing.json', {cwd: root, depth: Infinity})
}

export function downRoot({root}) {
  return seek.findDown('missing.json', root)
}
