// The plugin for Vite, with the least of a host around it, for the faults that a
// real one cannot be made to meet. `test/package/hosts.js` runs the real hosts.

import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {hasSubscribers} from 'node:diagnostics_channel'
import {once} from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {VFile} from 'vfile'
import seek from 'vfile-seek/vite'
import {systemError} from '../support/disk.js'
import {asProgram, checkout, inProcess} from '../support/process.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {lookUp, startBuild, startServer} from '../support/vite.js'
import {trackWatchers} from '../support/watchers.js'

testWith('renaming of a watched directory')(
  'a page follows each kind of change, and other pages are left alone',
  async () => {
    const at = tree({'.git/': '', 'a/b/x.md': '', 'c/rc.json': '0'})
    const page = at('a/b/x.md')
    const host = startServer()
    const write = (name, value) => {
      fs.mkdirSync(path.dirname(at(name)), {recursive: true})
      fs.writeFileSync(at(name), String(value))
    }
    const saveByRename = (value) => {
      write('draft', value)
      fs.renameSync(at('draft'), at('rc.json'))
    }

    lookUp(page)
    lookUp(at('c/y.md'))

    for (const [change, expected] of [
      [() => write('rc.json', 1), 1],
      [() => saveByRename(2), 2],
      [() => saveByRename(3), 3],
      [() => fs.mkdirSync(at('a/rc.json')), 3],
      [() => write('a/.config/rc.json', 4), 4],
      [() => fs.renameSync(at('a/.config'), at('a/old')), 3],
      [() => fs.renameSync(at('a/old'), at('a/.config')), 4],
      [() => write('a/.config/rc.json', 5), 5],
      [() => fs.rmSync(at('a'), {recursive: true}), 3]
    ]) {
      write('notes.txt', expected)
      change()
      assert.equal(await host.next(page), expected)
    }

    await host.close()
  }
)

test('a page stops depending on a config that a nearer one hides', async () => {
  const at = tree({'.git/': '', 'rc.json': '1', 'a/x.md': ''})
  const host = startServer()
  lookUp(at('a/x.md'))
  lookUp(at('y.md'))

  fs.writeFileSync(at('a/rc.json'), '2')
  assert.equal(await host.next(at('a/x.md')), 2)
  fs.writeFileSync(at('rc.json'), '3')
  assert.equal(await host.next(at('y.md')), 3)
  await host.close()
})

test('a directory of pages that appears later is watched', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  let isMissing = true

  await trackWatchers(
    async () => {
      const host = startServer()
      fs.mkdirSync(at('a'))
      lookUp(at('a/x.md'))
      isMissing = false
      lookUp(at('a/y.md'))
      fs.writeFileSync(at('a/rc.json'), '2')
      await waitUntil(() => host.changed.includes(at('a/y.md')))
      assert.deepEqual(host.warnings, [])
      await host.close()
    },
    (directory) => isMissing && directory === at('a') && systemError('ENOENT')
  )
})

test('there is one watcher for each directory, and none after `close`', () =>
  trackWatchers(async (open) => {
    const at = tree({'.git/': '', 'a/': '', 'b/': ''})
    const host = startServer()
    for (let n = 0; n < 100; n++) lookUp(at(`${'ab'[n % 2]}/${n}.md`))

    const watched = () => at.names([...open].map((each) => each.directory))
    assert.deepEqual(watched().sort(), ['.', 'a', 'b'])

    // A watcher that fails is replaced.
    const [failing] = open
    failing.emit('error', systemError('EPERM'))
    assert.ok(!open.has(failing))
    assert.deepEqual(watched().sort(), ['.', 'a', 'b'])

    await host.close()
    assert.equal(open.size, 0)
    assert.equal(hasSubscribers('vfile-seek:lookup'), false)
  }))

for (const code of ['EACCES', 'ENOSPC']) {
  test(`${code} from a watcher gives one warning, and fails nothing`, () =>
    trackWatchers(
      async () => {
        const at = tree({'.git/': '', 'rc.json': '1', 'a/': '', 'b/': ''})
        const hosts = [startServer(), startBuild()]
        assert.deepEqual([at('a/x.md'), at('b/x.md')].map(lookUp), [1, 1])

        for (const {warnings} of hosts) {
          assert.deepEqual(warnings, [
            `vfile-seek: pages may not follow a change to their config: ${code}: injected`
          ])
        }

        await hosts[0].close()
        hosts[1].plugin.closeWatcher()
      },
      () => systemError(code)
    ))
}

test('the browser reloads for a page that has never compiled', async () => {
  const at = tree({'.git/': '', '.config': '', 'rc.json': '{'})
  const page = at('x.md')
  const host = startServer()
  assert.throws(() => lookUp(page))
  host.update(page, [{}])

  fs.writeFileSync(at('rc.json'), '1')
  await waitUntil(() => host.changed.length > 0)
  host.update(page, [{isSelfAccepting: false}])
  assert.deepEqual(host.sent, [])
  host.update(page, [{}])
  assert.deepEqual(host.sent, ['full-reload'])
  await host.close()
})

test('in watch mode, a change rewrites one temporary file', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  const {build, plugin, watched} = startBuild()
  const isStale = (name) => plugin.shouldTransformCachedModule({id: at(name)})
  lookUp(at('x.md'))
  assert.deepEqual(['x.md?a', 'y.md', 'z.js'].map(isStale), [null, true, null])

  fs.writeFileSync(at('rc.json'), '2')
  await waitUntil(() => fs.readFileSync(watched[0], 'utf8'))
  assert.equal(isStale('x.md'), true)

  build()
  assert.equal(watched[1], watched[0])
  plugin.closeWatcher()
  assert.equal(fs.existsSync(path.dirname(watched[0])), false)
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

test('a single build watches nothing, and reuses no page', () => {
  const {plugin, watched} = startBuild(false)
  assert.deepEqual([watched, hasSubscribers('vfile-seek:lookup')], [[], false])
  assert.equal(plugin.shouldTransformCachedModule({id: '/a.mdx'}), true)
  plugin.closeWatcher()
})

test('a temporary directory that cannot be written to gives one warning', () => {
  const {mkdtempSync} = fs
  fs.mkdtempSync = () => assert.fail(systemError('EROFS'))

  try {
    const {build, plugin, warnings, watched} = startBuild()
    build()
    assert.deepEqual([warnings.length, watched], [1, []])
    assert.equal(plugin.shouldTransformCachedModule({id: '/a.md'}), true)
    plugin.closeWatcher()
  } finally {
    fs.mkdtempSync = mkdtempSync
  }
})

test('a host that is never closed can exit, and leaves no file', () => {
  const trigger = inProcess(
    async (page) => {
      const {default: seek} = await import('vfile-seek/vite')
      const {createPluginFinder} = await import('vfile-seek/plugin')
      let file
      const addWatchFile = (given) => (file = given)
      seek().buildStart.call({addWatchFile, meta: {watchMode: true}})
      createPluginFinder({names: 'rc.json'}).findSync(page)
      return file
    },
    tree({'rc.json': '1'})('x.md')
  )
  assert.equal(fs.existsSync(path.dirname(trigger)), false)
})

test('a temporary file that was cleaned away gives one warning', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  const {plugin, warnings, watched} = startBuild()
  lookUp(at('x.md'))
  fs.rmSync(path.dirname(watched[0]), {recursive: true})
  fs.writeFileSync(at('rc.json'), '2')
  await waitUntil(() => warnings.length > 0)
  plugin.closeWatcher()
  assert.match(warnings.join(), /^vfile-seek: [^,]*ENOENT/)
})

test('a page that changes during a build is compiled again in the next', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  const {build, plugin, watched} = startBuild()
  const isStale = () => plugin.shouldTransformCachedModule({id: at('x.md')})
  lookUp(at('x.md'))
  fs.writeFileSync(at('rc.json'), '2')
  await waitUntil(() => fs.readFileSync(watched[0], 'utf8'))

  // A second look-up in the same compilation does not make the page current.
  lookUp(at('x.md'))

  for (const error of [undefined, new Error('no'), undefined]) {
    assert.equal(isStale(), true)
    plugin.buildEnd(error)
    build()
  }

  assert.equal(isStale(), null)
  plugin.closeWatcher()
})

test('`watch.include` gets the temporary file under Vite, and a warning under Rollup', () => {
  const watch = {include: 'pages/**'}
  seek().configResolved({
    build: {watch},
    environments: {a: {build: {watch}}, b: {}}
  })
  assert.deepEqual(watch.include, ['pages/**', /config-changes/])

  for (const [include, count] of [
    ['pages/**', 1],
    ['**', 0],
    [watch.include, 0]
  ]) {
    const plugin = seek()
    const warnings = []
    plugin.options({watch: {include}})
    plugin.buildStart.call({
      addWatchFile() {},
      meta: {watchMode: true},
      warn: (text) => warnings.push(text)
    })
    plugin.closeWatcher()
    assert.equal(warnings.length, count)
  }
})

test('`bundledDev`, and pages that Astro has stored, get one warning', async () => {
  const bundled = startServer({experimental: {bundledDev: true}})
  assert.match(bundled.warnings.join('\n'), /^vfile-seek: .*bundledDev.*$/)

  const astro = startServer()
  const transform = (code) =>
    astro.plugin.transform.handler(code, '\0astro:data-layer-content')
  transform('{"filePath":1,"deferredRender":2}')
  assert.deepEqual(astro.warnings, [])
  for (const _ of [1, 2]) {
    transform('{"filePath":1,"rendered":2},{"localImagePaths":3}')
  }
  assert.match(astro.warnings.join('\n'), /^vfile-seek: .*deferRender.*$/)
  await Promise.all([bundled.close(), astro.close()])
})

test('Vitest is told to keep no page on disk', () => {
  for (const name of [
    'defineCacheKeyGenerator',
    'experimental_defineCacheKeyGenerator'
  ]) {
    let keys
    seek().configureVitest({
      [name]: (generate) =>
        (keys = ['/a.mdx?b', '/a.js'].map((id) => generate({id})))
    })
    assert.deepEqual(keys, [false, undefined])
  }
})

test('Fumadocs gets a temporary file for each page, which changes with its config', async () => {
  const at = tree({'.git/': '', 'rc.json': '1', 'a/rc.json': '1'})
  const host = startServer()
  const stamps = []
  const data = {_compiler: {addDependency: (file) => stamps.push(file)}}
  for (const name of ['x.md', 'a/x.md']) {
    lookUp(new VFile({data, path: at(name)}))
  }

  fs.writeFileSync(at('rc.json'), '2')
  await host.next(at('x.md'))
  assert.deepEqual(
    stamps.map((file) => fs.readFileSync(file, 'utf8')),
    ['1', '']
  )
  await host.close()
  assert.equal(fs.existsSync(stamps[0]), false)
})

test('a build polls if its host does', () =>
  trackWatchers(async (open) => {
    const at = tree({'.git/': '', 'rc.json': '1'})
    const plugin = seek()
    let stamp
    plugin.configResolved({build: {watch: {chokidar: {usePolling: true}}}})
    plugin.buildStart.call({
      addWatchFile: (file) => (stamp = file),
      meta: {watchMode: true}
    })
    lookUp(at('x.md'))
    fs.writeFileSync(at('rc.json'), '2')
    await waitUntil(() => fs.readFileSync(stamp, 'utf8'))
    assert.equal(open.size, 0)
    plugin.closeWatcher()
  }))

test('in watch mode, the marker is rewritten until a build starts', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  const {build, plugin, watched} = startBuild()
  const writes = () => Number(fs.readFileSync(watched[0], 'utf8'))
  for (const name of ['x.md', 'y.md']) lookUp(at(name))

  fs.writeFileSync(at('rc.json'), '2')
  await waitUntil(() => writes() > 1)
  build()
  const count = writes()
  await sleep(1200)
  assert.equal(writes(), count)
  plugin.closeWatcher()
})

test('the marker is not rewritten once the host has seen it change', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  const {plugin, watched} = startBuild()
  const read = () => fs.readFileSync(watched[0], 'utf8')
  lookUp(at('x.md'))

  fs.writeFileSync(at('rc.json'), '2')
  await waitUntil(read)
  plugin.watchChange()
  const before = read()
  await sleep(1200)
  assert.equal(read(), before)
  plugin.closeWatcher()
})

test('the marker is not rewritten while the host waits for its `buildDelay`', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  const plugin = seek()
  let marker
  plugin.options({watch: {buildDelay: 30_000}})
  plugin.buildStart.call({
    addWatchFile: (file) => (marker = file),
    meta: {watchMode: true}
  })
  for (const name of ['x.md', 'y.md']) lookUp(at(name))

  fs.writeFileSync(at('rc.json'), '2')
  await waitUntil(() => fs.readFileSync(marker, 'utf8'))
  await sleep(600)
  assert.equal(fs.readFileSync(marker, 'utf8'), '1')
  plugin.closeWatcher()
})

test('the markers of a host that was killed are removed by the next, and those of a running one are not', async () => {
  const program = asProgram(async () => {
    const {startBuild} = await import('./test/support/vite.js')
    setInterval(() => {}, 1000)
    return startBuild().watched[0]
  })

  async function start() {
    const child = spawn(process.execPath, program, {cwd: checkout})
    const [line] = await once(child.stdout, 'data')
    return {child, marker: JSON.parse(line)}
  }

  const hosts = await Promise.all([start(), start()])
  const remaining = () => hosts.map(({marker}) => fs.existsSync(marker))

  try {
    hosts[0].child.kill('SIGINT')
    await once(hosts[0].child, 'exit')
    assert.deepEqual(remaining(), [true, true])
    startBuild().plugin.closeWatcher()
    assert.deepEqual(remaining(), [false, true])
  } finally {
    hosts[1].child.kill()
  }
})

test.run()
