import assert from 'node:assert/strict'
import fs from 'node:fs'
import {createRequire} from 'node:module'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import peer from 'ancesdir'
import fc from 'fast-check'
import {test} from 'uvu'
import * as api from 'vfile-seek/ancesdir'
import {
  build,
  check,
  entries,
  isPlain,
  name,
  relativePath
} from '../support/arbitraries.js'
import {watchDisk} from '../support/disk.js'
import {checkout, inProcess} from '../support/process.js'
import {windows} from '../support/system.js'
import {project} from '../support/tree.js'

const {ancesdir, clearCache, closesdir} = api

test('exports', () => {
  assert.deepEqual(Object.keys(api), [
    'ancesdir',
    'clearCache',
    'closesdir',
    'default'
  ])
  assert.equal(api.default, ancesdir)
})

test('both call forms, and any kind of path or URL', () => {
  const at = project({'a/package.json': ''})
  const url = pathToFileURL(at('a'))

  for (const from of [at('a'), at('a') + '/', url, url.href]) {
    assert.deepEqual([ancesdir(from), closesdir(from)], [at(), at('a')])
    assert.deepEqual([ancesdir({from}), closesdir({from})], [at(), at('a')])
    assert.deepEqual(
      [closesdir(from, '.git'), closesdir({from, marker: '.git'})],
      [at(), at()]
    )
  }
})

test('answers are those of ancesdir 7', () =>
  check(
    entries,
    fc.nat(),
    // On Windows the peer takes a file for `a/` too.
    fc
      .oneof(
        name,
        relativePath,
        fc.constantFrom('', '/a', windows ? 'a' : 'a/', '../b')
      )
      .filter(isPlain),
    async (spec, index, marker) => {
      const {place} = build(spec, index)
      const outcome = (find) => {
        try {
          return find(place, marker)
        } catch (error) {
          return error.message.includes(marker) && error.message.includes(place)
        }
      }

      assert.equal(outcome(ancesdir), outcome(peer.default))
      assert.equal(outcome(closesdir), outcome(peer.closesdir))
    }
  ))

test('answers are kept until `force` or `clearCache`', async () => {
  const at = project()
  const from = at('a/b')
  assert.equal(ancesdir(from), at())
  fs.writeFileSync(at('a/package.json'), '')
  assert.deepEqual(
    await watchDisk(() => assert.equal(ancesdir(from), at())),
    []
  )
  assert.equal(ancesdir({from, force: true}), at('a'))
  assert.equal(closesdir(from), at('a'))
  fs.rmSync(at('a/package.json'))
  assert.equal(ancesdir(from), at('a'))
  clearCache()
  assert.equal(ancesdir(from), at())
})

test('the CommonJS build has the shape of ancesdir, and shares the answers', () => {
  const required = createRequire(import.meta.url)('vfile-seek/ancesdir')
  const at = project()
  assert.deepEqual(Object.keys(required), Object.keys(api))
  assert.equal(required.__esModule, peer.__esModule)
  assert.equal(ancesdir(at('a/b')), at())
  fs.writeFileSync(at('a/package.json'), '')
  assert.equal(required.default(at('a/b')), at())
  required.clearCache()
  assert.equal(ancesdir(at('a/b')), at('a'))
  assert.equal(
    required.default(undefined, path.basename(checkout)),
    path.dirname(checkout)
  )
})

test('a global `__filename` of the host is not taken for its own', () => {
  const found = inProcess(async (marker) => {
    globalThis.__filename = '/elsewhere/main.js'
    return (await import('vfile-seek/ancesdir')).default(undefined, marker)
  }, path.basename(checkout))
  assert.equal(found, path.dirname(checkout))
})

// An installed and a bundled copy are tried by `test/package/index.js`.
test('without `from`, both start in the parent of this package', () => {
  const marker = path.basename(checkout)
  assert.equal(ancesdir(undefined, marker), path.dirname(checkout))
  assert.equal(closesdir({marker}), path.dirname(checkout))
})

test('errors name the marker and the start', () => {
  assert.throws(() => closesdir('/a/b', 'none'), {message: /`none`.*`\/a\/b`/})
  assert.throws(() => ancesdir('/', '.'), {message: /`\.`.*`\/`/})

  for (const [parameters, message] of [
    [['a/b'], /`from` to be absolute.*`package\.json`.*'a\/b'/],
    [[1], /`from`/],
    [['/', 1], /`marker`/],
    [[{force: 'yes'}], /`force`/]
  ]) {
    assert.throws(() => ancesdir(...parameters), {name: 'TypeError', message})
  }
})

test.run()
