// The features of this system, detected by trying them. Windows lacks some.

import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import Module from 'node:module'
import os from 'node:os'
import path from 'node:path'
import {test} from 'uvu'

export const windows = process.platform === 'win32'

function works(attempt) {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'vfile-seek-'))

  try {
    fs.writeFileSync(path.join(directory, 'a'), '')
    return attempt((name) => path.join(directory, name))
  } catch {
    return false
  } finally {
    fs.rmSync(directory, {recursive: true})
  }
}

export const has = {
  '/dev/full': fs.existsSync('/dev/full'),
  // Its program is installed for one system, and the tests may run on another.
  esbuild: fs.existsSync(
    new URL(
      `../../node_modules/@esbuild/${process.platform}-${process.arch}`,
      import.meta.url
    )
  ),
  git: spawnSync('git', ['--version']).status === 0,
  'letter case': works((at) => !fs.existsSync(at('A'))),
  'a file system that ignores case': works((at) => fs.existsSync(at('A'))),
  // Perl is the most common program that can take one.
  get leases() {
    return process.platform === 'linux' && !spawnSync('perl', ['-v']).error
  },
  links: works((at) => {
    fs.symlinkSync('a', at('b'))
    return fs.lstatSync(at('b')).isSymbolicLink()
  }),
  // Checked only when needed: every process that builds a tree loads this file.
  get micromamba() {
    return !spawnSync('micromamba', ['--version']).error
  },
  'module hooks': 'registerHooks' in Module,
  '`module.register`': 'register' in Module,
  'names of any bytes': process.platform === 'linux',
  pipes: !windows,
  'POSIX permissions': !windows,
  'removal of a working directory': !windows,
  'renaming of a watched directory': !windows,
  '`require` of ES modules': Boolean(process.features.require_module),
  'root user': process.geteuid?.() === 0,
  'sizes of directories': works((at) => fs.statSync(at('.')).size > 0),
  // `npm run test-all` sets this. The tests that take longest need it.
  TEST_ALL: Boolean(process.env.TEST_ALL),
  TypeScript: Boolean(process.features.typescript),
  ulimit: !windows
}

/** `test`, or one that skips and prints the missing feature. */
export function testWith(...needs) {
  const lacking = needs.filter((need) => !has[need])
  if (lacking.length === 0) return test

  return function (title) {
    console.log(`skipped without ${lacking.join(' and ')}: ${title}`)
    test.skip(title)
  }
}
