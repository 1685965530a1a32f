// The loader for webpack and Turbopack, with the least of a host around it.
// `test/package/hosts.js` and `test/sites/` run the real hosts.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import {createRequire} from 'node:module'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import seekDocusaurus from 'vfile-seek/docusaurus'
import seekNext from 'vfile-seek/next'
import {createPluginFinder} from 'vfile-seek/plugin'
import seekWebpack from 'vfile-seek/webpack'
import {systemError} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {trackWatchers} from '../support/watchers.js'

const finder = createPluginFinder({names: 'rc.json', boundary: '.git'})
const cache = 'app/node_modules/.cache/vfile-seek'

function compilerWith(plugin) {
  const compiler = {hooks: {}, options: {module: {rules: []}}}

  for (const name of ['compile', 'done', 'failed']) {
    compiler.hooks[name] = {tap: (_, run) => (compiler[name] = run)}
  }

  plugin.apply(compiler)
  return compiler
}

const [rule] = compilerWith(seekWebpack()).options.module.rules
const {default: loader} = await import(pathToFileURL(rule.loader))

/** Run the loader. Returns what it declares, then and later. */
function load(at, page, options = {}) {
  const declared = {files: [], missing: [], warnings: []}
  const context = {
    addDependency: (path) => declared.files.push(at.names(path)),
    addMissingDependency: (path) => declared.missing.push(at.names(path)),
    callback: (...result) => assert.deepEqual(result, [null, 'text', 'map']),
    emitWarning: ({message}) => declared.warnings.push(message),
    getOptions: () => options,
    resourcePath: at(page),
    rootContext: at('app')
  }
  loader.call(context, 'text', 'map')
  return declared
}

function compileWithTurbopack(at, page = 'app/docs/x.md') {
  const declared = load(at, page, {turbopack: true})
  finder.findSync(at(page))
  return declared
}

const withMdx = {turbopack: {rules: {'*.mdx': {loaders: ['mdx-loader']}}}}

/** Call `seek` from the app's `next.config.cjs`, as `next build` or `next dev` does. */
function startNext(at, mode) {
  const file = at('app/next.config.cjs')
  fs.writeFileSync(file, 'module.exports = (run) => run()')
  process.env.NODE_ENV = mode
  createRequire(file)(file)(() => seekNext(withMdx))
}

test('each look-up of a page is declared to all the compilers that build it', () => {
  const at = tree({'.git/': '', 'rc.json': '1', 'a/x.md': ''})
  const {plugins} = seekDocusaurus().configureWebpack()
  const [client, server] = [seekWebpack(), plugins[0]].map(compilerWith)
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

  for (const config of [undefined, null, () => ({}), Promise.resolve({})]) {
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
  startNext(at, 'production')
  assert.equal(read(), before)
  fs.writeFileSync(at('rc.json'), '2')
  startNext(at, 'production')
  assert.notEqual(read(), before)
})

test('under `next dev`, that file follows those paths, and a restart leaves no watcher', () =>
  trackWatchers(async (open) => {
    const at = tree({'.git/': '', 'app/docs/x.md': '', [cache + '/half']: '{'})
    startNext(at, 'development')
    const [marker] = compileWithTurbopack(at).files
    const read = () => fs.readFileSync(at(marker), 'utf8')

    for (const value of ['1', '22']) {
      const before = read()
      fs.writeFileSync(at('rc.json'), value)
      await waitUntil(() => read() !== before)
    }

    startNext(at, 'production')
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
    startNext(at, 'production')
    startNext(at, 'development')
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

test('the app is the directory of a `next.config.mjs` too', async () => {
  const at = tree({'app/next.config.mjs': 'export default (run) => run()'})
  const config = await import(pathToFileURL(at('app/next.config.mjs')))
  process.env.NODE_ENV = 'development'
  config.default(() => seekNext(withMdx))
  assert.ok(fs.existsSync(at(cache)))
  startNext(at, 'production')
})

test('for Turbopack, a directory whose name starts like that of the app is outside', () => {
  const at = tree({'app/': '', 'app-docs/rc.json': '1', 'app-docs/x.md': ''})
  const {files} = compileWithTurbopack(at, 'app-docs/x.md')
  assert.match(files.join(), new RegExp(`^${cache}/\\w+\\.json$`))
})

test('in a worker of Turbopack, a page that is compiled again drops its old paths', () => {
  const at = tree({'app/rc.json': '1', 'app/docs/x.md': ''})
  assert.deepEqual(compileWithTurbopack(at).files, ['app/rc.json'])
  fs.writeFileSync(at('app/docs/rc.json'), '2')
  assert.deepEqual(compileWithTurbopack(at).files, ['app/docs/rc.json'])
})

test.run()
