// What the tracker notices, and what that costs. The host is Vite's dev server.

import assert from 'node:assert/strict'
import {channel, hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {
  findDownAllSync,
  findUpAllSync,
  findUpSync,
  isIgnoredSync
} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {published} from '../support/channel.js'
import {describe, watchDisk} from '../support/disk.js'
import {include} from '../support/include.js'
import {inProcess} from '../support/process.js'
import {testWith} from '../support/system.js'
import {pipe, tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {afterPolling, lookUp, withServer} from '../support/vite.js'

const lookups = channel('vfile-seek:lookup')
const pageAt = (at, name = 'a/b/page.md') => new VFile({path: at(name)})

/** Run `work` while the clock is ahead, so that no timestamp is recent. */
async function later(work) {
  const {now} = Date
  Date.now = () => now() + 60_000

  try {
    await work()
  } finally {
    Date.now = now
  }
}

/** The look-up causes no rebuild until `change` has run, and then does. */
const assertFollows = (at, look, change) =>
  withServer(async (server) => {
    look(pageAt(at))
    await server.assertQuiet()
    change()
    await server.next(at('a/b/page.md'))
  })

test('a page follows each kind of change to its config, and other pages are left alone', () =>
  withServer(async (server) => {
    const at = tree({
      '.git/': '',
      'rc.json': '1',
      'a/b/': '',
      'other/rc.json': '0',
      'new/b/rc.json': '5'
    })
    const page = at('a/b/page.md')
    lookUp(page)
    lookUp(at('other/page.md'))

    for (const [change, expected] of [
      [() => fs.writeFileSync(at('rc.json'), '2'), 2],
      [() => fs.writeFileSync(at('a/rc.json'), '3'), 3],
      [() => fs.cpSync(at('other'), at('a/b/.config'), {recursive: true}), 0],
      [() => fs.rmSync(at('a/b/.config'), {recursive: true}), 3],
      [
        () => (
          fs.renameSync(at('a'), at('old')),
          fs.renameSync(at('new'), at('a'))
        ),
        5
      ]
    ]) {
      change()
      assert.equal(await server.next(page), expected)
    }

    // These are hidden by the nearer config, have the same contents, or are unrelated.
    fs.writeFileSync(at('rc.json'), '6')
    fs.writeFileSync(at('a/b/rc.json'), '5')
    fs.writeFileSync(at('a/b/notes.txt'), '')
    await server.assertQuiet()
  }))

for (const [name, look] of Object.entries({
  'a finder': lookUp,
  'a finder that lists': (file) =>
    createPluginFinder({tool: 'tool', boundary: '.git'}).findSync(file),
  'an upward search': (file) =>
    findUpSync('rc.json', {from: file, boundary: '.git'}),
  'a downward search': (file) =>
    findDownAllSync('.md', {from: file, git: true}),
  isIgnored: (file) => isIgnoredSync(file, {ignoreFiles: '.gitignore'})
})) {
  test(`${name} follows the entry that \`boundary\` names, but not what is in it`, () =>
    withServer(async (server) => {
      const at = tree({
        '.git/': '',
        '.gitignore': '*.md',
        'rc.json': '1',
        'a/b/page.md': ''
      })
      look(pageAt(at))
      fs.mkdirSync(at('a/.git'))
      await waitUntil(() => server.changed.splice(0).length > 0)

      look(pageAt(at))
      fs.writeFileSync(at('a/.git/index'), '')
      await server.assertQuiet()
      fs.rmSync(at('a/.git'), {recursive: true})
      await waitUntil(() => server.changed.length > 0)
    }))
}

testWith('links')(
  'a name behind a broken symlink is followed when its target appears',
  () =>
    later(() =>
      withServer(async (server) => {
        const at = tree({'a/b/page.md': '', 'draft/refs.bib': ''})
        const search = () =>
          findUpSync('shared/refs.bib', {from: pageAt(at), stopAt: at()})
        search()
        fs.symlinkSync('../target', at('a/shared'))
        await afterPolling()
        server.changed.length = 0
        assert.equal(search(), undefined)
        await server.assertQuiet()
        fs.renameSync(at('draft'), at('target'))
        await waitUntil(() => server.changed.length > 0)
      })
    )
)

testWith('links')(
  'a config that is a symlink is followed to another file with the same text',
  () => {
    const at = tree({
      'a/b/rc.json': {link: '../one'},
      'a/one': '1',
      'a/two': '1',
      'a/b/new': {link: '../two'}
    })
    return assertFollows(at, lookUp, () =>
      fs.renameSync(at('a/b/new'), at('a/b/rc.json'))
    )
  }
)

test('a file that is edited under another name, through a hard link, is followed', () => {
  const at = tree({'a/b/rc.json': '1'})
  fs.linkSync(at('a/b/rc.json'), at('other'))
  return assertFollows(at, lookUp, () => fs.writeFileSync(at('other'), '2'))
})

test('a save that ends with the same text counts for a file that the plugin reads itself', () => {
  const at = tree({'.git/': '', 'a.txt': 'text', draft: 'text'})
  return assertFollows(
    at,
    (file) => include(file, at('a.txt')),
    () => fs.renameSync(at('draft'), at('a.txt'))
  )
})

testWith('pipes')(
  'a pipe and a large file are followed, and never read',
  async () => {
    const at = tree({'a/b/x.bin': pipe, 'a/x.bin': 'x'.repeat(2e6)})
    const calls = await watchDisk(() =>
      assertFollows(
        at,
        (file) =>
          findUpAllSync('x.bin', {from: file, stopAt: at(), type: 'both'}),
        () => fs.appendFileSync(at('a/x.bin'), '.')
      )
    )
    assert.deepEqual(
      calls.filter(
        ({method, path}) => method === 'readFile' && path.endsWith('.bin')
      ),
      []
    )
  }
)

for (const [title, entries, message] of [
  ['is gone', {}, (at) => ({files: [at('x')], missing: []})],
  ['has appeared', {x: ''}, (at) => ({files: [], missing: [at('x')]})],
  [
    'is there and missing',
    {x: ''},
    (at) => ({files: [at('x')], missing: [at('x')]})
  ]
]) {
  test(`a page is compiled again if, by the time of its message, a path ${title}`, () =>
    withServer(async (server) => {
      const at = tree(entries)
      lookups.publish({path: at('page.md'), ...message(at)})
      await waitUntil(() => server.changed.length > 0)
    }))
}

test('a message with only the public fields is followed by those', async () => {
  for (const name of ['file', 'missing', 'directory/new']) {
    const at = tree({'.git/': '', file: '', 'directory/': ''})
    const lists = {
      files: [at('file')],
      missing: [at('missing')],
      directories: [at('directory')]
    }
    await assertFollows(
      at,
      ({path}) => lookups.publish({path, ...lists}),
      () => fs.writeFileSync(at(name), 'new')
    )
  }
})

/** Run `work` while `stat` gives the same times and size for all that `isFrozen` accepts. */
async function withFrozenStats(isFrozen, work) {
  const real = {lstatSync: fs.lstatSync, statSync: fs.statSync}
  const time = Date.now()

  for (const [name, call] of Object.entries(real)) {
    fs[name] = (...parameters) => {
      const stats = call(...parameters)
      return stats && isFrozen(stats)
        ? Object.assign(stats, {ctimeMs: time, mtimeMs: time, size: 1})
        : stats
    }
  }

  try {
    await work()
  } finally {
    Object.assign(fs, real)
  }
}

test('a second save with the same stats is not lost', () =>
  withFrozenStats(
    (stats) => stats.isFile(),
    () => {
      const at = tree({'a/b/rc.json': '1'})
      return assertFollows(at, lookUp, () =>
        fs.writeFileSync(at('a/b/rc.json'), '2')
      )
    }
  ))

test('a new file is noticed on a disk that keeps no times of directories', () =>
  withFrozenStats(
    (stats) => stats.isDirectory(),
    () =>
      later(() =>
        withServer(async (server) => {
          const at = tree({'notes/': ''})
          include(pageAt(at, 'a.md'), at('notes/new.txt'))
          findDownAllSync('.txt', {from: at('notes'), file: pageAt(at, 'b.md')})
          await server.assertQuiet()
          fs.writeFileSync(at('notes/new.txt'), '')
          await waitUntil(() => server.changed.length === 2)
        })
      )
  ))

test('a round costs one `stat` for each probe, and one for all missing paths of a directory', () =>
  later(() =>
    withServer(async () => {
      const at = tree({'a.txt': '', 'notes/a.md': ''})

      for (let index = 0; index < 20; index++) {
        const file = pageAt(at, index + '.md')
        include(file, at('a.txt'))
        include(file, at(`missing-${index}.txt`))
        findDownAllSync('.md', {from: at('notes'), file})
      }

      await afterPolling()
      // Each round asks for `a.txt` first. At most one of three is a full round.
      const calls = await watchDisk((all) =>
        waitUntil(
          () =>
            describe(at, all).filter((each) => each === 'lstat a.txt').length >
            3
        )
      )
      const rounds = describe(at, calls)
        .join()
        .split(/,?lstat a.txt,/)
      assert.ok(rounds.includes('stat .,stat notes'), rounds.join('\n'))
    })
  ))

test('a message that many pages share is only read for the first', () =>
  withServer(async (server) => {
    const at = tree({'notes/a.md': '', 'notes/b.md': ''})
    const search = () =>
      findDownAllSync('.md', {from: at('notes'), file: pageAt(at), read: true})
    const [message] = await published(search)
    const unread = () => assert.fail('A list is read again')

    const calls = await watchDisk(() => {
      for (const name of ['one.md', 'two.md']) {
        lookups.publish(
          Object.create(message, {
            path: {value: at(name)},
            files: {get: unread},
            missing: {get: unread}
          })
        )
      }
    })

    assert.deepEqual(calls, [])
    fs.writeFileSync(at('notes/b.md'), 'new')
    await waitUntil(() => server.changed.length === 3)
  }))

test('a slow round is cut into slices, and the rounds get further apart', () =>
  withServer(async () => {
    const at = tree()
    const lock = new Int32Array(new SharedArrayBuffer(4))
    const names = Array.from({length: 10}, (_, index) => index + '.txt')
    for (const name of names) fs.writeFileSync(at(name), '')
    for (const name of names) include(pageAt(at), at(name))
    const callsByTurn = [0]
    const timer = setInterval(() => callsByTurn.push(0), 0)

    await watchDisk(
      () => sleep(1800),
      ({method}) => {
        if (method !== 'readFile') return
        callsByTurn[callsByTurn.length - 1]++
        Atomics.wait(lock, 0, 0, 5)
      }
    )

    clearInterval(timer)
    assert.ok(Math.max(...callsByTurn) < 10, String(Math.max(...callsByTurn)))
    assert.ok(callsByTurn.reduce((a, b) => a + b) <= 40)
  }))

test('an event of the host starts a check of its path and its directory', () =>
  withServer(async (server) => {
    const at = tree({'notes/a.md': '', 'a.txt': ''})
    include(pageAt(at, 'a.md'), at('a.txt'))
    findDownAllSync('.md', {from: at('notes'), file: pageAt(at, 'b.md')})

    for (const name of ['a.txt', 'notes/b.md']) {
      fs.writeFileSync(at(name), 'new')
      server.watcher.emit('all', 'change', at(name))
    }

    // Timers run in order, and the first round is later than this one.
    await sleep(30)
    assert.deepEqual(server.changed, [at('a.md'), at('b.md')])
  }))

test('nothing is polled once its pages are edited, deleted or closed', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  const assertNoPolling = async () =>
    assert.deepEqual(await watchDisk(afterPolling), [])

  await withServer(async ({watcher}) => {
    for (const event of ['change', 'unlink']) {
      lookUp(at(event + '.md'))
      watcher.emit(event, at(event + '.md'))
    }

    await assertNoPolling()
    lookUp(at('page.md'))
  })

  await assertNoPolling()
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

test('a host that is never closed can exit', () => {
  const config = inProcess(
    async (page) => {
      const {lookUp: find, startServer} = await import('./test/support/vite.js')
      startServer()
      return find(page)
    },
    tree({'rc.json': '1'})('page.md')
  )
  assert.equal(config, 1)
})

test('an error of the host is a warning, and the polling goes on', () =>
  withServer(async (server) => {
    const at = tree({'rc.json': '1'})
    server.watcher.once('change', () => assert.fail('from the host'))

    for (const text of ['2', '3']) {
      lookUp(at('page.md'))
      fs.writeFileSync(at('rc.json'), text)
      await server.next(at('page.md'))
    }

    assert.match(server.warnings.join('\n'), /^vfile-seek: .*from the host$/)
  }))

test.run()
