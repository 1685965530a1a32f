// What a search publishes for its page, and what it adds to the record of a config.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {VFile} from 'vfile'
import * as seek from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {published} from '../support/channel.js'
import {describe, systemError, watchDisk} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {startServer} from '../support/vite.js'

const site = (more) =>
  tree({
    '.git/': '',
    'refs.bib': '',
    'docs/page.md': '',
    'notes/a.md': '',
    'notes/deep/b.md': '',
    'notes/.hidden/c.md': '',
    ...more
  })
const pageOf = (at) => new VFile({cwd: at(), path: 'docs/page.md'})

/** The lists of a search, relative to the tree. Its sync and async form have to agree. */
async function listsOf(at, name, first, options) {
  const given = {cwd: at(), file: pageOf(at), ...options}
  const messages = await published(async () => {
    await seek[name](first, given)
    seek[name + 'Sync'](first, given)
  })
  assert.deepEqual(messages, [messages[0], messages[0]])

  const {path, ...lists} = messages[0]
  assert.equal(path, at('docs/page.md'))
  return Object.fromEntries(
    Object.entries(lists).map(([key, paths]) => [key, at.names(paths)])
  )
}

test('going up, a page depends on each name that was tried, and not on `boundary`', async () => {
  const at = site({'z.bib': ''})
  const options = {from: 'docs', boundary: '.git'}
  assert.deepEqual(
    await listsOf(at, 'findUp', ['refs.bib', 'z.bib'], options),
    {
      files: ['refs.bib'],
      missing: ['docs/refs.bib', 'docs/z.bib']
    }
  )
  assert.deepEqual(
    await listsOf(at, 'findUp', '.git', {...options, exact: true}),
    {
      files: ['.git'],
      missing: ['docs/.git']
    }
  )
  assert.deepEqual(
    await listsOf(at, 'findUp', 'notes', {...options, type: 'file'}),
    {
      files: ['notes'],
      missing: ['docs/notes']
    }
  )
})

test('an extension adds the directories up to the match', async () => {
  assert.deepEqual(await listsOf(site(), 'findUp', '.bib', {from: 'docs'}), {
    files: ['refs.bib'],
    missing: [],
    directories: ['docs', '.']
  })
})

test('going down, contents count only with `read`', async () => {
  const at = site()
  const lists = {files: [], missing: [], directories: ['notes', 'notes/deep']}

  for (const [test, exact] of [['.md'], ['b.md'], ['b.md', true]]) {
    assert.deepEqual(
      await listsOf(at, 'findDownAll', test, {from: 'notes', exact}),
      lists
    )
  }

  assert.deepEqual(
    await listsOf(at, 'findDownAll', '.md', {from: 'notes', read: true}),
    {
      ...lists,
      files: ['notes/a.md', 'notes/deep/b.md']
    }
  )
})

test('files that are read in parallel are listed in the order of the results', async () => {
  const at = site()
  await watchDisk(
    async () => {
      const options = {from: 'notes', read: true}
      const {files} = await listsOf(at, 'findDownAll', '.md', options)
      assert.deepEqual(files, ['notes/a.md', 'notes/deep/b.md'])
    },
    ({path, sync}) => !sync && path === at('notes/a.md') && sleep(50)
  )
})

test('a directory that two starts lead to is listed once', async () => {
  const {directories} = await listsOf(site(), 'findDownAll', '.md', {
    from: ['notes/deep', 'notes']
  })
  assert.deepEqual(directories, ['notes/deep', 'notes'])
})

test('a file that is removed between two listings of its directory makes the page compile again', async () => {
  const at = tree({'.git/': '', 'notes/a.md': '', 'notes/deep/b.md': ''})
  const file = new VFile({cwd: at(), path: 'page.md'})
  const server = startServer()

  function removeFirstResult({basename}) {
    if (basename === 'a.md') fs.rmSync(at('notes/deep/b.md'))
    return basename.endsWith('.md')
  }

  try {
    const from = ['notes/deep', 'notes']
    const found = seek.findDownAllSync(removeFirstResult, {
      cwd: at(),
      from,
      file
    })
    // The result is stale already, and only the first listing shows that.
    assert.deepEqual(at.names(found), ['notes/deep/b.md', 'notes/a.md'])
    await server.next(at('page.md'))
  } finally {
    await server.close()
  }
})

test('a search that ends early depends on no directory that it has only listed ahead', async () => {
  const at = tree({'a/x.md': '', 'b/': '', 'c/': '', 'd/': ''})

  for (const test of ['.md', ({extname}) => extname && seek.EXIT]) {
    const {directories} = await listsOf(at, 'findDown', test)
    assert.deepEqual(directories, ['.', 'a'])
  }
})

test('a start that is missing counts, and the page as a start does not', async () => {
  const at = site()
  assert.deepEqual(await listsOf(at, 'findDownAll', '.md', {from: 'none'}), {
    files: [],
    missing: ['none']
  })
  assert.deepEqual(await listsOf(at, 'findUp', 'refs.bib', {from: 'none'}), {
    files: ['refs.bib'],
    missing: ['none/refs.bib', 'none']
  })

  const from = 'docs/page.md'
  assert.deepEqual(await listsOf(at, 'findUp', 'refs.bib', {from}), {
    files: ['refs.bib'],
    missing: ['docs/refs.bib']
  })
  assert.deepEqual(await listsOf(at, 'findDown', '.md', {from}), {
    files: [],
    missing: []
  })
})

test('ignore files count, also those that are missing', async () => {
  const at = site({'notes/.gitignore': 'deep'})
  const {directories, files, missing} = await listsOf(
    at,
    'findDownAll',
    '.md',
    {from: 'notes', git: true}
  )
  assert.deepEqual([directories, files], [['notes'], ['notes/.gitignore']])
  assert.ok(
    missing.includes('.gitignore') && missing.includes('.git/info/exclude')
  )

  assert.deepEqual(
    await listsOf(at, 'isIgnored', 'notes/a.md', {ignoreFiles: '.gitignore'}),
    {
      files: ['notes/.gitignore'],
      missing: ['.gitignore']
    }
  )
})

testWith('links')(
  'symlinks on the way are listed, and real paths too',
  async () => {
    const at = site({
      link: {link: 'notes'},
      'docs/to.md': {link: '../notes/a.md'}
    })
    assert.deepEqual(await listsOf(at, 'findDownAll', '.md', {from: 'link'}), {
      files: ['link', 'notes'],
      missing: [],
      directories: ['link', 'notes', 'link/deep', 'notes/deep']
    })
    assert.deepEqual(await listsOf(at, 'findUp', 'a.md', {from: 'link'}), {
      files: ['link/a.md', 'link', 'notes/a.md'],
      missing: []
    })

    // Only the type of the target counts, so it is not in `files`.
    assert.deepEqual(
      await listsOf(at, 'findDownAll', '.md', {from: 'docs', type: 'file'}),
      {
        files: [],
        missing: [],
        directories: ['docs', 'notes']
      }
    )
  }
)

test('`file` defaults to a start that is a VFile, and sets no other default', async () => {
  const at = site()
  const file = pageOf(at)
  const messages = await published(async () => {
    await seek.findUp('refs.bib', file)
    await seek.findDown('.md', {from: file})
    await seek.isIgnored(file, {ignoreFiles: '.ignore'})
    await seek.findDown('.md', [at('notes'), file])

    await seek.findUp('refs.bib', at('docs/page.md'))
    await seek.findUp('refs.bib', new VFile({cwd: at()}))
    await seek.findUp('refs.bib', {from: file, cache: seek.createCache()})
    await seek.findDown('.md', {
      from: file,
      ignoreMatcher: seek.createIgnoreMatcher()
    })
  })
  assert.deepEqual(at.names(messages), Array(4).fill('docs/page.md'))

  await published(async () => {
    assert.deepEqual(
      await seek.findUp('package.json', {file}),
      await seek.findUp('package.json')
    )
  })
})

test('`file` has to be a VFile, and cannot go with `cache` or `ignoreMatcher`', async () => {
  const file = pageOf(site())
  const cache = seek.createCache()

  for (const name of ['findUp', 'findDownAll', 'isIgnored']) {
    await assert.rejects(seek[name]('a', {file: 'a.md'}), {
      name: 'TypeError',
      message: "Expected `file` to be a VFile, got 'a.md'"
    })
    assert.throws(() => seek[name + 'Sync']('a', {cache, file}), {
      name: 'TypeError',
      message: /^Expected `file` to be left out with `cache`/
    })
  }

  await assert.rejects(
    seek.findDown('a', {file, ignoreMatcher: seek.createIgnoreMatcher()}),
    {name: 'TypeError', message: /`file` .* `ignoreMatcher`/}
  )
})

test('the message comes before the call throws, unless it is aborted', async () => {
  const at = site({'refs.bib': 'too large'})
  const from = pageOf(at)

  await published(async (messages) => {
    await assert.rejects(
      seek.findUp('refs.bib', {from, read: true, maxSize: 1}),
      RangeError
    )
    assert.deepEqual(at.names(messages.pop().files), ['refs.bib'])
    assert.throws(
      () => seek.findDownSync(() => assert.fail('own'), from),
      /own/
    )
    assert.deepEqual(at.names(messages.pop().directories), ['docs'])

    const controller = new AbortController()
    const {signal} = controller
    await assert.rejects(
      seek.findUp(() => controller.abort(), {from, signal}),
      {name: 'AbortError'}
    )
    assert.deepEqual(messages, [])
  })
})

testWith('links')(
  'a system error while the symlinks are resolved is thrown',
  async () => {
    const at = site({'docs/refs.bib': {link: '../refs.bib'}})
    await published(() =>
      watchDisk(
        () =>
          assert.rejects(seek.findUp('refs.bib', pageOf(at)), {code: 'EIO'}),
        ({path}) => path === at('refs.bib') && systemError('EIO')
      )
    )
  }
)

test('recording lists and tries nothing a second time', async () => {
  const at = site()
  const work = async () => {
    await seek.findUp('.bib', pageOf(at))
    await seek.findUp('refs.bib', pageOf(at))
    await seek.findDownAll('.md', {
      from: at('notes'),
      file: pageOf(at),
      read: true
    })
  }
  const plain = await watchDisk(work)
  const recorded = await watchDisk(() => published(work))
  assert.deepEqual(describe(at, recorded).sort(), describe(at, plain).sort())
})

test('a search for a config joins its record', async () => {
  const at = site({'rc.json': '{}', 'other/': ''})
  const options = {
    names: 'rc.json',
    boundary: '.git',
    transform: async (file) =>
      at.names(await seek.findDownAll('.md', {from: at('notes'), file}))
  }
  const finder = seek.createConfigFinder(options)
  const first = await finder.find(at())
  const directories = [at('notes'), at('notes/deep')]
  assert.deepEqual(await finder.explain(at()), {
    files: [at('rc.json')],
    missing: [],
    skipped: [],
    directories
  })

  finder.invalidate(at('other/new.md'))
  assert.equal(await finder.find(at()), first)
  fs.writeFileSync(at('notes/deep/new.md'), '')
  finder.invalidate(at('notes/deep/new.md'))
  assert.equal(
    (await finder.find(at())).data.config.at(-1),
    'notes/deep/new.md'
  )

  const messages = await published(() =>
    createPluginFinder(options).find(pageOf(at))
  )
  assert.deepEqual(
    messages.map((each) => [each.path, each.directories]),
    [[at('docs/page.md'), directories]]
  )
})

test('an `invalidate` during the search of a config counts', async () => {
  const at = site({'rc.json': '{}'})
  let loads = 0
  const finder = seek.createConfigFinder({
    names: 'rc.json',
    async transform(file) {
      const test = () => loads === 1 && finder.invalidate(at('notes/new.md'))
      loads++
      await seek.findDown(test, {from: at('notes'), file})
    }
  })
  await finder.find(at())
  await finder.find(at())
  assert.equal(loads, 2)
})

test.run()
