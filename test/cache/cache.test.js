import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import fc from 'fast-check'
import {test} from 'uvu'
import {
  createCache,
  createConfigFinder,
  findUp,
  findUpAllSync,
  findUpSync
} from 'vfile-seek'
import * as strings from 'vfile-seek/string'
import {
  check,
  entries,
  linkTarget,
  name,
  optional,
  relativePath
} from '../support/arbitraries.js'
import {both, file, string} from '../support/both.js'
import {describe, systemError, watchDisk} from '../support/disk.js'
import {has, testWith} from '../support/system.js'
import {project, tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'

test('it caches what was found and what was not, for sync, async and both APIs', async () => {
  const at = project()
  const from = at('a/b')
  const cache = createCache()
  await findUp('package.json', {from, cache})
  findUpSync('.md', {from, cache})
  await strings.findDown('none', {cwd: at(), cache})

  const calls = await watchDisk(async () => {
    assert.equal(
      at.names(await file.findUp('package.json', {from, cache})),
      'package.json'
    )
    assert.equal(at.names(await file.findUp(/^x/, {from, cache})), 'a/b/x.md')
    assert.equal(
      await string.findUp('package.json', {cwd: at('a'), cache}),
      at('package.json')
    )
    assert.equal(
      await file.findDown('other.md', {from: at(), cache}),
      undefined
    )
  })
  assert.deepEqual(calls, [])
})

test('searches that run together share each call, and get files of their own', async () => {
  const at = project()
  const options = {from: at('a/b'), cache: createCache(), read: true}
  let found

  const calls = await watchDisk(async () => {
    found = await Promise.all(
      [1, 2, 3].map(() => findUp('package.json', options))
    )
  })

  assert.deepEqual(describe(at, calls), [
    'lstat a/b/package.json',
    'lstat a/package.json',
    'lstat package.json',
    'stat package.json',
    'readFile package.json'
  ])
  found[0].value.fill(32)
  assert.deepEqual(found.map(String), ['  ', '{}', '{}'])

  fs.writeFileSync(at('package.json'), 'contents are not kept')
  assert.equal(
    String(await file.findUp('package.json', options)),
    'contents are not kept'
  )
})

test('searches that differ in one option do not get the same answer', async () => {
  const at = tree({
    n: '',
    'a/n': '',
    'a/b/n': {link: '../n'},
    'a/b/c/n/': '',
    'a/b/c/m': '',
    'a/b/c/m,n': ''
  })
  const cache = createCache()

  for (const wanted of [
    'n',
    ['n'],
    ['m', 'n'],
    ['n', 'm'],
    'm,n',
    'm\0n',
    ['', 'n'],
    'lstat'
  ]) {
    for (const options of [
      {},
      {type: 'directory'},
      {allowSymlinks: false},
      {limit: 2},
      {limit: 1},
      {limit: -1},
      {depth: 3},
      {stopAt: '..'},
      {stopAt: (directory) => directory === at('a')},
      {boundary: 'b'},
      {boundary: 'c'}
    ]) {
      for (const method of ['findUp', 'findUpMultiple', 'findDown']) {
        const plain = {cwd: at('a/b/c'), ...options}
        assert.deepEqual(
          await string[method](wanted, {...plain, cache}),
          await string[method](wanted, plain)
        )
      }
    }
  }
})

test('it does the same for VFile searches', async () => {
  const at = tree({
    n: '',
    'a/n': '',
    'a/b/.n': '',
    'a/b/n': {link: '../n'},
    'a/b/c/n/': '',
    'a/b/c/m': '',
    'a/b/c/x.n': ''
  })
  const cache = createCache()

  for (const wanted of ['n', '.n', ['n', 'm'], ['m', 'n'], /n/, /m/]) {
    for (const options of [
      {},
      {cwd: at('a')},
      {exact: typeof wanted.test !== 'function'},
      {type: 'file'},
      {type: 'file', allowSymlinks: false},
      {type: 'file', stopAt: at('a/b/c')},
      {type: 'file', boundary: 'm'},
      {type: 'file', read: true},
      {limit: 0},
      {limit: 2}
    ]) {
      for (const method of ['findUp', 'findUpAll', 'findDown']) {
        const plain = {from: at('a/b/c'), stopAt: at(), ...options}
        assert.deepEqual(
          await file[method](wanted, {...plain, cache}),
          await file[method](wanted, plain)
        )
      }
    }
  }

  const options = {from: at(), cache}
  assert.notEqual(findUpSync('n', options), findUpSync('n', options))
})

test('the two APIs do not take over what the other found', async () => {
  const at = tree({'.n': '', 'a/x.n': ''})
  const cache = createCache()
  const options = {cwd: at('a'), type: 'file', allowSymlinks: true, cache}

  assert.equal(at.names(await file.findUp('.n', options)), 'a/x.n')
  assert.equal(await string.findUp('.n', options), at('.n'))
})

test("one caller's abort or error does not hurt another", async () => {
  const at = project()
  const cache = createCache()
  const controller = new AbortController()
  const options = {cwd: at('a/b'), cache}
  const searches = [
    strings.findUp('package.json', {...options, signal: controller.signal}),
    strings.findUp('package.json', {
      ...options,
      stopAt: () => Promise.reject('mine')
    }),
    strings.findUp('package.json', options)
  ]
  controller.abort('enough')

  const outcomes = await Promise.allSettled(searches)
  assert.deepEqual(
    outcomes.map((each) => each.reason ?? each.value),
    ['enough', 'mine', at('package.json')]
  )
})

test('`invalidate` and `clear`', async () => {
  const at = project()
  const cache = createCache()
  const nearest = async () =>
    at.names(await file.findUp('package.json', {from: at('a/b'), cache}))

  assert.equal(await nearest(), 'package.json')
  fs.writeFileSync(at('a/package.json'), '')
  assert.equal(await nearest(), 'package.json')
  cache.invalidate(pathToFileURL(at('a/package.json')))
  assert.equal(await nearest(), 'a/package.json')
  fs.rmSync(at('a'), {recursive: true})
  cache.invalidate(path.relative('.', at('a')))
  assert.equal(await nearest(), 'package.json')
  fs.rmSync(at('package.json'))
  cache.clear()
  assert.notEqual(await nearest(), 'package.json')
})

test('`invalidate` of a finder keeps the configs that the change cannot touch', () => {
  const at = tree({'a/rc': '1', 'a/x.md': '', 'b/': ''})
  const finder = createConfigFinder({names: 'rc'})
  const config = finder.findSync(at('a'))

  for (const changed of ['b', 'a/x.md', 'a/r', 'a/rc5', 'ab/rc']) {
    finder.invalidate(at(changed))
    assert.equal(finder.findSync(at('a')), config, changed)
  }
})

test('it drops a config for its own path in any letter case, and for a directory above it', () => {
  const at = tree({'a/rc': '1'})
  const finder = createConfigFinder({names: 'rc'})

  for (const changed of ['a/rc', 'A/RC', 'a', '.']) {
    const config = finder.findSync(at('a'))
    finder.invalidate(at(changed))
    assert.notEqual(finder.findSync(at('a')), config, changed)
  }
})

testWith('links')(
  '`invalidate` sees through links, from either side',
  async () => {
    for (const [start, reported] of [
      ['link', 'real/new'],
      ['real', 'link/new']
    ]) {
      const at = tree({'real/': '', link: {link: 'real'}})
      const options = {from: at(start), cache: createCache()}
      assert.equal(await file.findUp('new', options), undefined)
      fs.writeFileSync(at('real/new'), '')
      options.cache.invalidate(at(reported))
      assert.equal(at.names(await file.findUp('new', options)), start + '/new')
    }
  }
)

test('`invalidate` of a finder on a failing disk drops every config', async () => {
  const at = tree({rc: '1'})
  const finder = createConfigFinder({names: 'rc'})
  const config = finder.findSync(at())
  await watchDisk(
    () => finder.invalidate(at('other')),
    () => systemError('EIO')
  )
  assert.notEqual(finder.findSync(at()), config)
})

test('a change is seen, also when a disk call was under way', async () => {
  for (const report of ['invalidate', 'clear']) {
    const at = tree()
    const options = {cwd: at(), stopAt: '.', cache: createCache()}
    let release
    const held = new Promise((resolve) => (release = resolve))
    let early
    let isAnswered = false

    await watchDisk(
      () => void (early = strings.findUp('new', options)),
      // `watchDisk` awaits this once the disk has answered.
      () => ({
        // oxlint-disable-next-line unicorn/no-thenable
        then(resume) {
          isAnswered = true
          held.then(resume)
        }
      })
    )
    await waitUntil(() => isAnswered)
    fs.writeFileSync(at('new'), '')
    options.cache[report](at('new'))
    assert.equal(await strings.findUp('new', options), at('new'))
    release()
    await early
    assert.equal(await string.findUp('new', options), at('new'))
  }
})

test('searches from each file of a directory go through its entries once', () => {
  const names = Array.from({length: 300}, (_, index) => index + '.md')
  const at = tree({
    '.toolrc': '',
    ...Object.fromEntries(names.map((n) => [n, '']))
  })
  const {readdirSync} = fs
  let looks = 0

  fs.readdirSync = (...parameters) =>
    readdirSync(...parameters).map((entry) => {
      const {name} = entry
      return Object.defineProperty(entry, 'name', {get: () => ++looks && name})
    })

  try {
    for (const wanted of ['.toolrc', /rc$/, ['.toolrc', 'other']]) {
      const options = {stopAt: (path) => path === at(), cache: createCache()}
      looks = 0

      for (const name of names) {
        const found = findUpAllSync(wanted, {...options, from: at(name)})
        assert.deepEqual(at.names(found), ['.toolrc'])
      }

      assert.ok(looks > 0 && looks < 20 * names.length, String(looks))
    }
  } finally {
    fs.readdirSync = readdirSync
  }
})

test('`max` bounds what is kept', async () => {
  const at = tree({a: '', b: '', c: ''})

  async function repeated(max, tests, find = findUpAllSync) {
    const options = {from: at(), stopAt: at(), cache: createCache({max})}
    const all = () => tests.map((wanted) => find(wanted, options))
    all()
    return (await watchDisk(all)).length
  }

  assert.equal(await repeated(3, ['x', 'y', 'z']), 0)
  assert.notEqual(await repeated(2, ['x', 'y', 'z']), 0)
  assert.equal(await repeated(4, [/none/]), 0)
  assert.equal(await repeated(3, [/none/]), 1)
  assert.equal(await repeated(0, ['x']), 1)
  // The answer from a directory is a cache entry too.
  assert.equal(await repeated(6, ['x', 'y', 'z'], findUpSync), 0)
  assert.notEqual(await repeated(5, ['x', 'y', 'z'], findUpSync), 0)
})

test('bad arguments', () => {
  assert.throws(() => createCache(5), {name: 'TypeError', message: /`options`/})
  assert.throws(() => createCache({max: -1}), {
    name: 'TypeError',
    message: /`max`/
  })
  assert.throws(() => createCache().invalidate(), {
    name: 'TypeError',
    message: /`place`/
  })
})

const change = fc.record({
  how: fc.constantFrom('write', 'write', 'directory', 'link', 'remove', 'move'),
  // Mostly a path that is there, which links and searches are likely to use.
  where: fc.oneof(fc.nat(), fc.nat(), relativePath),
  other: linkTarget,
  text: fc.nat().map(String)
})

/** Make a change, and return the paths that a watcher would report. */
function apply(at, spec, {how, where, other, text}) {
  const paths = Object.keys(spec)
  const place = at(
    typeof where === 'number' ? paths[where % paths.length] : 'top/' + where
  )
  const destination = at('top/moved-' + text)

  try {
    if (how === 'remove') fs.rmSync(place, {recursive: true})
    if (how === 'move') fs.renameSync(place, destination)
    if (how === 'remove' || how === 'move') return [place, destination]

    fs.mkdirSync(path.dirname(place), {recursive: true})
    if (how === 'write') fs.writeFileSync(place, text)
    if (how === 'directory') fs.mkdirSync(place)
    if (how === 'link' && has.links) fs.symlinkSync(other, place)
    // Reporting either path has to be enough.
    return [text % 2 && how === 'write' ? fs.realpathSync(place) : place]
  } catch (error) {
    // Skip a change that is impossible in this tree.
    if (!error.syscall) throw error
    return []
  }
}

test('after any reported changes, cached answers equal uncached ones', () =>
  check(
    entries,
    fc.array(change, {minLength: 1, maxLength: 6}),
    fc.array(fc.oneof(name, relativePath), {minLength: 1, maxLength: 3}),
    fc.array(relativePath, {minLength: 2, maxLength: 2}),
    optional(undefined, 1, 5),
    optional('file', 'directory'),
    async (spec, changes, names, starts, max, type) => {
      const at = tree(spec)
      const cache = createCache({max})
      // With many names, a finder lists directories.
      const more = type ? [] : ['one', 'two', 'three']
      const settings = {names: [...names, ...more], stopAt: at(), parse: String}
      const finder = createConfigFinder(settings)

      async function answers(cache, finder) {
        const found = []

        for (const start of starts) {
          const options = {cwd: at('top/' + start), stopAt: at(), type, cache}
          found.push(
            await file.findUp(names, options),
            await file.findUpAll(names, options),
            await file.findDownAll(names, {...options, read: true}),
            await string.findUp(names, options),
            await string.findUpMultiple(names, options),
            await string.findDown(names, {...options, cwd: at(), depth: 4}),
            // A broken symlink counts as a broken config.
            await both(finder)
              .findAll(options.cwd)
              .catch((error) => error.file ?? assert.fail(error))
          )
        }

        return found
      }

      await answers(cache, finder)

      for (const each of changes) {
        for (const reported of apply(at, spec, each)) {
          cache.invalidate(reported)
          finder.invalidate(reported)
        }

        assert.deepEqual(
          await answers(cache, finder),
          await answers(undefined, createConfigFinder(settings))
        )
      }
    }
  ))

test('a start thousands of levels deep does not overflow the stack', async () => {
  const at = tree({rc: '1'})
  const cwd = at('d/'.repeat(3000))
  const finder = createConfigFinder({names: 'rc'})
  const cache = createCache()

  assert.equal(strings.findUpSync('rc', {cwd, cache}), at('rc'))
  assert.equal(at.names(finder.findSync(cwd)), 'rc')

  // This search has no cached answers, but its disk calls are cached. So it never has to wait.
  assert.equal(
    await strings.findUp(['rc'], {cwd, cache, type: 'both'}),
    at('rc')
  )
})

test('searches of a large directory that differ in a RegExp or an extension do not share their entries', () => {
  const many = Array.from({length: 60}, (_, index) => [index + '.txt', ''])
  const at = tree({...Object.fromEntries(many), 'a.md': '', 'B.md': ''})
  const options = {from: at(), stopAt: at(), cache: createCache()}
  const found = (pattern) => at.names(findUpAllSync(pattern, options))

  assert.deepEqual([/^a/, /^b/, /^b/i].map(found), [['a.md'], [], ['B.md']])
  assert.deepEqual(found(['./.md', /^a/]), ['a.md'])
  assert.deepEqual(found(['.md', /^a/]), ['B.md', 'a.md'])
})

testWith('links')(
  'a change that is reported for a symlink reaches its target',
  () => {
    const at = tree({'real/rc': '1', rc: {link: 'real/rc'}})
    const finder = createConfigFinder({names: 'rc'})
    assert.equal(finder.findSync(at('real')).data.config, 1)

    fs.writeFileSync(at('rc'), '2')
    finder.invalidate(at('rc'))
    assert.equal(finder.findSync(at('real')).data.config, 2)
  }
)

test.run()
