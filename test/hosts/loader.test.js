// The loader for webpack and Turbopack, with the least of a host around it.
// `test/package/hosts.js` and `test/sites/` run the real hosts.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import {VFile} from 'vfile'
import seekDocusaurus from 'vfile-seek/docusaurus'
import seekNext from 'vfile-seek/next'
import {addDependency, createPluginFinder} from 'vfile-seek/plugin'
import seekWebpack from 'vfile-seek/webpack'
import {systemError} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {trackWatchers, withoutEvents} from '../support/watchers.js'
import {compilerWith} from '../support/webpack.js'

const finder = createPluginFinder({names: 'rc.json', boundary: '.git'})
const cache = 'app/node_modules/.cache/vfile-seek'

const [rule] = compilerWith(seekWebpack()).options.module.rules
const {default: loader} = await import(pathToFileURL(rule.loader))

const contexts = []

/** Run the loader. Returns what it declares, then and later. */
function load(at, page, options = {}, more = {}) {
  const declared = {files: [], missing: [], warnings: []}
  const context = {
    addDependency: (path) => declared.files.push(at.names(path)),
    addMissingDependency: (path) => declared.missing.push(at.names(path)),
    callback: (...result) => assert.deepEqual(result, [null, 'text', 'map']),
    emitWarning: ({message}) => declared.warnings.push(message),
    getOptions: () => options,
    resourcePath: at(page),
    rootContext: at('app'),
    ...more
  }
  // A host keeps the context for as long as it compiles the page.
  contexts.push(context)
  loader.call(context, 'text', 'map')
  return declared
}

function compileWithTurbopack(at, page = 'app/docs/x.md') {
  const declared = load(at, page, {turbopack: true})
  finder.findSync(new VFile({path: at(page)}))
  return declared
}

const withMdx = {turbopack: {rules: {'*.mdx': {loaders: ['mdx-loader']}}}}

/** Call `seek` as `next build` or `next dev` does, from outside the app. */
function startNext(mode, more) {
  process.env.NODE_ENV = mode
  seekNext({...withMdx, ...more})
}

test('each look-up of a page is declared to all the compilers that build it', () => {
  const at = tree({'.git/': '', 'rc.json': '1', 'a/x.md': ''})
  const {plugins} = seekDocusaurus().configureWebpack()
  const [client, server] = [seekWebpack(), plugins[0]].map((each) =>
    compilerWith(each)
  )
  client.compile()
  server.compile()

  const first = load(at, 'a/x.md')
  finder.findSync(at('a/x.md'))
  finder.findSync(at('other.md'))
  client.done()
  client.failed()

  const expected = {files: ['rc.json'], missing: ['a/rc.json'], warnings: []}
  assert.deepEqual([first, load(at, 'a/x.md')], [expected, expected])
  server.failed()
  server.done()
  assert.equal(hasSubscribers('vfile-seek:lookup'), false)
})

test('`test` chooses the pages', () => {
  const {rules} = compilerWith(seekWebpack({test: /\.txt$/})).options.module
  assert.deepEqual([rule.test, rules[0].test], [/\.mdx?$/, /\.txt$/])
})

test('for Next.js, it joins the rules for MDX, and keeps the rest of the config', () => {
  process.env.NODE_ENV = 'production'
  const ours = {loader: rule.loader, options: {turbopack: true}}
  const mdx = {loader: '@next/mdx/mdx-js-loader'}
  const {turbopack, webpack, ...rest} = seekNext({
    basePath: '/a',
    turbopack: {
      root: '/',
      rules: {a: [{loaders: [mdx]}, {}], b: {loaders: ['b']}}
    },
    webpack: (config, context) => [config.plugins.length, context]
  })

  assert.deepEqual(rest, {basePath: '/a'})
  assert.deepEqual(turbopack, {
    root: '/',
    rules: {a: [{loaders: [mdx, ours]}, {}], b: {loaders: ['b']}}
  })
  assert.deepEqual(webpack({plugins: []}, 'context'), [1, 'context'])
  assert.equal(seekNext({}).webpack({plugins: []}).plugins.length, 1)

  for (const config of [undefined, null, 'a']) {
    assert.throws(() => seekNext(config), {
      name: 'TypeError',
      message: /`config`/
    })
  }
})

test('for Turbopack, a file in the app stands for the paths above it', async () => {
  const at = tree({'.git/': '', 'app/docs/x.md': '', 'app/near/rc.json': '1'})
  assert.deepEqual(compileWithTurbopack(at, 'app/near/x.md').files, [
    'app/near/rc.json'
  ])

  const {files, missing} = compileWithTurbopack(at)
  assert.deepEqual(missing, ['app/docs/rc.json', 'app/rc.json'])
  assert.match(files.join(), new RegExp(`^${cache}/\\w+\\.json$`))

  // Turbopack compares the content.
  const read = () => fs.readFileSync(at(files[0]), 'utf8')
  const before = read()
  startNext('production')
  assert.equal(read(), before)
  fs.writeFileSync(at('rc.json'), '2')
  startNext('production')
  assert.notEqual(read(), before)
})

test('under `next dev`, that file follows those paths, and a restart leaves no watcher', () =>
  trackWatchers(async (open) => {
    const at = tree({'.git/': '', 'app/docs/x.md': '', [cache + '/half']: '{'})
    startNext('development')
    const [marker] = compileWithTurbopack(at).files
    const read = () => fs.readFileSync(at(marker), 'utf8')

    for (const value of ['1', '22']) {
      const before = read()
      fs.writeFileSync(at('rc.json'), value)
      await waitUntil(() => read() !== before)
    }

    startNext('production')
    assert.equal(open.size, 0)
  }))

testWith('links')('for Turbopack, a symlink counts as outside the app', () => {
  const at = tree({'app/rc.json': {link: '../base.json'}, 'base.json': '1'})
  const {files} = compileWithTurbopack(at, 'app/x.md')
  assert.match(files.join(), new RegExp(`^${cache}/\\w+\\.json$`))
})

test('a `node_modules` that cannot be written to gives one warning', async () => {
  const at = tree({'.git/': '', 'app/docs/x.md': ''})
  compileWithTurbopack(at)
  fs.writeFileSync(at('rc.json'), '1')

  const real = {mkdirSync: fs.mkdirSync, warn: console.warn}
  const printed = []
  fs.mkdirSync = () => assert.fail(systemError('EROFS'))
  console.warn = (text) => printed.push(text)

  try {
    const emitted = [1, 2].flatMap(() => compileWithTurbopack(at).warnings)
    startNext('production')
    startNext('development')
    const warning = /^vfile-seek: pages may not follow .*: EROFS/
    assert.deepEqual(
      [...emitted, ...printed].map((text) => warning.test(text)),
      [true, true, true]
    )
  } finally {
    fs.mkdirSync = real.mkdirSync
    console.warn = real.warn
  }
})

test('for Turbopack, a directory whose name starts like that of the app is outside', () => {
  const at = tree({'app/': '', 'app-docs/rc.json': '1', 'app-docs/x.md': ''})
  const {files} = compileWithTurbopack(at, 'app-docs/x.md')
  assert.match(files.join(), new RegExp(`^${cache}/\\w+\\.json$`))
})

test('for Turbopack, that file stands for a missing path in the app too', () => {
  const at = tree({'app/rc.json': '1', 'app/docs/x.md': ''})
  const [config, marker] = compileWithTurbopack(at).files
  const before = fs.readFileSync(at(marker), 'utf8')
  assert.equal(config, 'app/rc.json')

  fs.writeFileSync(at('app/docs/rc.json'), '2')
  startNext('production')
  assert.notEqual(fs.readFileSync(at(marker), 'utf8'), before)
  assert.deepEqual(compileWithTurbopack(at).files, ['app/docs/rc.json'])
})

test('that file is rewritten for another inode or `ctime`, and not if nothing changed', () => {
  const at = tree({'rc.json': '1', 'app/docs/x.md': ''})
  const marker = at(compileWithTurbopack(at).files[0])
  const {lstatSync} = fs

  function isRewritten(change) {
    fs.utimesSync(marker, 0, 0)
    fs.lstatSync = (path, ...rest) => {
      const stats = lstatSync(path, ...rest)
      return path === at('rc.json') ? Object.assign(stats, change) : stats
    }

    try {
      startNext('production')
      compileWithTurbopack(at)
      return fs.statSync(marker).mtimeMs > 0
    } finally {
      fs.lstatSync = lstatSync
    }
  }

  const changes = [{}, {ino: 1}, {ino: 1, ctimeMs: 1}, {ino: 1, ctimeMs: 1}]
  assert.deepEqual(changes.map(isRewritten), [false, true, true, false])
})

test('that file is rewritten after an edit during the look-up', () => {
  const at = tree({'app/rc.json': '1', 'app/x.md': ''})
  const {files} = load(at, 'app/x.md', {turbopack: true})
  const transform = () => fs.writeFileSync(at('app/rc.json'), '2')
  createPluginFinder({names: 'rc.json', transform}).findSync(at('app/x.md'))

  const before = fs.readFileSync(at(files[1]), 'utf8')
  startNext('production')
  assert.notEqual(fs.readFileSync(at(files[1]), 'utf8'), before)
})

for (const [title, delayMs, more] of [
  ['`fs.watch` starts late', 50],
  [
    'it polls on a disk without events',
    Infinity,
    {watchOptions: {pollIntervalMs: 10}}
  ]
]) {
  test(`under \`next dev\`, that file follows when ${title}`, () =>
    withoutEvents(delayMs, async () => {
      const at = tree({'.git/': '', 'app/docs/x.md': ''})
      startNext('development', more)
      const read = () => fs.readFileSync(at(marker), 'utf8')
      const [marker] = compileWithTurbopack(at).files

      for (const value of ['1', '22']) {
        const before = read()
        fs.writeFileSync(at('rc.json'), value)
        await waitUntil(() => read() !== before)
      }

      startNext('production')
    }))
}

test('for Next.js, a config may be a function or a promise', async () => {
  const loaders = ({turbopack}) => turbopack.rules['*.mdx'].loaders.length
  process.env.NODE_ENV = 'production'
  assert.equal(loaders(await seekNext(Promise.resolve(withMdx))), 2)
  assert.equal(loaders(await seekNext(async (given) => given)(withMdx)), 2)
})

test('under Turbopack, a config without a rule for MDX gets one warning', () => {
  const {warn} = console
  const printed = []
  console.warn = (text) => printed.push(text)
  process.env.TURBOPACK = '1'
  seekNext({})
  seekNext({})
  delete process.env.TURBOPACK
  console.warn = warn
  assert.match(
    printed.join('\n'),
    /^vfile-seek: .*`seek\(withMdx\(config\)\)`$/
  )
})

test('a worker serves two compilers that build one page at once', () => {
  const at = tree({'rc.json': '1', 'x.md': ''})
  const both = [load(at, 'x.md'), load(at, 'x.md')]
  finder.findSync(at('x.md'))
  assert.deepEqual(
    both.map(({files}) => files),
    [['rc.json'], ['rc.json']]
  )
})

test('beside a `parallel` loader of Rspack, it runs in the worker too', () => {
  const given = [{oneOf: [{use: ['a', {loader: 'b', parallel: true}]}]}]
  const {rules} = compilerWith(seekWebpack(), given).options.module
  assert.deepEqual(
    rules.map(({use}) => use?.[0].parallel),
    [undefined, true, undefined]
  )
})

test('Fumadocs is told of the paths that its host may be told of', () => {
  const at = tree({'rc.json': '1', 'app/x.md': ''})

  for (const [options, expected] of [
    [{}, /^rc\.json,app\/rc\.json$/],
    [{turbopack: true}, /^app\/node_modules[^,]*$/]
  ]) {
    const told = []
    const page = `app/${Object.keys(options)}.md`
    load(at, page, options)
    const data = {
      _compiler: {addDependency: (path) => told.push(at.names(path))}
    }
    finder.findSync(new VFile({data, path: at(page)}))
    assert.match(told.join(), expected)
  }
})

test('under `next dev`, an event without a name finds a new marker', () =>
  trackWatchers(async (open) => {
    const at = tree({'.git/': '', 'app/docs/x.md': ''})
    startNext('development')
    await sleep(50)
    const marker = at(compileWithTurbopack(at).files[0])
    const before = fs.readFileSync(marker, 'utf8')
    fs.writeFileSync(at('rc.json'), '1')
    for (const watcher of new Set(open)) watcher.emit('change', 'rename', null)
    assert.notEqual(fs.readFileSync(marker, 'utf8'), before)
    startNext('production')
  }))

test('an app that is gone, or whose note is half written, is passed over', () => {
  const notes = new URL(
    '../../node_modules/.cache/vfile-seek/apps/',
    import.meta.url
  )
  const at = tree({'.git/': '', 'app/docs/x.md': ''})
  compileWithTurbopack(at)
  fs.rmSync(at('app'), {recursive: true})
  fs.writeFileSync(new URL('half', notes), '')

  startNext('production')
  const apps = fs
    .readdirSync(notes)
    .map((name) => fs.readFileSync(new URL(name, notes), 'utf8'))
  assert.deepEqual([apps.includes(at('app')), apps.includes('')], [false, true])

  fs.rmSync(notes, {recursive: true})
  startNext('production')
  assert.equal(fs.existsSync(at('app')), false)
})

for (const [title, count, disturb] of [
  [
    'their watchers fail',
    1,
    (open) => {
      for (const each of new Set(open)) {
        each.emit('error', systemError('EMFILE'))
      }
    }
  ],
  [
    'their directory is deleted',
    0,
    (_, at) => fs.rmSync(at(cache), {recursive: true})
  ]
]) {
  test(`under \`next dev\`, new markers follow after ${title}`, () =>
    trackWatchers(async (open) => {
      const at = tree({'.git/': '', 'app/docs/x.md': '', 'app/y.md': ''})
      const {warn} = console
      const printed = []
      console.warn = (text) => printed.push(text)

      try {
        compileWithTurbopack(at, 'app/y.md')
        startNext('development')
        await sleep(300)
        disturb(open, at)
        await sleep(50)
        const marker = at(compileWithTurbopack(at).files[0])
        const before = fs.readFileSync(marker, 'utf8')
        fs.writeFileSync(at('app/docs/rc.json'), '1')
        await waitUntil(() => fs.readFileSync(marker, 'utf8') !== before)
        assert.equal(printed.length, count)
      } finally {
        console.warn = warn
        startNext('production')
      }
    }))
}

testWith('links')(
  'for Turbopack, nothing below a symlinked directory in the app is declared',
  () => {
    const at = tree({
      'app/x.md': '',
      'app/shared': {link: '../outside'},
      'outside/words': 'a'
    })
    const declared = load(at, 'app/x.md', {turbopack: true})
    const page = new VFile({path: at('app/x.md')})
    for (const name of ['words', 'new']) {
      addDependency(page, at('app/shared/' + name))
    }

    assert.deepEqual(declared.missing, [])
    assert.deepEqual(
      declared.files.map((file) => file.startsWith(cache)),
      [true, true]
    )

    const read = () => fs.readFileSync(at(declared.files[0]), 'utf8')
    const before = read()
    fs.writeFileSync(at('outside/words'), 'bb')
    startNext('production')
    assert.notEqual(read(), before)
  }
)

testWith('a file system that ignores case')(
  'for Turbopack, a marker stands for a name in another letter case',
  () => {
    const at = tree({'app/x.md': '', 'app/words': 'a'})
    const {files} = load(at, 'app/x.md', {turbopack: true})
    addDependency(new VFile({path: at('app/x.md')}), at('app/WORDS'))
    assert.match(files.join(), new RegExp(`^${cache}/\\w+\\.json$`))
  }
)

/** Run the loader with the `this.fs` of Next.js 16. Returns the reads that it starts, then and later. */
function loadWithTurbopackFs(at, page) {
  const reads = []
  const readFile = (path, _, done) => reads.push({path, done})
  load(at, page, {turbopack: true}, {fs: {readFile}})
  return reads
}

test('a save before Turbopack has read the dependencies writes a file that it has read', () => {
  const at = tree({'app/rc.json': '1', 'app/x.md': '', 'app/y.md': ''})

  /** Returns the text of the retry marker. */
  function compile(save) {
    const reads = loadWithTurbopackFs(at, 'app/x.md')
    finder.findSync(at('app/x.md'))
    const [retry, ...files] = reads.map(({path}) => path)
    assert.deepEqual(files, [at('app/rc.json')])

    reads.shift().done()
    save()
    reads.shift().done()
    return fs.existsSync(retry) && fs.readFileSync(retry, 'utf8')
  }

  const saving = (text) => () => fs.writeFileSync(at('app/rc.json'), text)
  assert.equal(
    compile(() => {}),
    false
  )
  const first = compile(saving('2'))
  assert.ok(first)
  assert.equal(
    compile(() => {}),
    first
  )
  assert.notEqual(compile(saving('3')), first)

  // It stays for as long as its page does.
  const list = () => fs.readdirSync(at(cache + '/pages'))
  compileWithTurbopack(at, 'app/gone/y.md')
  startNext('production')
  assert.equal(list().length, 1)
  fs.rmSync(at('app/x.md'))
  startNext('production')
  assert.deepEqual(list(), [])
})

test('the retries under Turbopack end if a plugin deletes its dependency in every run', () => {
  const at = tree({'app/rc.json': '1', 'app/x.md': ''})
  const retries = new Set()

  for (let run = 0; run < 15; run++) {
    const reads = loadWithTurbopackFs(at, 'app/x.md')

    const scratch = at('app/scratch-' + run)
    fs.writeFileSync(scratch, '')
    addDependency(new VFile({path: at('app/x.md')}), scratch)
    fs.rmSync(scratch)
    const [{path: retry}] = reads
    for (const {done} of reads.splice(0)) done()

    // A later look-up of the same run, which is current.
    finder.findSync(at('app/x.md'))
    for (const {done} of reads) done()
    retries.add(fs.readFileSync(retry, 'utf8'))
  }

  assert.equal(retries.size, 10)
})

testWith('links')(
  'Turbopack is not made to read a marker behind a symlink that leaves the app',
  () => {
    for (const [link, count] of [
      ['../inside', 3],
      ['../../outside', 1],
      ['../../missing', 1]
    ]) {
      const at = tree({
        'app/docs/x.md': '',
        'app/inside/': '',
        'app/node_modules/.cache': {link},
        'app/rc.json': '1',
        'outside/': ''
      })
      const reads = loadWithTurbopackFs(at, 'app/docs/x.md')
      finder.findSync(at('app/docs/x.md'))
      assert.ok(reads.some((read) => read.path === at('app/rc.json')))
      assert.equal(reads.length, count, link)
    }
  }
)

test('the markers that no page uses are removed at the next start', () => {
  const at = tree({
    '.git/': '',
    'app/a/x.md': '',
    'app/a/y.md': '',
    'app/b/x.md': '',
    'app/c/x.md': ''
  })
  const markerOf = (page) => compileWithTurbopack(at, page).files.at(-1)
  const [a, , b, c] = ['a/x', 'a/y', 'b/x', 'c/x'].map((name) =>
    markerOf(`app/${name}.md`)
  )

  function remainingAfterStart(mode) {
    startNext(mode)
    const names = fs.readdirSync(at(cache)).filter((name) => name !== 'pages')
    return new Set(names.map((name) => `${cache}/${name}`))
  }

  assert.deepEqual(remainingAfterStart('production'), new Set([a, b, c]))

  for (const name of ['a/x', 'b/x']) fs.rmSync(at(`app/${name}.md`))
  fs.writeFileSync(at(cache + '/pages/half.json'), '{')
  assert.deepEqual(remainingAfterStart('development'), new Set([a, c]))

  // With a nearer config, one page needs another marker and one needs none.
  for (const name of ['rc.json', 'c/rc.json']) {
    fs.writeFileSync(at('app/' + name), '1')
  }
  const nearer = markerOf('app/a/y.md')
  markerOf('app/c/x.md')
  assert.deepEqual(remainingAfterStart('production'), new Set([nearer]))
  assert.equal(fs.readdirSync(at(cache + '/pages')).length, 1)
})

test('for Next.js, it joins a list of loaders without changing their order', () => {
  const ours = {loader: rule.loader, options: {turbopack: true}}
  const mdx = '@mdx-js/loader'
  const other = {as: '*.js', loaders: ['other']}
  const {argv} = process

  function rulesIn(version, rules) {
    const at = tree({
      'node_modules/next/package.json': JSON.stringify({version}),
      'node_modules/next/bin/next': ''
    })
    process.argv = [argv[0], at('node_modules/next/bin/next')]
    process.env.NODE_ENV = 'production'

    try {
      return seekNext({turbopack: {rules}}).turbopack.rules
    } finally {
      process.argv = argv
    }
  }

  assert.deepEqual(
    rulesIn('15.5.0', {
      '*.md': [mdx, 'a'],
      '*.mdx': {browser: false, default: {loaders: [mdx]}},
      '*.svg': ['svg']
    }),
    {
      '*.md': [mdx, 'a', ours],
      '*.mdx': {browser: false, default: {loaders: [mdx, ours]}},
      '*.svg': ['svg']
    }
  )
  assert.deepEqual(
    rulesIn('16.0.0', {'*.md': ['a', mdx], '*.txt': [{loader: mdx}, other]}),
    {
      '*.md': ['a', {loaders: [mdx, ours]}],
      '*.txt': [{loaders: [{loader: mdx}, ours]}, other]
    }
  )
})

test.run()
