// Pages that list directories, with the least of Vite, Rollup and webpack around them.
// `test/package/searches.js` runs the real ones.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createConfigFinder, findDownAllSync, findUpSync} from 'vfile-seek'
import seekPlugin from 'vfile-seek/plugin'
import {watchDisk} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {startBuild, startServer} from '../support/vite.js'
import {trackWatchers, withoutEvents} from '../support/watchers.js'

const site = (more) =>
  tree({'.git/': '', 'a.md': '', 'b.md': '', 'notes/deep/x.md': '', ...more})
const list = (at, page, test = '.md', options) =>
  findDownAllSync(test, {
    from: at('notes'),
    file: new VFile({path: at(page)}),
    ...options
  })

async function serving(at, work, config) {
  const host = startServer(config)

  /** Make a change, and check which pages are reported for it. */
  async function expect(pages, change) {
    change()
    if (pages.length > 0) {
      await waitUntil(() => host.changed.length >= pages.length)
    }
    await sleep(pages.length > 0 ? 30 : 300)
    assert.deepEqual(
      at.names([...new Set(host.changed.splice(0))]).sort(),
      pages
    )
  }

  try {
    await work(expect, host)
  } finally {
    await host.close()
  }
}

const writing = (file) => () => {
  fs.mkdirSync(path.dirname(file), {recursive: true})
  fs.writeFileSync(file, 'text')
}

for (const [title, delayMs, config] of [
  ['with events', 0],
  ['by polling', Infinity, {server: {watch: {usePolling: true, interval: 20}}}]
]) {
  test(`a page follows the notes that it lists, and no other file, ${title}`, () => {
    const at = site()
    const changes = [
      writing(at('notes/new.md')),
      () => fs.renameSync(at('notes/new.md'), at('notes/deep/new.md')),
      writing(at('notes/one/two/new.md')),
      () => fs.rmSync(at('notes'), {recursive: true}),
      writing(at('notes/deep/x.md'))
    ]

    return withoutEvents(delayMs, () =>
      serving(
        at,
        async (expect) => {
          for (const change of changes) {
            list(at, 'a.md')
            await expect(['a.md'], change)
          }

          list(at, 'a.md')
          await expect([], () => {
            for (const name of ['.x.md.swp', 'x.tmp', 'node_modules/y.md']) {
              writing(at('notes/deep/' + name))()
            }
            fs.renameSync(at('notes/deep/x.tmp'), at('notes/deep/x.md'))
          })
        },
        config
      )
    )
  })
}

test('pages with the same search share its watchers and its calls', () => {
  const at = site({'c.md': ''})

  return trackWatchers((open) =>
    serving(at, async (expect, host) => {
      const listings = (calls) =>
        calls.filter(({method}) => method === 'readdir').length
      list(at, 'a.md')
      const {size} = open
      assert.equal(listings(await watchDisk(() => list(at, 'b.md'))), 2)
      list(at, 'c.md', '.txt')
      assert.equal(open.size, size)

      await expect(['a.md', 'b.md'], writing(at('notes/new.md')))
      for (const page of ['a.md', 'b.md', 'c.md']) {
        host.watcher.emit('unlink', at(page))
      }
      assert.equal(open.size, 0)
    })
  )
})

test('a page stops following a directory that its new search does not list', () => {
  const at = site()

  return serving(at, async (expect) => {
    list(at, 'a.md')
    await expect(['a.md'], writing(at('notes/new.md')))
    list(at, 'a.md', '.md', {depth: 0})
    await expect([], writing(at('notes/deep/new.md')))
    await expect([], writing(at('notes/other/new.md')))
  })
})

test('a change during a search is reported, also for a set that is already watched', () => {
  const at = site()
  const adding = (name) => (file) =>
    file.basename === 'x.md' && writing(at(name))()

  return serving(at, async (expect) => {
    await expect(['a.md'], () => list(at, 'a.md', adding('notes/new.md')))
    await expect(['a.md', 'b.md'], () => {
      fs.rmSync(at('notes/new.md'))
      list(at, 'b.md', adding('notes/new.md'))
    })
  })
})

test('a directory that a search has seen counts, even if it is gone before the watcher sees it', () => {
  const at = tree({'a.md': '', 'b.md': '', 'c.md': ''})

  return serving(at, async (_, host) => {
    list(at, 'a.md')
    await sleep(300)

    // The second page has the same set as the first, which is known by then.
    for (const page of ['b.md', 'c.md']) {
      writing(at('notes/x.md'))()
      list(at, page)
      fs.rmSync(at('notes'), {recursive: true})
      await waitUntil(() => host.changed.includes(at(page)), 5000)
    }
  })
})

test('the reports end for a config finder that is never invalidated', () => {
  const at = site({'rc.json': '{}'})
  const transform = (file) =>
    findDownAllSync('.md', {from: at('notes'), file}).length
  const tool = createConfigFinder({names: 'rc.json', transform})
  const compile = () => seekPlugin({tool})({}, new VFile({path: at('a.md')}))

  return serving(at, async (_, host) => {
    host.watcher.on('change', compile)
    await compile()
    writing(at('notes/new.md'))()
    await waitUntil(() => host.changed.length > 10)
    await sleep(300)
    assert.equal(host.changed.length, 11)
  })
})

test('going up, only the directories on the way are watched', () => {
  const at = site({'docs/guide/a.md': ''})

  return trackWatchers((open) =>
    serving(at, async (expect) => {
      findUpSync('.none-such', new VFile({path: at('docs/guide/a.md')}))
      for (const {directory} of open) {
        assert.ok(at('docs/guide').startsWith(directory), directory)
      }

      await expect([], writing(at('docs/other.txt')))
      await expect(['docs/guide/a.md'], writing(at('docs/x.none-such')))
    })
  )
})

testWith('letter case')(
  'a name in another letter case does not count where it is another name',
  () => {
    const at = site()

    return serving(at, async (expect) => {
      list(at, 'a.md', 'index.md')
      await expect([], writing(at('notes/INDEX.md')))
      await expect(['a.md'], writing(at('notes/index.md')))
    })
  }
)

test('it counts where the file system ignores case', async () => {
  const at = site()
  const {lstatSync} = fs
  fs.lstatSync = (file, ...rest) =>
    lstatSync(String(file).replace('index.md', 'INDEX.md'), ...rest)

  try {
    await serving(at, async (expect) => {
      list(at, 'a.md', 'index.md')
      await expect(['a.md'], writing(at('notes/INDEX.md')))
      await expect([], () =>
        assert.equal(list(at, 'a.md', 'index.md').length, 1)
      )
    })
  } finally {
    fs.lstatSync = lstatSync
  }
})

testWith('links')(
  'a symlink that is removed just after the search counts as missing',
  () => {
    const at = site({'notes/to.md': {link: '../b.md'}})
    const {readlinkSync} = fs
    let calls = 0
    fs.readlinkSync = (file) => {
      if (++calls === 2) fs.rmSync(file)
      return readlinkSync(file)
    }

    return serving(at, (expect) =>
      expect(['a.md'], () => list(at, 'a.md', '.md', {type: 'file'}))
    ).finally(() => (fs.readlinkSync = readlinkSync))
  }
)

test('caches are not followed, unless the search starts in one', () => {
  const at = site({'notes/node_modules/.cache/': '', 'notes/.next/old.md': ''})

  return serving(at, async (expect) => {
    list(at, 'a.md', () => true, {read: true})
    await expect([], writing(at('notes/.next/old.md')))
    await expect([], writing(at('notes/.next/new.md')))
    list(at, 'b.md', '.md', {from: at('notes/node_modules/.cache')})
    list(at, 'c.md', '.md', {
      from: [at(), at('notes/node_modules/.cache')],
      prune: false
    })
    findUpSync('.md', {
      from: at('notes/node_modules/.cache'),
      file: new VFile({path: at('d.md')})
    })
    await expect(
      ['b.md', 'c.md', 'd.md'],
      writing(at('notes/node_modules/.cache/new.md'))
    )
  })
})

/** In Rollup's watch mode, build for as long as the page is stale. `write` writes the output. Returns the number of builds. */
async function buildUntilCurrent(at, host, dir, write) {
  const {plugin} = host

  for (let builds = 1; ; builds++) {
    host.build()
    list(at, 'a.md')
    plugin.transform.handler('', at('a.md'))
    plugin.buildEnd()
    plugin.renderStart({dir})
    write(builds)
    await sleep(50)
    plugin.writeBundle.handler()
    await sleep(50)
    if (!plugin.shouldTransformCachedModule({id: at('a.md')})) return builds
  }
}

test('the output of Rollup causes no rebuild', async () => {
  const at = site({'notes/dist/': ''})
  const host = startBuild()
  const write = (count) => writing(at(`notes/dist/${count}.md`))()
  assert.equal(await buildUntilCurrent(at, host, at('notes/dist'), write), 1)
  assert.deepEqual(host.warnings, [])
  host.plugin.closeWatcher()
})

test('the rebuilds end, with a warning, if each changes another listed directory', async () => {
  const at = site()
  const host = startBuild()
  const write = (count) => writing(at(`notes/${count}.md`))()
  // On some systems, a watcher takes a moment to start.
  list(at, 'a.md')
  await sleep(300)

  assert.equal(await buildUntilCurrent(at, host, undefined, write), 11)
  assert.match(
    host.warnings.join('\n'),
    /^vfile-seek: .*notes` has changed during each of the last 10 builds.*$/
  )

  // Changes between builds have no limit.
  for (let count = 20; count < 35; count++) {
    write(count)
    await waitUntil(() =>
      host.plugin.shouldTransformCachedModule({id: at('a.md')})
    )
    assert.equal(await buildUntilCurrent(at, host, undefined, () => {}), 1)
  }

  host.plugin.closeWatcher()
})

test('Rollup compiles a page in each build if its search has only started from it', () => {
  const at = site()
  const {plugin} = startBuild()
  findDownAllSync('.md', new VFile({path: at('a.md')}))
  list(at, 'b.md')
  assert.deepEqual(
    ['a.md', 'b.md'].map((id) =>
      plugin.shouldTransformCachedModule({id: at(id)})
    ),
    [true, null]
  )
  plugin.closeWatcher()
})

test('a page stops following a file that changes during each of its compilations, and only then', () => {
  const at = site({'cache.json': ''})
  const save = () => fs.appendFileSync(at('cache.json'), '.')

  return serving(at, async (expect, {plugin, warnings}) => {
    function compile(work) {
      findUpSync('cache.json', new VFile({path: at('a.md')}))
      work?.()
      plugin.transform.handler('', at('a.md') + '?query')
    }

    for (let count = 0; count < 12; count++) {
      compile()
      await expect(['a.md'], save)
    }

    for (let count = 0; count < 10; count++) {
      await expect(['a.md'], () => compile(save))
    }
    assert.deepEqual(warnings, [])
    await expect([], () => compile(save))
    assert.match(
      warnings.join('\n'),
      /^vfile-seek: .*cache\.json` has changed during each .*a\.md`.*$/
    )
  })
})

for (const [title, toOutput, isDeleted] of [
  ['a file in its output directory', (at) => ({dir: at('dist')})],
  ['its output file', (at) => ({file: at('dist/main.js')})],
  ['an output that it deletes first', (at) => ({dir: at('dist')}), true]
]) {
  test(`under Rollup, a page stops following ${title}`, () => {
    const at = site({'dist/main.js': ''})
    const {build, plugin, warnings} = startBuild()
    let builds = 0

    for (; warnings.length === 0 && builds < 20; builds++) {
      build()
      if (isDeleted) fs.rmSync(at('dist/main.js'))
      findUpSync('dist/main.js', new VFile({path: at('a.md')}))
      plugin.transform.handler('', at('a.md'))
      plugin.renderStart(toOutput(at))
      // Another output of the same build is written first.
      plugin.renderStart({dir: at('other')})
      plugin.writeBundle.handler()
      fs.appendFileSync(at('dist/main.js'), '.')
      plugin.writeBundle.handler()
    }

    plugin.closeWatcher()
    // The output is not known before the first build has written it.
    assert.equal(builds, 12)
    assert.match(warnings[0], /main\.js` has changed during each /)
  })
}

test.run()
