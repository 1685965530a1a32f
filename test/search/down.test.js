import assert from 'node:assert/strict'
import {pathToFileURL} from 'node:url'
import fc from 'fast-check'
import {test} from 'uvu'
import {VFile} from 'vfile'
import * as peer from 'vfile-find-down'
import {EXIT, INCLUDE, SKIP, findDownAll, findDownAllSync} from 'vfile-seek'
import {
  matchedDifferently,
  check,
  name,
  relativePath
} from '../support/arbitraries.js'
import {file} from '../support/both.js'
import {systemError, watchDisk} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const at = tree({
  'top.md': '# top',
  'a/1.md': '',
  'a/deep/2.md': '',
  'b/3.md': '',
  '.github/workflows/ci.yml': '',
  'node_modules/x/4.md': ''
})
const found = async (wanted, options) =>
  at.names(await file.findDownAll(wanted, {cwd: at(), ...options}))

test('with `exact`, a name that is repeated gives one result', async () => {
  const names = ['top.md', 'top.md', './top.md']
  assert.deepEqual(await found(names, {exact: true}), ['top.md'])
})

test('the first of several starts gives the results their `cwd`', async () => {
  const starts = ['a', 'b'].map((name) => new VFile({cwd: at(name)}))
  const files = await file.findDownAll('.md', {from: starts, depth: 0})
  assert.deepEqual(at.names(files), ['a/1.md', 'b/3.md'])
  assert.deepEqual(at.names(files.map((each) => each.cwd)), ['a', 'a'])
})

test('several starts are searched in order, and no path comes twice', async () => {
  const starts = [
    pathToFileURL(at('b')),
    new VFile({cwd: at(), path: 'a/new.md'})
  ]
  assert.deepEqual(at.names(await file.findDownAll('.md', starts)), [
    'b/3.md',
    'a/1.md',
    'a/deep/2.md'
  ])
  assert.deepEqual(
    await found('.md', {from: ['a/deep', 'gone', 'a/1.md', '.', 'a']}),
    ['a/deep/2.md', 'a/1.md', 'top.md', 'b/3.md']
  )
  assert.deepEqual(await found('.md', {from: ['a', 'b'], depth: 0}), [
    'a/1.md',
    'b/3.md'
  ])
  assert.deepEqual(await found('.md', {from: ['b', 'a'], limit: 2}), [
    'b/3.md',
    'a/1.md'
  ])
  assert.deepEqual(await found(() => INCLUDE | EXIT, {from: ['b', 'a']}), [
    'b/3.md'
  ])
  assert.deepEqual(await found('.md', {from: []}), [])

  const seen = []
  findDownAllSync(
    (each) => void seen.push(each),
    [at('a/deep'), at('a'), at('a/1.md')]
  )
  assert.deepEqual(at.names(seen), ['a/deep/2.md', 'a/1.md', 'a/deep'])
})

test('an array of starts goes with a callback too', async () => {
  const files = await new Promise((resolve) =>
    findDownAll('.md', [at('b')], (_, result) => resolve(result))
  )
  assert.deepEqual(at.names(files), ['b/3.md'])
})

test('a start that is a file is offered to the test', async () => {
  for (const wanted of ['.md', 'top.md', /^t/, (_, entry) => entry.isFile()]) {
    assert.deepEqual(await found(wanted, {from: 'top.md'}), ['top.md'])
  }

  assert.deepEqual(await found('top.md', {from: 'top.md', exact: true}), [
    'top.md'
  ])
  assert.deepEqual(await found('.txt', {from: 'top.md'}), [])
  assert.deepEqual(await found('.md', {from: 'top.md', type: 'directory'}), [])
  assert.deepEqual(await found('.md', {from: 'gone.md'}), [])
  assert.equal(
    String(await file.findDown('.md', {from: at('top.md'), read: true})),
    '# top'
  )
})

test('`prune`', async () => {
  const isFile = (_, entry) => entry.isFile()
  assert.deepEqual(await found('.yml'), [])
  assert.deepEqual(await found('.yml', {prune: false}), [
    '.github/workflows/ci.yml'
  ])
  assert.equal((await found(isFile)).length, 6)
  assert.deepEqual(await found(isFile, {prune: true}), [
    'top.md',
    'a/1.md',
    'b/3.md',
    'a/deep/2.md'
  ])
})

testWith('links')(
  'a test function learns what each path is itself, up and down',
  async () => {
    const at = tree({
      'real/file': '',
      'real/in/': '',
      link: {link: 'real'},
      'real/to': {link: 'file'}
    })

    async function kinds(method, from) {
      const seen = new Set()
      await file[method](
        (each, entry) => {
          const is = ['isFile', 'isDirectory', 'isSymbolicLink'].filter(
            (name) => entry[name]()
          )
          seen.add(`${at.names(each)} ${is}`)
        },
        {from: at(from), stopAt: at('link')}
      )
      return [...seen]
    }

    const entries = [
      'link/file isFile',
      'link/in isDirectory',
      'link/to isSymbolicLink'
    ]
    assert.deepEqual(await kinds('findDownAll', 'link'), entries)
    assert.deepEqual(await kinds('findDownAll', 'link/to'), [entries[2]])
    assert.deepEqual(await kinds('findUpAll', 'link/in'), [
      entries[1],
      'link isSymbolicLink',
      entries[0],
      entries[2]
    ])
  }
)

test('bad values', async () => {
  for (const [option, values] of Object.entries({
    from: [[1], [['a']], ['a', undefined]],
    ignore: [1, /a/, [null], () => true],
    ignoreFiles: [true, '', '../a', at('a'), [1]],
    prune: ['yes', 0]
  })) {
    for (const value of values) {
      await assert.rejects(found('.md', {[option]: value}), {
        name: 'TypeError',
        message: new RegExp(`^Expected \`${option}\``)
      })
    }
  }

  await assert.rejects(file.findUp('.md', ['a']), /`from`/)
})

// Without links, which the peer enters.
const files = fc
  .array(relativePath, {minLength: 3, maxLength: 25, size: 'max'})
  .map((all) => all.map((path) => path.replace(matchedDifferently, 'e')))
  .map((all) =>
    all.filter((path) => !all.some((other) => other.startsWith(path + '/')))
  )

async function compare(paths, picks, wanted) {
  const at = tree(Object.fromEntries(paths.map((path) => ['top/' + path, ''])))
  const files = new Set(
    picks.map((pick) => at('top/' + paths[pick % paths.length]))
  )
  // Starts that overlap can make the peer lose results.
  const starts = files.size > 1 ? [...files] : [at('top')]
  assert.deepEqual(
    at.names(await file.findDownAll(wanted, starts)).sort(),
    at.names(await peer.findDownAll(wanted, starts)).sort()
  )
}

const picks = fc.array(fc.nat(), {maxLength: 3})

test('a name or an extension finds what it finds in vfile-find-down', () =>
  check(files, picks, name, (paths, starts, wanted) =>
    compare(
      // The peer enters a hidden directory that is a match itself.
      paths.map((path) =>
        wanted[0] === '.' ? path.replaceAll(wanted + '/', 'c/') : path
      ),
      starts,
      wanted
    )
  ))

test('a function steers as in vfile-find-down', () =>
  check(files, picks, fc.dictionary(name, fc.nat(3)), (paths, starts, flags) =>
    compare(paths, starts, (each, entry) => ({
      include:
        Boolean(flags[each.basename] & INCLUDE) &&
        (entry.isFile() || each.basename === 'a'),
      skip: Boolean(flags[each.basename] & SKIP)
    }))
  ))

testWith('links')(
  'the differences from vfile-find-down that the manual lists',
  async () => {
    const at = tree({
      'a/.b/.b': '',
      'a/c/1.md': '',
      'a/d.md': '',
      'a/e': {link: 'c'},
      'a/f.txt': {link: 'gone'},
      'a/.g': ''
    })

    for (const [wanted, theirs, ours] of [
      ['.md', ['a/c/1.md', 'a/d.md', 'a/e/1.md'], ['a/c/1.md', 'a/d.md']],
      ['a', ['a'], []],
      ['.b', ['a/.b', 'a/.b/.b'], ['a/.b']],
      [['.txt', '.g'], [], ['a/.g', 'a/f.txt']],
      ['c/1.md', [], ['a/c/1.md']]
    ]) {
      assert.deepEqual(
        at.names(await peer.findDownAll(wanted, at('a'))).sort(),
        theirs
      )
      assert.deepEqual(
        at.names(await file.findDownAll(wanted, at('a'))).sort(),
        ours
      )
    }

    assert.deepEqual(
      await peer.findDownAll('.md', tree({'.docs/1.md': ''})('.docs')),
      []
    )
  }
)

test('an entry whose path is too long to open is no result', async () => {
  const long = `${'d'.repeat(200)}/`.repeat(2) + 'a.md'
  const at = tree({[long]: '', 'b.md': ''})

  // Each system has its own limit, so the error is injected.
  await watchDisk(
    async () =>
      assert.deepEqual(at.names(await file.findDownAll('.md', at())), ['b.md']),
    (call) => call.path.endsWith('a.md') && systemError('ENAMETOOLONG')
  )
})

test('a start that is given twice is walked once', async () => {
  const at = tree({'a/x.md': ''})
  const calls = await watchDisk(() => findDownAllSync('.md', [at(), at()]))
  assert.equal(calls.filter(({method}) => method === 'readdir').length, 2)
})

test.run()
