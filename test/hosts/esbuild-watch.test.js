// The plugin under the real esbuild, with saves at exact moments and with paths that it must not read.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {dirname} from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import * as esbuild from 'esbuild'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {
  addDependency,
  createConfigFinder,
  findDownAll,
  findUp
} from 'vfile-seek'
import seek from 'vfile-seek/esbuild'
import seekPlugin, {createPluginFinder} from 'vfile-seek/plugin'
import {systemError} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {pipe, tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'

const finder = createPluginFinder({names: 'rc.json', boundary: '.git'})
const site = (more) => tree({'.git/': '', 'a.md': '', 'b.md': '', ...more})

/** `compile(file)` gives the text of a page. `a.md` imports `b.md`, so it is done first. */
function optionsFor(at, compile, onEnd = () => {}) {
  async function load({path}) {
    const file = new VFile({path})
    const imported = file.stem === 'a' ? "import './b.md'" : ''
    const text = `${file.stem}=${await compile(file)};`
    return {contents: `${imported}\nconsole.log('${text}')`, resolveDir: at()}
  }

  return {
    bundle: true,
    entryPoints: [at('a.md')],
    logLevel: 'silent',
    plugins: [
      seek({
        name: 'pages',
        setup: (build) => build.onLoad({filter: /\.md$/}, load)
      }),
      {name: 'results', setup: (build) => build.onEnd(onEnd)}
    ],
    write: false
  }
}

/** Run `work` with a list that gets the pages of each build. */
async function inWatchMode(at, compile, work) {
  const builds = []
  const context = await esbuild.context(
    optionsFor(at, compile, ({outputFiles: [{text}]}) => {
      builds.push(
        text
          .match(/\w=\w+;/g)
          .sort()
          .join('')
      )
    })
  )

  try {
    await context.watch()
    await work(builds)
  } finally {
    await context.dispose()
  }
}

function include(file, path) {
  addDependency(file, path)
  return fs.readFileSync(path, 'utf8')
}

const withEsbuild = testWith('esbuild')

withEsbuild('a config that is saved between two pages starts a rebuild', () => {
  const at = site({'rc.json': '1'})

  async function compile(file) {
    if (file.stem === 'b' && fs.readFileSync(at('rc.json'), 'utf8') === '1') {
      fs.writeFileSync(at('rc.json'), '2')
    }
    return (await finder.find(file)).data.config
  }

  return inWatchMode(at, compile, async (builds) => {
    await waitUntil(() => builds.length > 1)
    assert.deepEqual(builds, ['a=1;b=2;', 'a=2;b=2;'])
  })
})

withEsbuild(
  'an included file that is saved before its page is done starts a rebuild',
  () => {
    const at = site({words: 'old'})

    function compile(file) {
      if (file.stem === 'b') return 'none'
      const text = include(file, at('words'))
      if (text === 'old') fs.writeFileSync(at('words'), 'new')
      return text
    }

    return inWatchMode(at, compile, async (builds) => {
      await waitUntil(() => builds.length > 1)
      assert.deepEqual(builds, ['a=old;b=none;', 'a=new;b=none;'])
    })
  }
)

withEsbuild(
  'the rebuilds end if a plugin rewrites its dependency, or its finder is never invalidated',
  () => {
    const at = site({'rc.json': '1', cache: 'same'})
    const old = createConfigFinder({names: 'rc.json'})
    old.findSync(at())
    fs.writeFileSync(at('rc.json'), '2')

    function compile(file) {
      seekPlugin({old})({}, file)
      fs.writeFileSync(at('cache'), include(file, at('cache')))
      return file.data.old.value
    }

    return inWatchMode(at, compile, async (builds) => {
      await waitUntil(() => builds.length > 1)
      await sleep(2500)
      assert.deepEqual(builds, ['a=1;b=1;', 'a=1;b=1;'])
    })
  }
)

withEsbuild(
  'the rebuilds end if a plugin changes its dependency in every build',
  () => {
    const at = site({count: '0'})

    function compile(file) {
      if (file.stem === 'b') return 'none'
      const count = Number(include(file, at('count')))
      fs.writeFileSync(at('count'), String(count + 1))
      return count
    }

    return inWatchMode(at, compile, async (builds) => {
      await waitUntil(() => builds.length > 10, 60_000)
      await sleep(2500)
      assert.equal(builds.length, 11)
    })
  }
)

withEsbuild('saves during any number of builds are followed', () => {
  const at = site({count: '0'})

  /** Every other build is interrupted. */
  function compile(file) {
    if (file.stem === 'b') return 'none'
    const count = Number(include(file, at('count')))
    if (count % 2) fs.writeFileSync(at('count'), String(count + 1))
    return count
  }

  return inWatchMode(at, compile, async (builds) => {
    for (let count = 0; count < 24; count += 2) {
      await waitUntil(() => builds.at(-1) === `a=${count};b=none;`)
      fs.writeFileSync(at('count'), String(count + 1))
    }
  })
})

/** Set up the plugin for a host that is not esbuild. `load` returns the `watchFiles` of a page. */
function setUpWith(dependency, hooks) {
  const host = {
    onDispose: (run) => (host.dispose = run),
    onEnd: (run) => (host.end = run),
    onLoad: (_, run) =>
      (host.load = async (path) => (await run({path})).watchFiles),
    ...hooks
  }

  function load({path}) {
    addDependency(new VFile({path}), dependency)
    return {}
  }

  seek({name: 'pages', setup: (build) => build.onLoad({}, load)}).setup(host)
  return host
}

test('a host whose `onDispose` throws gets all paths, and no marker', async () => {
  const at = site({large: 'a'.repeat(100_000)})
  const host = setUpWith(at('large'), {onDispose: assert.fail})
  assert.deepEqual(await host.load(at('a.md')), [at('large')])
})

test('a large file is followed if another plugin reuses the result of its page', async () => {
  const at = site({large: 'a'.repeat(100_000)})
  const host = setUpWith(at('large'))
  const [marker] = await host.load(at('a.md'))
  host.end()
  host.end()

  fs.writeFileSync(at('large'), 'b')
  await waitUntil(() => fs.existsSync(marker))
  host.dispose()
  assert.equal(fs.existsSync(dirname(marker)), false)
})

test('a marker only exists from a change until the rebuild', async () => {
  const at = site({large: 'a'.repeat(100_000)})
  const host = setUpWith(at('large'))
  const [marker] = await host.load(at('a.md'))
  const exists = () => fs.existsSync(dirname(marker))
  host.end()
  assert.equal(exists(), false)

  fs.writeFileSync(at('large'), 'b'.repeat(100_000))
  await waitUntil(exists)
  assert.notDeepEqual(await host.load(at('a.md')), [marker])
  assert.equal(exists(), false)
  host.dispose()
})

withEsbuild(
  'a large file and a directory are followed, though esbuild is not given them',
  () => {
    const at = site({large: 'a'.repeat(100_000), 'directory/': ''})

    function compile(file) {
      if (file.stem === 'a') return include(file, at('large'))[0]
      addDependency(file, at('directory'))
      return fs.existsSync(at('directory'))
    }

    return inWatchMode(at, compile, async (builds) => {
      await waitUntil(() => builds.at(-1) === 'a=a;b=true;')
      fs.writeFileSync(at('large'), 'b'.repeat(100_000))
      await waitUntil(() => builds.at(-1) === 'a=b;b=true;')
      fs.rmdirSync(at('directory'))
      await waitUntil(() => builds.at(-1) === 'a=b;b=false;')
    })
  }
)

testWith('esbuild', 'pipes')(
  'a single build reads no pipe and no large file, and writes no marker',
  async () => {
    const at = site({large: 'a'.repeat(100_000), pipe, small: ''})
    const options = optionsFor(at, (file) => {
      for (const name of ['large', 'pipe', 'small']) {
        addDependency(file, at(name))
      }
    })
    const [{setup}] = options.plugins
    let watchFiles

    options.plugins[0].setup = (build) =>
      setup({
        ...build,
        onLoad: (filter, load) =>
          build.onLoad(filter, async (file) => {
            const result = await load(file)
            watchFiles = result.watchFiles
            return result
          })
      })

    await esbuild.build(options)
    const [small, marker, ...rest] = watchFiles
    assert.deepEqual([small, rest], [at('small'), []])
    assert.equal(fs.existsSync(dirname(marker)), false)
  }
)

withEsbuild(
  'without a temporary directory, it warns only if it needs the marker',
  async () => {
    const at = site({words: 'a'.repeat(100_000), 'directory/': ''})
    const {accessSync} = fs
    fs.accessSync = () => assert.fail(systemError('EROFS'))

    async function warningsWith(change) {
      function compile(file) {
        addDependency(file, at('directory'))
        change(include(file, at('words')))
      }

      const {warnings} = await esbuild.build(optionsFor(at, compile))
      return warnings.map(({text}) => text).join('\n')
    }

    try {
      assert.equal(await warningsWith(() => {}), '')
      assert.match(
        await warningsWith((text) =>
          fs.writeFileSync(at('words'), text + 'er')
        ),
        /^vfile-seek: .*EROFS.*$/
      )
    } finally {
      fs.accessSync = accessSync
    }
  }
)

test('many builds with a marker add one listener to the process', async () => {
  // esbuild disposes of the earlier builds in a timer.
  await sleep(50)
  const at = site({words: ''})
  const before = process.listenerCount('exit')
  const hosts = Array.from({length: 20}, () => setUpWith(at('words')))

  for (const host of hosts) await host.load(at('a.md'))
  fs.rmSync(at('words'))
  for (const host of hosts) host.end()
  assert.equal(process.listenerCount('exit'), before + 1)

  for (const host of hosts) host.dispose()
  assert.equal(process.listenerCount('exit'), before)
})

withEsbuild(
  'a page follows a directory that changes during a build, or after it',
  () => {
    const at = site({'notes/': ''})

    async function compile(file) {
      if (file.stem === 'a') {
        return (await findDownAll('.txt', {from: at('notes'), file})).length
      }

      if (!fs.existsSync(at('notes/a.txt'))) {
        fs.writeFileSync(at('notes/a.txt'), '')
        await sleep(600)
      }
      return Boolean(await findUp('assets', {from: file, boundary: '.git'}))
    }

    return inWatchMode(at, compile, async (builds) => {
      await waitUntil(() => builds.length > 1)
      fs.writeFileSync(at('notes/other'), '')
      await sleep(600)
      fs.writeFileSync(at('notes/b.txt'), '')
      await waitUntil(() => builds.length > 2)
      fs.mkdirSync(at('assets'))
      await waitUntil(() => builds.length > 3)
      assert.deepEqual(builds, [
        'a=0;b=false;',
        'a=1;b=false;',
        'a=2;b=false;',
        'a=2;b=true;'
      ])
    })
  }
)

withEsbuild(
  'a page does not follow the output that its search comes across',
  async () => {
    const at = site({'dist/old.js': ''})
    const compile = async (file) =>
      (await findDownAll('.js', {from: file, read: true})).length
    let builds = 0
    const context = await esbuild.context({
      ...optionsFor(at, compile, () => void builds++),
      absWorkingDir: at(),
      entryNames: '[hash]',
      outdir: 'dist',
      write: true
    })

    await context.watch()
    await waitUntil(() => builds > 0)
    fs.writeFileSync(at('dist/old.js'), 'edited')
    await sleep(1500)
    await context.dispose()
    assert.deepEqual([builds, fs.readdirSync(at('dist')).length], [1, 2])
  }
)

test.run()
