// What a build tool does with a whole monorepo, using this package. Both the
// comparison with the peers and `growth.js` run these.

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

export const configsOfVFiles = ({vfiles}, finder) => configs(vfiles, finder)
export const configsOfPaths = ({files}, finder) => configs(files, finder)
export const configsOfDirectories = ({files}, finder) =>
  configs(files.map(dirname), finder)

async function configs(starts, finder = seek.createConfigFinder({names})) {
  const found = await Promise.all(starts.map((start) => finder.find(start)))
  return found.map((each) => each.data.config)
}

/** Report each fifth file to a warm finder, and search. */
export function invalidate({files, vfiles}, finder) {
  for (let index = 0; index < files.length; index += 5) {
    finder.invalidate(files[index])
  }

  return finder.findSync(vfiles[0]).data.config
}

export const documents = ({root}) => seek.findDownAll('.md', root)

export const documentsRead = ({root}) =>
  seek.findDownAll('.md', {from: root, read: true})

export const documentsIgnoring = ({root}, ignoreFiles = '.gitignore') =>
  seek.findDownAll('.md', {from: root, ignoreFiles})

export function downString({root}) {
  return strings.findDown('missing.json', {cwd: root, depth: Infinity})
}

export function downRoot({root}) {
  return seek.findDown('missing.json', root)
}
