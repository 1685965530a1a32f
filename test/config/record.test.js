import assert from 'node:assert/strict'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {pathToFileURL} from 'node:url'
import {remark} from 'remark'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {addDependency, createConfigFinder} from 'vfile-seek'
import seek, * as plugin from 'vfile-seek/plugin'
import {published} from '../support/channel.js'
import {systemError, watchDisk} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {startServer} from '../support/vite.js'

const {createPluginFinder} = plugin
const creators = [createConfigFinder, createPluginFinder]
const options = {names: 'rc', boundary: '.git'}

/** What is published for `page.md`, in paths relative to the tree. */
async function listed(at, work, page = 'page.md') {
  const messages = await published(() =>
    work(new VFile({cwd: at(), path: page}))
  )
  return messages
    .filter((message) => message.path === at(page))
    .map(({files, missing}) => [at.names(files), at.names(missing)])
}

test('an error whose code only looks like that of the system is a broken config', async () => {
  for (const code of ['EJSONPARSE', 'E001']) {
    const at = tree({'.git/': '', rc: '{}'})
    let calls = 0
    const transform = () => assert.fail(systemError(code))
    const finder = createConfigFinder({
      ...options,
      transform: () => transform(calls++)
    })
    assert.deepEqual((await finder.explain(at())).files, [at('rc')])
    await assert.rejects(finder.find(at()), {ruleId: 'transform'})
    assert.equal(calls, 1)

    const {find} = createPluginFinder({...options, transform})
    assert.deepEqual(await listed(at, (page) => assert.rejects(find(page))), [
      [['rc'], []]
    ])
  }
})

test('what `transform` finds is listed with the paths that were tried, with any finder', async () => {
  const at = tree({'.git/': '', rc: '[1]', 'a/b/rc': '[2]'})

  for (const create of creators) {
    for (const other of [undefined, ...creators.map((each) => each(options))]) {
      const finder = create({
        ...options,
        transform: (file) =>
          file.dirname === at() ? undefined : (other ?? finder).find(at('a'))
      })
      const {files, missing} = await finder.explain(at('a/b'))
      assert.deepEqual(at.names([files, missing]), [['a/b/rc', 'rc'], ['a/rc']])
    }
  }
})

test('`invalidate` reloads a config for what another finder found for it, and only for that', async () => {
  const at = tree({'.git/': '', rc: '{}', base: '[1]'})
  const other = createPluginFinder({names: 'base'})
  const finder = createConfigFinder({
    ...options,
    transform: () => other.findSync(at()).data.config
  })
  const before = finder.findSync(at())

  finder.invalidate(at('unrelated'))
  assert.equal(finder.findSync(at()), before)
  fs.writeFileSync(at('base'), '[2]')
  finder.invalidate(at('base'))
  assert.deepEqual(finder.findSync(at()).data.config, [2])
})

test('a cycle through another finder is an error', async () => {
  const at = tree({rc: '{}', base: '{}'})
  const one = createConfigFinder({
    names: 'rc',
    transform: () => two.load(at('base'))
  })
  const two = createConfigFinder({
    names: 'rc',
    transform: () => one.load(at('rc'))
  })
  await assert.rejects(
    one.find(at()),
    /which cannot be loaded before this config is/
  )
})

test('a base that is no longer extended is no longer listed', async () => {
  for (const create of creators) {
    const at = tree({rc: '["base"]', base: '[]'})
    const finder = create({
      names: 'rc',
      transform: (file) =>
        file.data.config.map((name) => finder.loadSync(at(name)))
    })
    assert.deepEqual(at.names(finder.explainSync(at()).files), ['rc', 'base'])
    fs.writeFileSync(at('rc'), '[]')
    finder.invalidate(at('rc'))
    assert.deepEqual(at.names(finder.explainSync(at()).files), ['rc'])
  }
})

test('a base that many configs extend is transformed once in a look-up', async () => {
  const level = (n) => JSON.stringify(n > 10 ? [] : ['a' + n, 'b' + n])
  const entries = {rc: level(1)}
  for (let n = 1; n <= 10; n++) {
    entries['a' + n] = entries['b' + n] = level(n + 1)
  }
  const at = tree(entries)

  for (const [find, load] of [
    ['find', 'load'],
    ['findSync', 'loadSync']
  ]) {
    let calls = 0
    const finder = createPluginFinder({
      names: 'rc',
      transform(file) {
        calls++
        const bases = file.data.config.map((name) => finder[load](at(name)))
        return load === 'load' ? Promise.all(bases).then(() => 1) : 1
      }
    })
    await finder[find](at())
    await finder[find](at())
    assert.equal(calls, 2 * 21)
  }
})

test('`addDependency` publishes a file, a missing path or a directory', async () => {
  const at = tree({'a.txt': '', 'b/c': ''})

  for (const add of [addDependency, plugin.addDependency]) {
    const lists = await listed(at, (page) => {
      for (const location of [
        'a.txt',
        pathToFileURL(at('gone')),
        pathToFileURL(at('b')).href
      ]) {
        assert.equal(add(page, location), undefined)
      }
    })
    assert.deepEqual(lists, [
      [['a.txt'], []],
      [[], ['gone']],
      [['b'], []]
    ])
  }
})

testWith('links')(
  '`addDependency` lists a symlink with its target',
  async () => {
    const at = tree({a: {link: 'b'}, b: '', c: {link: 'd'}})
    const lists = await listed(at, (page) =>
      ['a', 'c'].map((name) => addDependency(page, name))
    )
    assert.deepEqual(lists, [
      [['a', 'b'], []],
      [['c'], ['d']]
    ])
  }
)

test('`addDependency` does nothing without a path or a subscriber', async () => {
  assert.deepEqual(await published(() => addDependency(new VFile(), 'a')), [])
  assert.deepEqual(
    await watchDisk(() => addDependency(new VFile({path: 'a.md'}), 'b')),
    []
  )
})

test('`addDependency` and `load` refuse bad arguments', async () => {
  const expecting = (name) => ({
    name: 'TypeError',
    message: new RegExp(`^Expected \`${name}\``)
  })
  assert.throws(() => addDependency('a.md', 'b'), expecting('file'))
  assert.throws(() => addDependency(new VFile(), 1), expecting('location'))
  await assert.rejects(
    createPluginFinder(options).load('a', {file: 'a.md'}),
    expecting('file')
  )
})

test('`addDependency` in `parse` or `transform` joins the record of that config', async () => {
  for (const name of ['parse', 'transform']) {
    const at = tree({'.git/': '', rc: '{}', words: 'a', large: ''})
    fs.truncateSync(at('large'), 2 ** 26)

    async function read(file) {
      await sleep(1)
      for (const each of ['words', 'gone', 'large']) {
        plugin.addDependency(file, at(each))
      }
      return fs.readFileSync(at('words'), 'utf8')
    }

    const {find} = createPluginFinder({...options, [name]: read})
    assert.deepEqual(await listed(at, find), [
      [['rc', 'words', 'large'], ['gone']]
    ])

    const finder = createConfigFinder({...options, [name]: read})
    const before = await finder.find(at())
    assert.deepEqual(Object.getOwnPropertySymbols(before), [])
    finder.invalidate(at('unrelated'))
    assert.equal(await finder.find(at()), before)
    fs.writeFileSync(at('words'), 'b')
    finder.invalidate(at('words'))
    assert.equal((await finder.find(at())).data.config, 'b')
  }
})

test('a file that is saved between two uses in one look-up makes the page compile again', async () => {
  for (const use of [
    (file, path) => addDependency(file, path),
    (_, path) => createConfigFinder({names: []}).loadSync(path)
  ]) {
    const at = tree({'.git/': '', rc: '{}', base: '[1]'})
    const server = startServer()

    createPluginFinder({
      ...options,
      transform(file) {
        use(file, at('base'))
        fs.writeFileSync(at('base'), '[2]')
        use(file, at('base'))
      }
    }).findSync(at('page.md'))

    try {
      await server.next(at('page.md'))
    } finally {
      await server.close()
    }
  }
})

test('`load` publishes and reports for a `file`', async () => {
  const at = tree({good: '[1]', bad: '{'})
  const finder = createPluginFinder({...options, report: true})

  const lists = await listed(at, async (file) => {
    assert.deepEqual((await finder.load('good', {file})).data.config, [1])
    assert.throws(() => finder.loadSync('bad', {file}), {ruleId: 'parse'})
    await assert.rejects(finder.load('gone', {file}), {ruleId: 'read'})
    assert.deepEqual(
      file.messages.map((message) => message.ruleId),
      ['parse', 'read']
    )
  })
  assert.deepEqual(lists, [
    [['good'], []],
    [['bad'], []],
    [[], ['gone']]
  ])
  assert.deepEqual([at('good')].map(finder.loadSync)[0].data.config, [1])
})

test('the default plugin publishes once for each page, with either kind of finder', async () => {
  const at = tree({'.git/': '', rc: '[1]', 'a/': ''})
  const inner = createConfigFinder(options)
  const later = createConfigFinder({...options, transform: async () => 1})
  const run = (finder) =>
    listed(
      at,
      (page) => remark().use(seek, {t: finder}).process(page),
      'a/page.md'
    )

  for (const finder of [inner, inner, createPluginFinder(options)]) {
    assert.deepEqual(await run(finder), [[['rc'], ['a/rc']]])
  }

  assert.deepEqual((await run(later)).at(-1), [['rc'], ['a/rc']])
})

test('the default plugin publishes for a broken config, and not for another error', async () => {
  const at = tree({'.git/': '', rc: '{'})
  const run = (finder) =>
    listed(at, (page) =>
      assert.rejects(remark().use(seek, {t: finder}).process(page))
    )
  assert.deepEqual(await run(createConfigFinder(options)), [[['rc'], []]])
  const stopAt = () => assert.fail('no')
  assert.deepEqual(await run(createConfigFinder({names: 'none', stopAt})), [])
})

test('a VFile without a `cwd`, as from Fumadocs, has that of the process', async () => {
  const at = tree({rc: '[1]'})
  const file = new VFile({cwd: undefined, path: at('page.md')})
  assert.equal(
    (await createPluginFinder(options).find(file)).cwd,
    process.cwd()
  )
})

test('a sync search names `parse` while that has finished and its result is pending', async () => {
  const at = tree({rc: ''})
  const finder = createConfigFinder({names: 'rc', parse: async () => 1})
  const reasons = new Set()

  for (let tick = 0; tick < 20; tick++) {
    try {
      finder.findSync(at())
    } catch (error) {
      reasons.add(error.message.split(' ')[1])
    }

    await Promise.resolve()
  }

  assert.deepEqual([...reasons], ['`parse`'])
})

test.run()
