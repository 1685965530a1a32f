import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import vm from 'node:vm'
import {test} from 'uvu'
import {VFile} from 'vfile'
import * as vfileFindUp6 from 'vfile-find-up-6'
import * as api from 'vfile-seek'
import {file} from '../support/both.js'
import {inProcess} from '../support/process.js'
import {pipe, project, tree} from '../support/tree.js'

const {BREAK, EXIT, INCLUDE, SKIP} = api
const at = project({'a/b/y.md': '', 'a/z.md': '', '.config/tool.json': '{}'})
const from = at('a/b')
const {root} = path.parse(from)
const within = {from, stopAt: at()}

const up = async (wanted, options) =>
  at.names(await file.findUpAll(wanted, {...within, ...options}))

test('exports', () => {
  assert.deepEqual(
    Object.keys(api).join(' '),
    'BREAK EXIT INCLUDE SKIP addDependency all createCache createConfigFinder createIgnoreMatcher findDown findDownAll findDownAllSync findDownSync findUp findUpAll findUpAllSync findUpSync isIgnored isIgnoredSync one'
  )
  assert.deepEqual([INCLUDE, SKIP, EXIT, BREAK], [1, 2, 4, 4])
  assert.equal(api.one, api.findUp)
  assert.equal(api.all, api.findUpAll)
})

test('a result is an unread VFile with an absolute path', async () => {
  const found = await file.findUp('package.json', from)
  assert.ok(found instanceof VFile)
  assert.equal(found.path, at('package.json'))
  assert.equal(found.cwd, process.cwd())
  assert.equal(found.value, undefined)
  assert.equal(await file.findUp('missing', from), undefined)
})

test('each kind of test', async () => {
  assert.deepEqual(await up('.md'), ['a/b/x.md', 'a/b/y.md', 'a/z.md'])
  assert.deepEqual(await up('.git'), ['a/backup.git', '.git'])
  assert.deepEqual(await up('./.git'), ['.git'])
  assert.deepEqual(await up('.config/tool.json'), ['.config/tool.json'])
  assert.deepEqual(await up(/^[xy]/gy), ['a/b/x.md', 'a/b/y.md'])
  assert.deepEqual(await up(vm.runInNewContext('/^Z/i')), ['a/z.md'])
  assert.deepEqual(await up((seen) => seen.stem === 'z'), ['a/z.md'])
  assert.deepEqual(await up([]), [])
  assert.deepEqual(await up(['package.json', [/^y/, '.config/tool.json']]), [
    'a/b/y.md',
    '.config/tool.json',
    'package.json'
  ])
})

test('a directory comes before its entries, and nothing twice', async () => {
  const order =
    'a/b a/b/x.md a/b/y.md a a/.config a/.toolrc a/backup.git a/z.md . .config .git other package.json'
  const seen = []
  api.findUpAllSync(['a/b/x.md', (each) => void seen.push(each)], within)
  assert.deepEqual(at.names(seen), order.split(' '))
  assert.deepEqual(await up(['b', 'a']), ['a/b', 'a'])
  assert.deepEqual(await up(['x.md', 'b/x.md', 'x.md']), ['a/b/x.md'])
})

test('each form of verdict', async () => {
  const on = (verdict) =>
    up([(seen) => seen.basename === 'x.md' && verdict, 'z.md'])
  const bare = Object.assign(Object.create(null), {include: true})

  for (const verdict of [
    INCLUDE,
    INCLUDE | SKIP,
    true,
    'yes',
    [],
    /a/,
    bare,
    {include: true}
  ]) {
    assert.deepEqual(await on(verdict), ['a/b/x.md', 'a/z.md'])
  }

  for (const verdict of [
    0,
    SKIP,
    NaN,
    '',
    null,
    {},
    {skip: true},
    vm.runInNewContext('({})')
  ]) {
    assert.deepEqual(await on(verdict), ['a/z.md'])
  }

  assert.deepEqual(await on(INCLUDE | EXIT), ['a/b/x.md'])
  assert.deepEqual(await on({include: true, break: true}), ['a/b/x.md'])
  assert.deepEqual(await on(EXIT), [])
  assert.deepEqual(
    await up((seen) => (seen.basename === 'a' ? INCLUDE | EXIT : 0)),
    ['a']
  )
})

test('no member of an array hides a later one', async () => {
  assert.deepEqual(await up([() => ({break: false}), 'package.json']), [
    'package.json'
  ])
  assert.deepEqual(await up(['.md', (seen) => seen.stem === 'x' && EXIT]), [
    'a/b/x.md'
  ])
})

test('async tests are awaited, and refused by sync searches', async () => {
  const isMarkdown = async (seen) => seen.extname === '.md'
  assert.equal(at.names(await api.findUp(isMarkdown, from)), 'a/b/x.md')
  assert.throws(
    () => api.findUpSync(() => Promise.reject(new Error('late')), from),
    {
      name: 'TypeError',
      message: /`test`.*sync search, got a promise/
    }
  )
})

test('the result is the file that the test saw', async () => {
  const found = await file.findUp((seen) => (seen.data.note = 'seen'), from)
  assert.deepEqual(found.data, {note: 'seen'})
})

test('each kind of start', async () => {
  const url = pathToFileURL(at('a/b/x.md'))
  const foreign = await vfileFindUp6.findUpOne('y.md', from)
  assert.ok(!(foreign instanceof VFile))

  for (const start of [
    from,
    from + '/',
    path.relative('.', from),
    url,
    url.href,
    foreign,
    new VFile({cwd: at('a'), path: 'b/new.md'}),
    new VFile({cwd: from})
  ]) {
    assert.equal(at.names(await file.findUp('x.md', start)), 'a/b/x.md')
    assert.equal(at.names(await file.findUp('x.md', {from: start})), 'a/b/x.md')
  }

  for (const start of [undefined, null, '', {}]) {
    const found = await file.findUp('package.json', start)
    assert.equal(found.path, path.resolve('package.json'))
  }

  assert.equal((await file.findUp(/^/, new VFile({path: root}))).path, root)
})

test('a start may be missing, or a file, and is never made up', async () => {
  for (const start of ['a/stdin', 'a/b/x.md', 'a/b/x.md/y', 'a/package.json']) {
    for (const wanted of [
      'package.json',
      /^package/,
      (seen) => seen.stem === 'package'
    ]) {
      assert.equal(
        at.names(await file.findUp(wanted, at(start))),
        'package.json'
      )
    }
  }
})

test('links in the start are not resolved', async () => {
  const at = tree({
    'real/in/': '',
    'real/n': '',
    n: '',
    link: {link: 'real/in'}
  })
  assert.equal(at.names(await file.findUp('n', at('link'))), 'n')
})

test('`cwd`', async () => {
  const options = {cwd: pathToFileURL(at()), from: 'a/b', stopAt: 'a'}
  const found = await file.findUpAll(['z.md', 'package.json'], options)
  assert.deepEqual(at.names(found), ['a/z.md'])
  assert.equal(found[0].cwd, at())
  assert.equal(at.names(await file.findUp('x.md', {cwd: from})), 'a/b/x.md')

  const start = new VFile({cwd: at(), path: 'a/b/x.md'})
  assert.equal((await file.findUp('z.md', start)).cwd, at())
  assert.equal((await file.findUp('z.md', {from: start, cwd: root})).cwd, root)
  assert.equal(
    await file.findUp('package.json', {from: start, stopAt: 'a'}),
    undefined
  )
})

test('`stopAt` is searched, however it is spelled', async () => {
  const url = pathToFileURL(at('a'))

  for (const stopAt of [
    at('a') + '/',
    from + '/..',
    url,
    url.href,
    (directory) => directory === at('a')
  ]) {
    assert.deepEqual(await up(['z.md', 'package.json'], {stopAt}), ['a/z.md'])
  }

  const stopAt = async (directory) => directory === at('a')
  assert.deepEqual(
    at.names(await api.findUpAll(['z.md', 'package.json'], {from, stopAt})),
    ['a/z.md']
  )
  assert.throws(
    () => api.findUpSync('z.md', {from, stopAt}),
    /`stopAt`.*promise/
  )
})

test('the root ends every search, and is searched', async () => {
  assert.deepEqual(await up('missing', {stopAt: at('other')}), [])
  assert.equal(await file.findUp('missing', '.'), undefined)
  const name = fs.readdirSync(root).find((each) => !from.includes(each))
  assert.equal((await file.findUpAll(name, from)).at(-1).path, root + name)
})

test('`boundary`', async () => {
  const wanted = ['z.md', 'package.json']
  assert.deepEqual(await up(wanted, {boundary: '.git'}), [
    'a/z.md',
    'package.json'
  ])
  assert.deepEqual(await up(wanted, {boundary: ['no', '.config']}), ['a/z.md'])
  assert.deepEqual(await up(wanted, {boundary: '.toolrc', type: 'file'}), [
    'a/z.md'
  ])
})

test('`exact`', async () => {
  const exact = true
  assert.deepEqual(await up('.git', {exact}), ['.git'])
  assert.deepEqual(await up(['y.md', 'x.md', 'y.md'], {exact}), [
    'a/b/y.md',
    'a/b/x.md'
  ])

  const worktree = tree({'.git': 'gitdir: elsewhere', 'a/backup.git': ''})
  const found = await file.findUp('.git', {from: worktree('a'), exact})
  assert.equal(worktree.names(found), '.git')
})

test('`type` and `allowSymlinks`', async () => {
  const at = tree({
    'directory/': '',
    file: '',
    pipe,
    'to-directory': {link: 'directory'},
    'to-file': {link: 'file'},
    'to-itself': {link: 'to-itself'},
    'to-nothing': {link: 'nothing'}
  })
  const all = fs.readdirSync(at())

  for (const [options, expected] of [
    [{}, all.join(' ')],
    [{allowSymlinks: false}, 'directory file pipe'],
    [{type: 'file'}, 'file to-file'],
    [{type: 'directory'}, 'directory to-directory'],
    [{type: 'both'}, 'directory file to-directory to-file'],
    [{type: 'both', allowSymlinks: false}, 'directory file']
  ]) {
    for (const wanted of [all, /^[dfp]|^to/]) {
      for (const method of ['findUpAll', 'findDownAll']) {
        const found = await file[method](wanted, {
          ...options,
          cwd: at(),
          stopAt: '.'
        })
        // The tree lacks what this system cannot make.
        const made = expected.split(' ').filter((name) => all.includes(name))
        assert.deepEqual(at.names(found), made)
      }
    }
  }
})

test('`limit`', async () => {
  assert.deepEqual(await up('.md', {limit: 2}), ['a/b/x.md', 'a/b/y.md'])
  assert.deepEqual(await up(['x.md', 'y.md'], {limit: 1}), ['a/b/x.md'])
  assert.deepEqual(await up('.md', {limit: 0}), [])
  assert.equal((await up('.md', {limit: Infinity})).length, 3)
})

test('`read` and `maxSize`', async () => {
  const at = tree({
    'a/': '',
    b: 'four',
    c: {link: 'b'},
    d: {link: 'none'},
    e: pipe,
    f: {link: 'e'}
  })
  const options = {from: at(), read: true, maxSize: 4}
  const found = await file.findDownAll(/./, options)

  assert.deepEqual(
    found.map((each) => [each.basename, each.value?.toString()]),
    fs
      .readdirSync(at())
      .map((name) => [name, /[bc]/.test(name) ? 'four' : undefined])
  )
  await assert.rejects(file.findUp('b', {...options, maxSize: 3}), {
    name: 'RangeError',
    message: `\`${at('b')}\` has 4 bytes, more than \`maxSize\` (3)`
  })

  fs.truncateSync(at('b'), 32 * 1024 * 1024 + 1)
  await assert.rejects(file.findUp('b', {from: at(), read: true}), /33554432/)
})

test('down: order, depth and what is entered', async () => {
  const at = tree({
    'a/a/1.md': '',
    'a/2.md': '',
    'b/3.md': '',
    'z.md': '',
    '.hidden/4.md': '',
    'node_modules/5.md': '',
    'a/parent': {link: '..'}
  })
  const down = async (wanted, options) =>
    at.names(await file.findDownAll(wanted, {from: at(), ...options})).join(' ')
  const skipping = (verdict) => (seen) =>
    seen.basename === 'a' ? verdict : seen.extname === '.md'

  assert.equal(await down('.md'), 'z.md a/2.md b/3.md a/a/1.md')
  assert.equal(
    await down('.md', {strategy: 'depth'}),
    'z.md a/2.md a/a/1.md b/3.md'
  )
  assert.equal(await down('.md', {depth: 0}), 'z.md')
  assert.equal(await down('.md', {depth: 1}), 'z.md a/2.md b/3.md')
  assert.equal(
    await down(['node_modules', '.hidden/4.md']),
    '.hidden/4.md node_modules'
  )
  assert.equal(await down(['a/1.md', '1.md']), 'a/a/1.md')
  assert.equal(await down(['z.md', 'b'], {exact: true}), 'z.md b')
  assert.equal(await down(skipping(EXIT)), '')

  for (const verdict of [SKIP, {skip: true}]) {
    assert.equal(
      await down(skipping(verdict), {type: 'file'}),
      'z.md .hidden/4.md b/3.md node_modules/5.md'
    )
  }

  assert.equal(at.names(await file.findDown('2.md', at())), 'a/2.md')
  assert.equal(await file.findDown('.md', at('missing')), undefined)
  assert.equal(await file.findDown('x', at('z.md')), undefined)
})

test('entries and nested names are sorted together, by code point', async () => {
  const names = ['B', 'a', 'a.md', 'a/b', 'ab', 'ｚ', '😀']
  const at = tree({B: '', 'a/b': '', 'a.md': '', ab: '', ｚ: '', '😀': ''})

  for (const wanted of [names, names.toReversed(), ['a/b', /./]]) {
    assert.deepEqual(
      at.names(await file.findDownAll(wanted, {from: at(), depth: 0})),
      names
    )
  }
})

test('down: a level wider than what is listed at once', async () => {
  const names = Array.from({length: 1200}, (_, index) => `${1000 + index}/in/x`)
  const at = tree(Object.fromEntries(names.map((name) => [name, ''])))

  for (const strategy of ['breadth', 'depth']) {
    assert.deepEqual(
      at.names(await file.findDownAll('x', {from: at(), strategy})),
      names
    )
  }
})

function calledBack(search, ...parameters) {
  return new Promise((resolve) => {
    const calls = []
    const returned = search(...parameters, (...given) => {
      calls.push(given)
      setImmediate(resolve, calls)
    })
    assert.equal(returned, undefined)
    assert.deepEqual(calls, [])
  })
}

test('callbacks', async () => {
  for (const name of ['findUp', 'findUpAll', 'findDown', 'findDownAll']) {
    assert.deepEqual(await calledBack(api[name], 'x.md', from), [
      [undefined, await api[name]('x.md', from)]
    ])
  }

  const [[, found]] = await calledBack(api.findUp, 'package.json')
  assert.equal(found.path, path.resolve('package.json'))
  assert.ok((await calledBack(api.findUp, 1))[0][0] instanceof TypeError)
})

test("what a caller's function throws reaches the caller", async () => {
  const error = new Error('mine')
  const isIt = (thrown) => thrown === error
  const throwing = (value) => () => {
    throw value
  }

  await assert.rejects(file.findUp(throwing(error), from), isIt)
  await assert.rejects(file.findDown(throwing(error), from), isIt)
  await assert.rejects(file.findUp('no', {from, stopAt: throwing(error)}), isIt)
  await assert.rejects(
    api.findUp(() => Promise.reject(error), from),
    isIt
  )
  assert.deepEqual(await calledBack(api.findUp, throwing(error), from), [
    [error]
  ])
  assert.equal((await calledBack(api.findUp, throwing(0), from))[0][0].cause, 0)
})

test('a callback that throws is not called again', () => {
  const seen = inProcess(async () => {
    const {findUp} = await import('vfile-seek')
    let calls = 0
    findUp('package.json', () => {
      throw new Error('call ' + ++calls)
    })
    return new Promise((resolve) => {
      process.on('uncaughtException', (error) => resolve(error.message))
    })
  })
  assert.equal(seen, 'call 1')
})

test('bad arguments get a TypeError that names them', async () => {
  for (const [wanted, options, message] of [
    [undefined, from, /`test` to be a string, a RegExp.*, got undefined$/],
    [['a', 1], from, /`test` .* got 1$/],
    ['', from, /`test` to be a name .* got ''$/],
    ['../a', from, /`test` .* inside a directory, got '\.\.\/a'$/],
    ['/a', from, /`test`/],
    ['a\0', from, /`test`/],
    [/a/, {exact: true}, /`test` .* `exact` is set, got \/a\/$/],
    ['a', 1, /`from` .* got 1$/],
    ['a', ['b'], /`from`/],
    ['a', {from: {}}, /`from`/],
    ['a', new URL('https://example.com'), /`from` .* got 'https:/],
    ['a', {cwd: 1}, /`cwd`/],
    ['a', {stopAt: true}, /`stopAt`/],
    ['a', {boundary: [1]}, /`boundary`/],
    ['a', {exact: 1}, /`exact`/],
    [
      'a',
      {type: 'dir'},
      /`type` to be one of `file`, `directory`, `both`, got 'dir'$/
    ],
    ['a', {allowSymlinks: 'no'}, /`allowSymlinks`/],
    ['a', {limit: -1}, /`limit`/],
    ['a', {depth: 1.5}, /`depth`/],
    ['a', {strategy: 'wide'}, /`strategy`/],
    ['a', {read: 'utf8'}, /`read`/],
    ['a', {maxSize: '1'}, /`maxSize`/],
    ['a', {signal: {}}, /`signal`/],
    ['a', {cache: new Map()}, /`cache`/]
  ]) {
    await assert.rejects(file.findUp(wanted, options), {
      name: 'TypeError',
      message
    })
  }

  await assert.rejects(api.findUp('a', from, 'callback'), /`callback`/)
})

test('an upward search leaves the options of downward ones to the caller', async () => {
  const own = {ignore: /x/, ignoreFiles: 1, prune: 'no', followSymlinks: 0}
  assert.deepEqual(await up('package.json', own), ['package.json'])
})

test.run()
