// The watcher behind the plugin for Vite: it loses no edit, and reports no other page.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setImmediate, setTimeout as sleep} from 'node:timers/promises'
import fc from 'fast-check'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {addDependency, createConfigFinder} from 'vfile-seek'
import seek, {createPluginFinder} from 'vfile-seek/plugin'
import {checkShare} from '../support/arbitraries.js'
import {published} from '../support/channel.js'
import {apply} from '../support/config-trees.js'
import {systemError, watchDisk} from '../support/disk.js'
import {inProcess} from '../support/process.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {lookUp, startServer} from '../support/vite.js'
import {trackWatchers, withoutEvents} from '../support/watchers.js'

async function withServer(work, config) {
  const host = startServer(config)

  try {
    await work(host)
  } finally {
    await host.close()
  }
}

test('an edit during the first look-up is not lost', async () => {
  for (const [name, text, included] of [
    ['rc.json', '2'],
    ['a/rc.json', '2'],
    ['rc.json'],
    ['words', 'b', 'words'],
    ['new', 'b', 'new']
  ]) {
    const at = tree({'.git/': '', 'rc.json': '1', 'a/x.md': '', words: 'a'})
    const finder = createPluginFinder({
      names: 'rc.json',
      transform(file) {
        if (included) addDependency(file, at(included))
        apply(at, {path: name, text})
      }
    })

    await withServer(async (host) => {
      await finder.find(at('a/x.md'))
      await waitUntil(() => host.changed.includes(at('a/x.md')))
    })
  }
})

test('a finder that is never invalidated causes no endless rebuilds', () =>
  withServer(async (host) => {
    const at = tree({'rc.json': '1', 'x.md': ''})
    const finder = createConfigFinder({names: 'rc.json'})
    const compile = () => seek({t: finder})({}, new VFile({path: at('x.md')}))
    finder.findSync(at())
    fs.writeFileSync(at('rc.json'), '2')
    host.watcher.on('change', compile)
    compile()
    await sleep(150)
    assert.equal(host.changed.length, 1)
  }))

test('a second save with the same stats is not lost', () =>
  withServer(async (host) => {
    const at = tree({'rc.json': '1', 'x.md': ''})
    const {lstatSync} = fs
    const stats = lstatSync(at('rc.json'))
    fs.lstatSync = (file, ...rest) =>
      file === at('rc.json') ? stats : lstatSync(file, ...rest)

    try {
      lookUp(at('x.md'))
      fs.writeFileSync(at('rc.json'), '2')
      assert.equal(await host.next(at('x.md')), 2)
    } finally {
      fs.lstatSync = lstatSync
    }
  }))

test('a config that was saved long ago is read once for all its pages', () =>
  withServer(async (host) => {
    const at = tree({'rc.json': '1'})
    const {now} = Date
    Date.now = () => now() + 60_000
    for (const name of ['x.md', 'y.md']) lookUp(at(name))
    Date.now = now
    await sleep(50)
    assert.deepEqual(host.changed, [])
  }))

test('the watchers of pages that are gone are closed', () =>
  trackWatchers((open) =>
    withServer(async (host) => {
      const at = tree({
        'rc.json': '1',
        'a/x.md': '',
        'b/x.md': '',
        'c/x.md': ''
      })
      const watched = () =>
        String(at.names([...open].map((each) => each.directory)).sort())
      for (const name of 'abc') lookUp(at(name + '/x.md'))

      fs.rmSync(at('a/x.md'))
      host.watcher.emit('unlink', at('b/x.md'))
      await waitUntil(() => watched() === '.,c')
      fs.rmSync(at('c'), {recursive: true})
      await waitUntil(() => open.size === 0)
    })
  ))

test('a page that is edited stops depending on what it no longer includes', () =>
  withServer(async (host) => {
    const at = tree({'x.md': '', 'y.md': '', a: '', b: ''})
    const include = (page, name) =>
      addDependency(new VFile({path: at(page)}), at(name))
    include('x.md', 'a')
    include('y.md', 'a')
    fs.writeFileSync(at('x.md'), 'new')
    include('x.md', 'b')
    fs.writeFileSync(at('a'), 'new')
    await host.next(at('y.md'))
  }))

test('when the system has no watchers left, it gives back its own and polls', () =>
  trackWatchers(
    (open) =>
      withServer(async (host) => {
        const at = tree({'rc.json': '1', 'full/x.md': '', 'y.md': ''})
        lookUp(at('y.md'))
        lookUp(at('full/x.md'))
        assert.deepEqual([open.size, host.warnings.length], [0, 1])
        fs.writeFileSync(at('full/rc.json'), '2')
        assert.equal(await host.next(at('full/x.md')), 2)
      }),
    (directory) => directory.endsWith('full') && systemError('ENOSPC')
  ))

testWith('links')('a directory is watched by its real path', () =>
  trackWatchers((open) =>
    withServer(() => {
      const at = tree({'real/rc.json': '1', link: {link: 'real'}})
      lookUp(at('link/x.md'))
      assert.ok([...open].every(({directory}) => directory !== at('link')))
    })
  )
)

const directories = ['.', 'a', 'a/b', 'c']
const inSome = (...names) =>
  fc
    .tuple(fc.constantFrom(...directories), fc.constantFrom(...names))
    .map((parts) => path.join(...parts))
const change = fc.oneof(
  fc.record({
    path: inSome('rc.json', '.config/rc.json', '.config/other', 'other'),
    text: fc.constantFrom('1', '2', '{')
  }),
  fc.record({path: inSome('rc.json', '.config', 'other')}),
  fc.record({
    path: inSome('rc.json', '.config'),
    movesTo: inSome('rc.json', '.config', 'other')
  })
)

for (const [title, delayMs, config] of [
  ['', 0],
  [', with a late `fs.watch`', 30],
  [', by polling', Infinity, {server: {watch: {usePolling: true, interval: 5}}}]
]) {
  testWith('renaming of a watched directory')(
    'exactly the affected pages are reported' + title,
    () =>
      checkShare(0.1, fc.array(change, {minLength: 8}), (changes) =>
        withoutEvents(delayMs, () =>
          withServer(async (host) => {
            const pages = directories.map((directory) =>
              path.join(directory, 'x.md')
            )
            const at = tree({
              '.git/': '',
              ...Object.fromEntries(pages.map((page) => [page, '']))
            })
            const versionOf = (file) =>
              fs.existsSync(file)
                ? String(fs.statSync(file).isFile() && fs.statSync(file).ino)
                : ''
            const lists = new Map()

            async function compile(page) {
              const [{files, missing}] = await published(async () => {
                await Promise.resolve(page).then(lookUp).catch(String)
              })
              lists.set(page, [...files, ...missing])
            }

            for (const page of pages) await compile(at(page))

            for (const each of changes) {
              const before = new Map(
                [...lists.values()]
                  .flat()
                  .map((file) => [file, versionOf(file)])
              )
              const changed = each.movesTo
                ? move(at(each.path), at(each.movesTo))
                : apply(at, each)
              const isChanged = (file) =>
                versionOf(file) !== before.get(file) ||
                (each.text && file === changed)
              const expected = [...lists.keys()].filter((page) =>
                lists.get(page).some(isChanged)
              )

              await waitUntil(
                () => expected.every((page) => host.changed.includes(page)),
                5000
              )
              await sleep(40)
              assert.deepEqual(
                new Set(host.changed.splice(0)),
                new Set(expected)
              )
              for (const page of expected) await compile(page)
            }
          }, config)
        )
      )
  )
}

function move(from, to) {
  try {
    fs.renameSync(from, to)
  } catch {
    // The tree does not allow it.
  }
}

/** Create `a/x.md` and `b/x.md`, each with its own config, and look up both. */
function lookUpTwoPages() {
  const at = tree({
    'a/rc.json': '1',
    'a/x.md': '',
    'b/rc.json': '1',
    'b/x.md': ''
  })
  for (const name of 'ab') lookUp(at(name + '/x.md'))
  return at
}

test('after a flood of events, some of which may be dropped, it looks at every path', () =>
  trackWatchers((open) =>
    withServer(async (host) => {
      const at = lookUpTwoPages()
      await sleep(300)

      const [silent, flooded] = open
      silent.removeAllListeners('change')
      fs.writeFileSync(at('a/rc.json'), '2')
      for (let n = 0; n < 1000; n++) flooded.emit('change', 'change', 'other')
      assert.equal(await host.next(at('a/x.md')), 2)
    })
  ))

test('the look-ups of one page add up, and a page that is gone is not reported', () =>
  withServer(async (host) => {
    const at = tree({'x.md': '', 'y.md': '', 'rc.json': '1', a: '', b: ''})
    for (const name of ['a', 'b']) {
      addDependency(new VFile({path: at('x.md')}), at(name))
    }

    const transform = () => fs.writeFileSync(at('rc.json'), '2')
    createPluginFinder({names: 'rc.json', transform}).findSync(at('y.md'))
    for (const name of ['y.md', 'other']) host.watcher.emit('unlink', at(name))

    fs.writeFileSync(at('a'), 'new')
    await host.next(at('x.md'))
  }))

test('the contents of dependencies that were rewritten are not kept', () => {
  const names = Array.from({length: 40}, (_, n) => n + '.bin')
  const at = tree(Object.fromEntries(names.map((name) => [name, ''])))

  const keptBytes = inProcess(
    async ([page, ...files]) => {
      const {writeFileSync} = await import('node:fs')
      const {VFile} = await import('vfile')
      const {addDependency} = await import('vfile-seek')
      const {startServer} = await import('./test/support/vite.js')
      const {waitUntil} = await import('./test/support/until.js')
      const host = startServer()

      for (const file of files) addDependency(new VFile({path: page}), file)
      for (const file of files) writeFileSync(file, Buffer.alloc(500_000))
      await waitUntil(() => host.changed.length > 0)
      // The second collection waits until the first has freed the buffers.
      globalThis.gc()
      globalThis.gc()
      return process.memoryUsage().arrayBuffers
    },
    ['x.md', ...names].map((name) => at(name)),
    {env: {...process.env, NODE_OPTIONS: '--expose-gc'}}
  )
  assert.ok(keptBytes < 2_000_000, String(keptBytes))
})

test('a file that exists only for a moment, while a page reads it, is not lost', () =>
  withServer(async (host) => {
    const at = tree({'x.md': '', 'y.md': ''})
    addDependency(new VFile({path: at('x.md')}), at('words'))
    fs.writeFileSync(at('words'), 'a')
    addDependency(new VFile({path: at('y.md')}), at('words'))
    fs.rmSync(at('words'))
    await waitUntil(() => host.changed.includes(at('y.md')))
  }))

/** Run `work` while `event` happens every millisecond. */
async function whileRepeating(event, work) {
  const timer = setInterval(event, 1)

  try {
    await work()
  } finally {
    clearInterval(timer)
  }
}

const watcherOf = (open, directory) =>
  [...open].find((each) => each.directory === directory)

test('a page follows while a log keeps growing, also one that is a dependency', () =>
  withServer(async (host) => {
    const at = tree({'rc.json': '1', 'x.md': '', 'y.md': '', log: ''})
    lookUp(at('x.md'))
    addDependency(new VFile({path: at('y.md')}), at('log'))

    await whileRepeating(
      () => fs.appendFileSync(at('log'), 'line\n'),
      async () => {
        await sleep(300)
        fs.writeFileSync(at('rc.json'), '2')
        await waitUntil(() => host.changed.includes(at('x.md')), 5000)
      }
    )
  }))

test('the events of an unrelated log make it look at no path', () =>
  trackWatchers((open) =>
    withServer(async () => {
      const at = tree({'rc.json': '1', 'x.md': ''})
      lookUp(at('x.md'))
      await sleep(400)

      const calls = await watchDisk(async () => {
        for (let n = 0; n < 3000; n++) {
          watcherOf(open, at()).emit('change', 'change', 'log')
          await setImmediate()
        }
        await sleep(200)
      })
      assert.deepEqual(calls, [])
    })
  ))

test('the watcher of a deleted directory is closed if it sends events without end, as on Windows', () =>
  trackWatchers((open) =>
    withServer(async (host) => {
      const at = lookUpTwoPages()
      const endless = watcherOf(open, at('a'))

      await whileRepeating(
        () => endless.emit('change', 'rename', at('a')),
        async () => {
          await waitUntil(() => !open.has(endless))
          fs.writeFileSync(at('b/rc.json'), '2')
          assert.equal(await host.next(at('b/x.md')), 2)
        }
      )
    })
  ))

test('a page follows after the directory of another is deleted', () =>
  withServer(async (host) => {
    const at = lookUpTwoPages()
    await sleep(300)
    fs.rmSync(at('a'), {recursive: true})
    await sleep(300)
    fs.writeFileSync(at('b/rc.json'), '2')
    await waitUntil(() => host.changed.includes(at('b/x.md')), 5000)
  }))

for (const [code, times] of [
  ['EMFILE', 1],
  ['EIO', 2]
]) {
  test(`${code} as an event of each new watcher gives one warning, and then it polls`, () =>
    trackWatchers((open) =>
      withServer(async (host) => {
        const at = tree({'rc.json': '1', 'a/x.md': ''})
        lookUp(at('a/x.md'))
        const others = [...open].filter((each) => each.directory !== at())

        for (let n = 0; n < times; n++) {
          assert.deepEqual(host.warnings, [])
          watcherOf(open, at()).emit('error', systemError(code))
        }

        for (const each of others) each.emit('error', systemError('EMFILE'))
        assert.deepEqual([open.size, host.warnings.length], [0, 1])
        assert.match(host.warnings[0], new RegExp(code))
        fs.writeFileSync(at('rc.json'), '2')
        assert.equal(await host.next(at('a/x.md')), 2)
      })
    ))
}

test('an event counts for a name in another letter case', () =>
  trackWatchers((open) =>
    withServer(async (host) => {
      const at = tree({'x.md': '', 'y.md': '', 'WORDS.txt': 'a'})
      addDependency(new VFile({path: at('x.md')}), at('WORDS.txt'))
      addDependency(new VFile({path: at('y.md')}), at('Words.txt'))
      host.watcher.emit('unlink', at('y.md'))
      await sleep(300)

      const watcher = watcherOf(open, at())
      const [listener] = watcher.listeners('change')
      watcher.removeAllListeners('change')
      fs.writeFileSync(at('WORDS.txt'), 'b')
      listener('change', 'words.txt')
      await host.next(at('x.md'))
    })
  ))

testWith('a file system that ignores case')(
  'a page follows a file that it names in another letter case',
  () =>
    withServer(async (host) => {
      const at = tree({'x.md': '', 'parts/words.txt': 'a'})
      addDependency(new VFile({path: at('x.md')}), at('PARTS/Words.TXT'))
      await sleep(400)
      fs.writeFileSync(at('parts/words.txt'), 'b')
      await host.next(at('x.md'))
    })
)

test.run()
