// Random trees of configs and symlinks, and random changes to them.

import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {has} from './system.js'
import {tree} from './tree.js'

const directory = fc.constantFrom('', 'a/', 'a/b/', 'a/b/c/', 'shared/')
const name = fc.constantFrom(
  '.trc',
  '.trc.json',
  '.trc.yml',
  '.config/trc',
  'package.json',
  'trc',
  'base'
)
const file = fc.tuple(directory, name).map((parts) => parts.join(''))

const text = fc.oneof(
  fc.nat(99).map((value) => `{"t": ${value}}`),
  fc.constantFrom('{}', '{}', '{"root": true}', '{')
)

const link = fc.oneof(
  fc.tuple(file, fc.constantFrom('base', '../base', '../shared/trc', '.trc')),
  fc.tuple(
    fc.constantFrom('a', 'a/b', 'a/b/c', '.config', 'a/.config', 'a/b/.config'),
    fc.constantFrom('shared', '../shared', '../../shared', '.', '..')
  )
)

/** Each has a `path`, and a `text` to write or a `link` to make, or neither to remove it. */
const write = fc.record({path: file, text})
const remove = fc.record({path: file})
const makeLink = has.links ? link.map(([path, link]) => ({path, link})) : write

export const setup = fc.array(fc.oneof(write, makeLink), {maxLength: 12})
export const fileChange = fc.oneof(write, remove)
export const anyChange = fc.oneof(
  write,
  write,
  remove,
  makeLink,
  fc.record({path: fc.constantFrom('a/b', 'a/.config', '.config', 'shared')})
)
export const start = fc.constantFrom('a', 'a/b', 'a/b/c', 'a/b/c/x.md')

/** Build a tree deep enough that no link leaves it. Returns a function that resolves paths in it. */
export function build(changes) {
  const outer = tree({'1/2/3/4/top/': ''})
  const at = (name = '.') => path.join(outer('1/2/3/4/top'), name)
  for (const change of changes) apply(at, change)
  return at
}

/**
 * Make a change, if the tree allows it. Returns the real path of the entry that
 * changed. Writing to a symlink changes its target.
 */
export function apply(at, change) {
  try {
    fs.mkdirSync(path.dirname(at(change.path)), {recursive: true})
    const real = fs.realpathSync(path.dirname(at(change.path)))
    const entry = path.join(real, path.basename(change.path))

    if (change.text) {
      fs.writeFileSync(entry, change.text)
      return fs.realpathSync(entry)
    }

    fs.rmSync(entry, {force: true, recursive: true})
    if (change.link) fs.symlinkSync(change.link, entry)
    return entry
  } catch (error) {
    if (!['EEXIST', 'ELOOP', 'ENOENT', 'ENOTDIR'].includes(error.code)) {
      throw error
    }
  }
}

/** What a method of a finder returns or throws, as plain data. */
export async function outcome(finder, method, from) {
  try {
    const configs = [await finder[method](from)].flat()
    return configs.map((each) => [each?.path, each?.value, each?.data.config])
  } catch (error) {
    if (error.source !== 'vfile-seek') throw error
    return error.reason
  }
}
