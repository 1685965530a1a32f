import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createConfigFinder} from 'vfile-seek'
import {check, entries} from '../support/arbitraries.js'
import {describe, systemError, watchDisk} from '../support/disk.js'
import {search} from '../support/finder.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const names = ['one', 'two', 'three', 'rc']

testWith('sizes of directories')(
  'a small directory is listed instead of checking each of many names',
  async () => {
    const at = tree({'a/rc': '{}', 'a/b/x.md': ''})

    for (const method of ['find', 'findSync']) {
      const finder = createConfigFinder({names})
      const file = new VFile({path: at('a/b/x.md')})
      const calls = await watchDisk(() => finder[method](file))

      assert.deepEqual(describe(at, calls), [
        'lstat a/b',
        'readdir a/b',
        'lstat a',
        'readdir a',
        'lstat a/rc',
        'stat a/rc',
        'readFile a/rc'
      ])
    }
  }
)

test('look-ups that share a search each get an array of their own', async () => {
  const at = tree({rc: '{}', 'a/rc': '{}', 'a/b/': ''})
  const finder = createConfigFinder({names})
  const file = new VFile({path: at('a/b/x.md')})
  const arrays = [
    ...(await Promise.all([finder.findAll(file), finder.findAll(file)])),
    finder.findAllSync(file),
    finder.findAllSync(file)
  ]

  for (const array of arrays) {
    assert.deepEqual(at.names(array.splice(0)), ['a/rc', 'rc'])
  }
})

test('a large directory is not listed', async () => {
  const files = Array.from({length: 1000}, (_, index) => [
    `page-${index}.md`,
    ''
  ])
  const at = tree({rc: '{}', ...Object.fromEntries(files)})

  const calls = await watchDisk(async () => {
    for (const start of [at(), at('page-1.md')]) {
      assert.equal(at.names(await search('find', {names}, start)), 'rc')
    }
  })

  assert.deepEqual(
    calls.filter((call) => call.method === 'readdir'),
    []
  )
})

test('a directory that cannot be listed is checked for each name', async () => {
  const at = tree({rc: '{}', 'a/two': '{}'})
  const denied = Object.assign(systemError('EACCES'), {syscall: 'scandir'})

  await watchDisk(
    async () =>
      assert.equal(at.names(await search('find', {names}, at('a'))), 'a/two'),
    ({method}) => method === 'readdir' && denied
  )
})

testWith('sizes of directories')(
  'a start that is a file costs one call',
  async () => {
    const at = tree({rc: '{}', 'a/x.md': '', 'a/y.md': '', 'a/z.md/rc': '{}'})
    const finder = createConfigFinder({names})
    let found

    const calls = await watchDisk(async () => {
      const starts = ['a/x.md', 'a/y.md', 'a/z.md', 'a/new.md']
      found = await Promise.all(starts.map((start) => finder.find(at(start))))
    })

    assert.deepEqual(at.names(found), ['rc', 'rc', 'a/z.md/rc', 'rc'])
    assert.deepEqual(
      describe(at, calls).filter((call) => /[xy]\.md/.test(call)),
      ['lstat a/x.md', 'lstat a/y.md']
    )

    fs.rmSync(at('a/y.md'))
    fs.mkdirSync(at('a/y.md'))
    fs.writeFileSync(at('a/y.md/one'), '{}')
    finder.invalidate(at('a/y.md/one'))
    assert.equal(at.names(finder.findSync(at('a/y.md'))), 'a/y.md/one')
  }
)

test('no call is made above a start that contains the answer, or is the last directory', async () => {
  const at = tree({rc: '{}', 'a/rc': '{}', 'x.md': ''})

  const calls = await watchDisk(async () => {
    assert.equal(at.names(await search('find', {names}, at('a'))), 'a/rc')

    for (const stopAt of [at('x.md'), (each) => each === at('x.md')]) {
      assert.equal(await search('find', {names, stopAt}, at('x.md')), undefined)
    }
  })

  assert.deepEqual(
    describe(at, calls).filter((call) => !/ (a|x\.md)/.test(call)),
    []
  )
})

test('a search from the root of the volume ends', async () => {
  const missing = names.map((name) => 'vfile-seek-' + name)
  assert.equal(await search('find', {names: missing}, '/'), undefined)
})

test('one finder answers each call in its own manner', async () => {
  const at = tree({rc: '{}', 'a/rc': '{}', 'a/b/x.md': ''})
  const finder = createConfigFinder({names, stopAt: '.'})
  const from = (cwd) => new VFile({cwd: at(cwd), path: at('a/b/x.md')})

  assert.equal(await finder.find(from('a/b')), undefined)
  assert.equal(at.names(await finder.find(from(''))), 'a/rc')
  assert.deepEqual(at.names(await finder.findAll(from(''))), ['a/rc', 'rc'])
  assert.deepEqual(at.names(await finder.findAll(from('a'))), ['a/rc'])

  finder.clear()
  const pending = finder.find(from('a'))
  assert.equal(at.names(finder.findSync(from('a'))), 'a/rc')
  assert.equal(at.names(await pending), 'a/rc')
})

test('a start that contains only the boundary is the last directory', async () => {
  const at = tree({rc: '{}', 'a/.git/': '', 'a/x.md': '', 'b/x.md': ''})
  const options = {names, boundary: '.git'}

  for (const start of ['a', 'a/x.md']) {
    assert.equal(await search('find', options, at(start)), undefined)
  }

  assert.equal(at.names(await search('find', options, at('b/x.md'))), 'rc')
})

test('listing a directory and checking each name agree', async () => {
  const many = ['b', 'x.md', 'a/.rc', '😀', '.RC']
  const indices = fc.array(fc.nat(), {minLength: 3})
  const boundaries = fc.subarray(['a', '.rc'])

  await check(entries, indices, boundaries, async (spec, picks, boundary) => {
    const paths = Object.keys(spec)
    const at = tree(spec)
    const options = {boundary, parse: () => 1, stopAt: at()}
    // A listing cannot rule out these names, so they cost a call in every directory.
    const wanted = picks[0] % 2 ? many : many.filter((name) => name !== '😀')
    const finder = createConfigFinder({...options, names: wanted})
    const starts = picks.map((pick) => at(paths[pick % paths.length]))

    // A broken symlink is an error, and both searches have to report the same one.
    const answers = await Promise.all(
      starts.map((start) => finder.find(start).catch((error) => error.file))
    )

    for (const [index, start] of starts.entries()) {
      const expected = byAsking(wanted, boundary, start, at())
      assert.equal(at.names(answers[index]), at.names(expected))
    }
  })
})

/** The first name that is a file or a broken link, by one call for each. */
function byAsking(many, boundary, start, last) {
  for (let directory = start; ; directory = path.dirname(directory)) {
    for (const name of many) {
      const place = path.join(directory, name)
      const isBroken = attempt(fs.lstatSync, place) && !fs.existsSync(place)
      if (isBroken || attempt(fs.statSync, place)?.isFile()) return place
    }

    const holds = (name) => attempt(fs.lstatSync, path.join(directory, name))
    if (directory === last || boundary.some(holds)) return undefined
  }
}

function attempt(call, place) {
  try {
    return call(place)
  } catch {
    return undefined
  }
}

test('a start that hangs or fails does not affect the one beside it', async () => {
  const at = tree({'d/dead/': '', 'd/ok/rc': '{}'})

  for (const outcome of [new Promise(() => {}), systemError('EIO')]) {
    const finder = createConfigFinder({names})

    await watchDisk(
      async () => {
        finder.find(at('d/dead')).catch(() => {})
        assert.equal(at.names(await finder.find(at('d/ok'))), 'd/ok/rc')
      },
      (call) => call.path === at('d/dead') && outcome
    )
  }
})

test('a large directory that reports a small size, as on overlayfs, is listed once', () => {
  const at = tree({rc: '{}', 'x.md': ''})
  const {lstatSync, readdirSync} = fs
  const stats = Object.assign(lstatSync(at()), {size: 4096})
  const file = readdirSync(at(), {withFileTypes: true})[1]
  const isLarge = (place) => /large-\d+(.\.)?$/.test(place)
  let listings = 0

  fs.lstatSync = (place, options) =>
    isLarge(place) ? stats : lstatSync(place, options)
  fs.readdirSync = (place, options) =>
    isLarge(place)
      ? ++listings && Array(501).fill(file)
      : readdirSync(place, options)

  const find = (index) =>
    at.names(createConfigFinder({names}).findSync(at('large-' + index)))

  try {
    assert.deepEqual(
      [find(0), find(0), find(0), listings],
      ['rc', 'rc', 'rc', 1]
    )

    // Only the last thousand are remembered.
    for (let index = 1; index <= 1000; index++) find(index)
    assert.deepEqual([find(1000), listings], ['rc', 1001])
    assert.deepEqual([find(0), listings], ['rc', 1002])
  } finally {
    Object.assign(fs, {lstatSync, readdirSync})
  }
})

test.run()
