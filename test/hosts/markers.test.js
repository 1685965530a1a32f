// Builds from a cache on disk. `test/package/cache.js` runs them in the real hosts.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import {test} from 'uvu'
import {findDownAllSync} from 'vfile-seek'
import {systemError} from '../support/disk.js'
import {include} from '../support/include.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {createCompiler, withDiskCache} from '../support/webpack.js'

const directory = 'cache/.vfile-seek'
const markersIn = (at) =>
  fs.readdirSync(at(directory)).filter((name) => name.length === 20)

/** Each call of the result is a build by a new compiler. It gives the two pages, and how many were compiled. */
function toBuild(
  at,
  compile = (file) => include(file, at(file.stem + '.txt'))
) {
  const cache = new Map()

  return async () => {
    const compiler = createCompiler(at(), withDiskCache(at('cache')), {cache})
    const results = await compiler.build([at('a.md'), at('b.md')], compile)
    compiler.call('shutdown')
    assert.deepEqual(compiler.warnings, [])
    return [...results, compiler.compiled.length]
  }
}

async function withMock(name, mock, work) {
  const real = fs[name]
  fs[name] = (...parameters) => mock(...parameters) ?? real(...parameters)

  try {
    await work()
  } finally {
    fs[name] = real
  }
}

test('only the pages whose files have changed are compiled, also after a fresh checkout', async () => {
  const at = tree({'a.txt': '1', 'b.txt': '1', draft: '1'})
  const build = toBuild(at)
  assert.deepEqual(await build(), ['1', '1', 2])
  assert.deepEqual(await build(), ['1', '1', 0])
  fs.renameSync(at('draft'), at('a.txt'))
  assert.deepEqual(await build(), ['1', '1', 0])
  assert.deepEqual(await build(), ['1', '1', 0])
  fs.writeFileSync(at('b.txt'), '2')
  assert.deepEqual(await build(), ['1', '2', 1])
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

test('a page that has read a file in the middle of a save is not reused', async () => {
  const at = tree({'a.txt': 'text', 'b.txt': 'text', draft: 'text'})
  const build = toBuild(at, (file) => {
    const text = include(file, at(file.stem + '.txt'))
    if (!fs.existsSync(at('draft'))) return text
    fs.renameSync(at('draft'), at('a.txt'))
    return 'half'
  })
  assert.deepEqual(await build(), ['half', 'text', 2])
  assert.deepEqual(await build(), ['text', 'text', 1])
})

test('pages with the same search share a marker', async () => {
  const at = tree({'notes/a.txt': ''})
  const build = toBuild(
    at,
    (file) => findDownAllSync('.txt', {from: at('notes'), file}).length
  )
  assert.deepEqual(await build(), [1, 1, 2])
  assert.equal(markersIn(at).length, 1)
  fs.writeFileSync(at('notes/b.txt'), '')
  assert.deepEqual(await build(), [2, 2, 2])
})

for (const [title, damage] of Object.entries({
  'a marker is lost': (at) => fs.rmSync(at(`${directory}/${markersIn(at)[0]}`)),
  'a marker is damaged': (at) =>
    fs.appendFileSync(at(`${directory}/${markersIn(at)[0]}`), ']'),
  'the log is lost': (at) => fs.rmSync(at(directory + '/log')),
  'the epoch is lost': (at) => fs.rmSync(at(directory + '/epoch')),
  'all markers are lost': (at) => fs.rmSync(at(directory), {recursive: true})
})) {
  test(`no page is stale if ${title} before each build`, async () => {
    const at = tree({'a.txt': '1'})
    const build = toBuild(at, (file) => include(file, at('a.txt')))
    await build()

    for (const text of ['1', '2', '3']) {
      damage(at)
      if (text !== '1') fs.writeFileSync(at('a.txt'), text)
      assert.deepEqual((await build()).slice(0, 2), [text, text])
    }
  })
}

test('the markers in a copy of a project have expired', async () => {
  const at = tree({'a.txt': '1'})
  await toBuild(at)()
  const copy = tree()
  fs.cpSync(at(), copy(), {recursive: true})
  await createCompiler(copy(), withDiskCache(copy('cache'))).build([])
  const texts = markersIn(copy).map((name) =>
    fs.readFileSync(copy(`${directory}/${name}`), 'utf8')
  )
  assert.match(texts.join(), /^[\da-f-]{36},[\da-f-]{36}$/)
})

test('once many markers have expired, all are deleted, and no other file', async () => {
  const at = tree({[directory + '/notes.txt']: ''})
  const build = toBuild(at)
  await build()
  const ids = Array.from({length: 1001}, (_, n) => String(n).padStart(20, '0'))
  fs.appendFileSync(at(directory + '/log'), ids.join('\n') + '\n')
  assert.deepEqual(await build(), ['none', 'none', 2])
  assert.equal(markersIn(at).length, 2)
  assert.ok(fs.existsSync(at(directory + '/notes.txt')))
})

for (const [title, links] of Object.entries({
  'is a symlink': {[directory]: {link: '../mine'}},
  'holds symlinks': {
    [directory + '/listings']: {link: '../../mine'},
    [directory + '/epoch']: {link: '../../mine/epoch'},
    [`${directory}/${'a'.repeat(20)}`]: {link: '../../mine/epoch'},
    [directory + '/log']: 'b'.repeat(20) + '\n'
  },
  'has a symlink as its log': {[directory + '/log']: {link: '../../mine/log'}}
})) {
  testWith('links')(
    `a user's files are left alone if the directory of markers ${title}`,
    async () => {
      const names = ['a'.repeat(20), 'epoch', 'log']
      const at = tree({
        ...Object.fromEntries(names.map((name) => ['mine/' + name, 'mine'])),
        ...links
      })
      const build = toBuild(at)
      await build()
      fs.writeFileSync(at('a.txt'), 'new')
      assert.equal((await build())[0], 'new')
      assert.deepEqual(fs.readdirSync(at('mine')), names)
      for (const name of names) {
        assert.equal(fs.readFileSync(at('mine/' + name), 'utf8'), 'mine')
      }
    }
  )
}

test('if the markers are read-only, the cache that depends on them is not used', async () => {
  const at = tree({'a.txt': '1'})
  const build = toBuild(at)
  await build()
  fs.writeFileSync(at('a.txt'), '2')

  await withMock(
    'writeFileSync',
    (file) => {
      if (file.startsWith(at('cache'))) throw systemError('EROFS')
    },
    async () => assert.deepEqual(await build(), ['2', 'none', 2])
  )
})

test('markers work on a mount that refuses `utimes`', () =>
  withMock(
    'utimesSync',
    () => assert.fail('EPERM'),
    async () => {
      const build = toBuild(tree())
      await build()
      assert.deepEqual(await build(), ['none', 'none', 0])
    }
  ))

test('if a marker cannot be written, there is one warning, and its page is not cached', async () => {
  const at = tree()
  const build = toBuild(at)
  const {warn} = console
  const warnings = []
  console.warn = (text) => warnings.push(text)

  await withMock(
    'renameSync',
    (_, file) => {
      if (!file.endsWith('epoch')) throw systemError('ENOSPC')
    },
    build
  )

  console.warn = warn
  assert.match(warnings.join('\n'), /^vfile-seek: .*ENOSPC.*$/)
  assert.deepEqual(await build(), ['none', 'none', 2])
})

test('a build with no cache and no watch mode writes nothing, and records nothing', () =>
  withMock(
    'mkdirSync',
    () => assert.fail('It writes'),
    async () => {
      const compiler = createCompiler('/project', {cache: false})
      const results = await compiler.build(['/project/a.md'], () =>
        hasSubscribers('vfile-seek:lookup')
      )
      assert.deepEqual([results, compiler.warnings], [[false], []])
    }
  ))

test('the caches of Rspack get their markers too', async () => {
  const at = tree()

  for (const [options, expected] of [
    [{cache: {type: 'persistent', storage: {directory: at('own')}}}, 'own'],
    [{experiments: {cache: {type: 'persistent'}}}, 'node_modules/.cache/rspack']
  ]) {
    const snapshot = {unmanagedPaths: []}
    await createCompiler(at(), {...options, snapshot}).build(
      [at('a.md')],
      (file) => include(file, at('x'))
    )
    assert.deepEqual(snapshot.unmanagedPaths, [at(expected + '/.vfile-seek')])
    assert.equal(fs.readdirSync(at(expected + '/.vfile-seek')).length, 3)
  }
})

test.run()
