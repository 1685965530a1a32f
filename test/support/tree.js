import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {has} from './system.js'

// The real path, because symlinks in the temporary directory would change what a cache keeps.
// Only the native function expands a short name of Windows, such as `RUNNER~1`.
const base = fs.realpathSync.native(
  fs.mkdtempSync(path.join(os.tmpdir(), 'vfile-seek-'))
)
let count = 0

// Some tests look at it under another user id.
fs.chmodSync(base, 0o755)
process.on('exit', () => fs.rmSync(base, {force: true, recursive: true}))

/** As a value in a tree: a named pipe. */
export const pipe = Symbol('pipe')

/**
 * Build a tree in a new temporary directory. A key that ends in `/` is a
 * directory; a value is a file's content, `{link: target}` or `pipe`.
 * Links and pipes are left out where the system cannot make them.
 * Returns a function that makes paths in the tree absolute.
 */
export function tree(entries = {}) {
  const root = path.join(base, 'tree-' + count++)
  const at = (name = '.') => path.resolve(root, name)
  fs.mkdirSync(root)

  // Windows decides the kind of a link from its target, so links come last.
  const isLink = ([, value]) => typeof value.link === 'string'
  const ordered = Object.entries(entries).sort((a, b) => isLink(a) - isLink(b))

  for (const [name, value] of ordered) {
    const directory = name.endsWith('/')
    fs.mkdirSync(directory ? at(name) : path.dirname(at(name)), {
      recursive: true
    })
    if (directory) continue
    if (value === pipe) {
      if (has.pipes) execFileSync('mkfifo', [at(name)])
    } else if (typeof value.link === 'string') {
      if (has.links) fs.symlinkSync(value.link, at(name))
    } else fs.writeFileSync(at(name), value)
  }

  /** The path of a result, or the paths of results, relative to the tree. */
  at.names = function (result) {
    if (Array.isArray(result)) return result.map((each) => at.names(each))
    return (
      result && (slashed(path.relative(root, result.path ?? result)) || '.')
    )
  }

  return at
}

/** With forward slashes, also on Windows. */
export const slashed = (text) => text.replaceAll(path.sep, '/')

/** The tree that most tests share the shape of. */
export function project(more) {
  return tree({
    'package.json': '{}',
    '.git/': '',
    'other/': '',
    'a/backup.git': '',
    'a/.config': '',
    'a/.toolrc/': '',
    'a/b/x.md': '# x',
    ...more
  })
}
