import assert from 'node:assert/strict'
import fs from 'node:fs'
import {createRequire} from 'node:module'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import {createCache} from 'vfile-seek'
import * as api from 'vfile-seek/string'
import {string} from '../support/both.js'
import {windows} from '../support/system.js'
import {project} from '../support/tree.js'

const at = project({'a/package.json': '', dangling: {link: 'nothing'}})
const cwd = at('a/b')

test('exports', () => {
  assert.equal(
    Object.keys(api).join(' '),
    'findDown findDownSync findUp findUpMultiple findUpMultipleSync findUpStop findUpSync hasPath hasPathSync pathExists pathExistsSync'
  )
})

test('the CommonJS build: the same names, `findUpStop` and caches', async () => {
  const required = createRequire(import.meta.url)('vfile-seek/string')
  assert.notEqual(required.findUp, api.findUp)
  assert.deepEqual(Object.keys(required), Object.keys(api))
  assert.equal(await required.findUp(() => api.findUpStop), undefined)
  assert.equal(await api.findUp(() => required.findUpStop), undefined)

  const at = project()
  const options = {cwd: at('a/b'), cache: createCache()}
  assert.equal(
    await required.findUp('package.json', options),
    at('package.json')
  )
  fs.writeFileSync(at('a/package.json'), '')
  assert.equal(await api.findUp('package.json', options), at('package.json'))
  options.cache.invalidate(at('a/package.json'))
  assert.equal(
    required.findUpSync('package.json', options),
    at('a/package.json')
  )
})

test('without options it starts in the working directory', async () => {
  const expected = path.resolve('package.json')
  assert.equal(await string.findUp('package.json'), expected)
  assert.equal((await string.findUpMultiple('package.json'))[0], expected)
  assert.equal(await string.findDown('package.json'), expected)
})

test('it ends when `stopAt` is not above the start', async () => {
  assert.equal(
    await string.findUp('missing', {cwd, stopAt: at('other')}),
    undefined
  )
})

test('`limit: 0` returns nothing', async () => {
  assert.deepEqual(await string.findUpMultiple('x.md', {cwd, limit: 0}), [])
})

test('an empty name that fits hides the names after it, as in find-up', async () => {
  const options = {cwd, type: 'both'}
  assert.equal(await string.findUp(['', 'x.md'], options), undefined)
  assert.equal(await string.findUp(['.git', '', 'x.md'], options), at('.git'))
  assert.equal(await string.findUp(['', 'x.md'], {cwd}), at('a/b/x.md'))
})

test('paths may be URLs and URL strings', async () => {
  const options = {
    cwd: pathToFileURL(at('a/b/x.md')).href,
    stopAt: pathToFileURL(at('a'))
  }
  assert.deepEqual(
    at.names(await string.findUpMultiple('package.json', options)),
    ['a/package.json']
  )
})

test('`stopAt` as a function, and `boundary`', async () => {
  for (const options of [
    {stopAt: (directory) => directory === at('a')},
    {boundary: '.config'}
  ]) {
    const found = await string.findUpMultiple('package.json', {cwd, ...options})
    assert.deepEqual(at.names(found), ['a/package.json'])
  }
})

test('matchers', async () => {
  const holdsGit = (directory) =>
    api.pathExistsSync(path.join(directory, '.git')) && '.'
  assert.equal(await string.findUp(holdsGit, {cwd, type: 'directory'}), at())
  assert.equal(await api.findUp(async () => 'x.md', {cwd}), at('a/b/x.md'))
  assert.equal(await api.findUp(async () => api.findUpStop, {cwd}), undefined)
  assert.throws(
    () => api.findUpSync(async () => 'x.md', {cwd}),
    /`matcher`.*promise/
  )
  await assert.rejects(
    string.findUp(() => true, {cwd}),
    {
      name: 'TypeError',
      message:
        'Expected `matcher` to return a path, `findUpStop` or something falsy, got true'
    }
  )
})

test('down enters hidden directories too', async () => {
  const at = project({'.git/HEAD': ''})
  assert.equal(await string.findDown('HEAD', {cwd: at()}), at('.git/HEAD'))
})

test('bad options get a TypeError that names them', async () => {
  for (const name of ['cwd', 'stopAt', 'type', 'boundary', 'cache', 'signal']) {
    await assert.rejects(string.findUp('a', {[name]: 1}), {
      name: 'TypeError',
      message: new RegExp(`\`${name}\`.*got 1$`)
    })
  }
})

test('pathExists', async () => {
  const url = pathToFileURL(cwd)

  for (const place of [cwd, 'package.json', url, url.href, Buffer.from(cwd)]) {
    assert.equal(await string.pathExists(place), true)
  }

  for (const place of [
    at('no'),
    at('dangling'),
    // Windows drops a slash at the end.
    at('package.json') + (windows ? '/no' : '/'),
    '',
    'a\0',
    undefined,
    [cwd]
  ]) {
    assert.equal(await string.pathExists(place), false)
  }
})

test('hasPath', async () => {
  assert.equal(await string.hasPath(cwd), true)
  assert.equal(await string.hasPath([cwd, pathToFileURL(at('.git'))]), true)
  assert.equal(await string.hasPath([cwd, at('no')]), false)
  await assert.rejects(string.hasPath([1]), {
    name: 'TypeError',
    message: /`path`/
  })
})

test.run()
