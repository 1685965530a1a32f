// The integrations of `docs/hosts.md` under the real Vite, Rollup, webpack, Rspack and esbuild.

import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {hasSubscribers} from 'node:diagnostics_channel'
import {once} from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {fileURLToPath, pathToFileURL} from 'node:url'
import {promisify} from 'node:util'
import {rspack} from '@rspack/core'
import * as esbuild from 'esbuild'
import * as rollup from 'rollup'
import {test as anyTest} from 'uvu'
import * as vite from 'vite'
import * as vite5 from 'vite-5'
import webpack from 'webpack'
import {checkout, output, run} from '../support/process.js'
import {
  assertLosesNoSave,
  assertLosesNoSaveBetweenRuns,
  slowPageIds,
  toSlowPagePath,
  withSlowPlugin
} from '../support/random-saves.js'
import {
  createSite,
  examples,
  ids,
  installPackage,
  pack,
  pluginFiles,
  until,
  withoutSeek,
  write
} from '../support/site.js'
import {tree} from '../support/tree.js'
import {withoutEvents} from '../support/watchers.js'

/** `node test/package/hosts.js <pattern>` runs the tests whose titles match. */
function test(title, work) {
  if (new RegExp(process.argv[2] ?? '').test(title)) anyTest(title, work)
}

const installedHere = (name) =>
  fileURLToPath(new URL('node_modules/' + name, import.meta.url))
const runtime =
  'export const Fragment = 1, jsx = console.log, jsxs = jsx, jsxDEV = jsx'

const configs = {
  'vite.config.js': examples['vite.config.js'],
  'webpack.config.js': examples['webpack.config.js'],
  'esbuild.config.js': examples['esbuild.config.js']
}

function linkHosts(at) {
  for (const name of [
    '@mdx-js',
    '@rspack',
    'rollup',
    'thread-loader',
    'vitest',
    'vite',
    'webpack',
    'esbuild'
  ]) {
    fs.symlinkSync(installedHere(name), at('node_modules/' + name))
  }

  write(at('node_modules/react'), {
    'package.json': '{}',
    'jsx-runtime.js': runtime,
    'jsx-dev-runtime.js': runtime
  })
  return at
}

const withNpm = tree({'package.json': '{"type": "module"}'})
installPackage(withNpm())
linkHosts(withNpm)
let count = 0

/** Write a site that imports some pages. Returns the root of its repository. */
function repository(pages, edit, project) {
  const root = project('repository-' + count++)
  const entry = pages.map((page, n) => `import p${n} from './${page}'\np${n}()`)
  write(root, {'.git/HEAD': '', 'site/index.js': entry.join('\n')})

  for (const [name, text] of Object.entries(configs)) {
    write(root, {['site/' + name]: edit(text)})
  }

  return root
}

const pages = ids.map((id) => `pages/${id}.mdx`)
const slowPages = slowPageIds.map(toSlowPagePath)
const site = (edit = String, project = withNpm) =>
  createSite(repository(pages, edit, project))
const slowSite = () =>
  path.join(repository(slowPages, withSlowPlugin, withNpm), 'site')

const configOf = async (directory, name) =>
  (await import(pathToFileURL(path.join(directory, name + '.config.js'))))
    .default
const bundleOf = (directory) =>
  fs.readFileSync(path.join(directory, 'dist/main.js'), 'utf8')

/** Follow the events of a watcher of Rollup or Vite. */
function fromEvents(watcher, directory) {
  let text = ''
  let builds = 0

  watcher.on('event', ({code, error, result}) => {
    if (code === 'BUNDLE_START') builds++
    if (code === 'ERROR') text = error.message
    if (code === 'BUNDLE_END') text = bundleOf(directory)
    result?.close()
  })

  return {builds: () => builds, read: () => text, close: () => watcher.close()}
}

async function webpackConfig(directory) {
  const config = await configOf(directory, 'webpack')
  return {
    ...config,
    context: directory,
    devtool: false,
    entry: './index.js',
    mode: 'development',
    output: {path: path.join(directory, 'dist')}
  }
}

const fromStats = (stats, directory) =>
  stats.toJson({all: false, errors: true}).errors[0]?.message ??
  bundleOf(directory)

const watchWith =
  (bundler, toConfig = webpackConfig) =>
  async (directory) => {
    let text = ''
    let builds = 0
    const watching = bundler(await toConfig(directory)).watch(
      {},
      (error, stats) => {
        builds++
        text = error ?? fromStats(stats, directory)
      }
    )
    return {
      builds: () => builds,
      read: () => text,
      close: () => promisify(watching.close).call(watching)
    }
  }

const buildWith = (bundler, toCache, more) => async (directory) => {
  const cache = toCache(path.join(directory, 'node_modules/.cache'))
  const compiler = bundler({
    ...(await webpackConfig(directory)),
    cache,
    ...more
  })
  const stats = await promisify(compiler.run).call(compiler)
  await promisify(compiler.close).call(compiler)
  return fromStats(stats, directory)
}

async function rollupOptions(directory) {
  return {
    ...(await configOf(directory, 'vite')),
    external: /^react/,
    input: path.join(directory, 'index.js'),
    output: {file: path.join(directory, 'dist/main.js')}
  }
}

const serveWith =
  ({createServer}, watch) =>
  async (root) => {
    const server = await createServer({
      logLevel: 'silent',
      optimizeDeps: {noDiscovery: true},
      root,
      server: {host: '127.0.0.1', port: 0, watch}
    })
    await server.listen()
    await server.restart()

    const hot = server.environments?.client.hot ?? server.ws
    const send = hot.send.bind(hot)
    const transform = (name) =>
      server.transformRequest('/' + name).then(({code}) => code, String)
    let builds = 0
    let text

    // Like a browser, ask again only after an update.
    hot.send = (message) => {
      if (message.type === 'update' || message.type === 'full-reload') {
        builds++
        text = undefined
      }
      send(message)
    }

    async function load() {
      await transform('index.js')
      const entry = fs.readFileSync(path.join(root, 'index.js'), 'utf8')
      const imported = entry.match(/(?<='\.\/).*(?=')/g)
      return (await Promise.all(imported.map(transform))).join()
    }

    return {
      builds: () => builds,
      read: () => (text ??= load()),
      close: () => server.close()
    }
  }

const buildWithVite = (host, watch) => async (root) => {
  const lib = {entry: 'index.js', fileName: () => 'main.js', formats: ['es']}
  const build = {lib, minify: false, watch: {...watch}}
  return fromEvents(await host.build({build, logLevel: 'silent', root}), root)
}

/** By host: start it in watch mode. `builds` counts its rebuilds, or what it tells the browser. */
const watchers = {
  'the dev server of Vite': serveWith(vite),
  'vite build --watch': buildWithVite(vite, {}),
  Rollup: async (directory) =>
    fromEvents(rollup.watch(await rollupOptions(directory)), directory),
  webpack: watchWith(webpack),
  Rspack: watchWith(rspack),
  async esbuild(directory) {
    const {plugins} = await configOf(directory, 'esbuild')
    let text = ''
    let builds = 0
    const setup = (build) =>
      build.onEnd(({errors, outputFiles}) => {
        builds++
        text = errors[0]?.text ?? outputFiles[0].text
      })
    const context = await esbuild.context({
      absWorkingDir: directory,
      bundle: true,
      entryPoints: ['index.js'],
      logLevel: 'silent',
      plugins: [...plugins, {name: 'read', setup}],
      write: false
    })
    await context.watch()
    return {
      builds: () => builds,
      read: () => text,
      close: () => context.dispose()
    }
  }
}

const rollupCaches = new Map()
const toWebpackCache = (cacheDirectory) => ({
  type: 'filesystem',
  cacheDirectory
})

/** By host: build once, with its cache. */
const builders = {
  async Rollup(directory) {
    const options = await rollupOptions(directory)

    try {
      const bundle = await rollup.rollup({
        ...options,
        cache: rollupCaches.get(directory)
      })
      rollupCaches.set(directory, bundle.cache)
      return (await bundle.generate({})).output[0].code
    } catch (error) {
      return error.message
    }
  },
  webpack: buildWith(webpack, toWebpackCache),
  // It compares hashes there, and concatenates modules.
  'webpack in production': buildWith(webpack, toWebpackCache, {
    mode: 'production'
  }),
  Rspack: buildWith(rspack, (directory) => ({
    type: 'persistent',
    storage: {type: 'filesystem', directory}
  }))
}

const temporary = () =>
  fs
    .readdirSync(os.tmpdir())
    .filter((name) =>
      fs.existsSync(path.join(os.tmpdir(), name, 'config-changes'))
    )

for (const [name, start] of Object.entries(watchers)) {
  test(`${name} follows each change, and no other`, async () => {
    const before = temporary()

    await site().assertFollowsWhileRunning(async (directory) => {
      const host = await start(directory)

      async function check() {
        // webpack builds once more if a file was written just before a build.
        await sleep(2500)
        const builds = host.builds()
        write(directory, {
          'notes.txt': '',
          '../notes.txt': '',
          '../.abovenewdir/a': '',
          '../.aboveedit/a': '',
          'insidedowndeep/old.txt': 'An edit of a file that is only listed.',
          'insidedowndeep/.old.txt.swp': '',
          '../abovedowndeep/.hidden/a.txt': ''
        })
        await sleep(1000)
        assert.equal(host.builds(), builds)
      }

      return {...host, check}
    })

    assert.equal(hasSubscribers('vfile-seek:lookup'), false)
    assert.deepEqual(temporary(), before)
  })

  test(`${name} loses no save while pages compile`, () =>
    assertLosesNoSave(slowSite(), start))

  test(`${name} goes stale without \`seek\``, () =>
    site(withoutSeek).assertStaleWhileRunning(start))
}

for (const [name, build] of Object.entries(builders)) {
  test(`a second build by ${name} follows each change`, () =>
    site().assertFollowsBetweenRuns(build))

  test(`a second build by ${name} loses no save during the first`, () =>
    assertLosesNoSaveBetweenRuns(slowSite(), build))

  test(`a second build by ${name} is stale without \`seek\``, () =>
    site(withoutSeek).assertStaleBetweenRuns(build))
}

for (const [name, start] of Object.entries({
  'the dev server of Vite 5': serveWith(vite5),
  'a build by Vite with `watch.include`': buildWithVite(vite, {
    include: 'pages/**'
  }),
  'a build by Vite 5 with `watch.include`': buildWithVite(vite5, {
    include: 'pages/**'
  })
})) {
  test(`${name} follows each change`, () =>
    site().assertFollowsWhileRunning(start))
}

test('Vite with `usePolling` follows each change on a disk that sends no events', () =>
  withoutEvents(Infinity, () =>
    site().assertFollowsWhileRunning(serveWith(vite, {usePolling: true}))
  ))

test('Vite follows each change when `fs.watch` starts late', () =>
  withoutEvents(50, () => site().assertFollowsWhileRunning(serveWith(vite))))

test('Vite warns of `bundledDev` once, and of no deprecation', async () => {
  async function warningsWith(config, work) {
    const warnings = []
    const customLogger = {
      ...vite.createLogger('silent'),
      warn: (text) => warnings.push(text)
    }
    customLogger.warnOnce = customLogger.warn
    const root = site().directory
    const server = await vite.createServer({...config, customLogger, root})
    await work?.(server, root)
    await server.close()
    return warnings
  }

  assert.match(
    (await warningsWith({experimental: {bundledDev: true}})).join('\n'),
    /^vfile-seek: .*bundledDev.*$/
  )

  const warnings = await warningsWith(
    {future: 'warn'},
    async (server, root) => {
      server.watcher.emit('change', path.join(root, 'index.js'))
      await sleep(300)
    }
  )
  assert.deepEqual(warnings, [])
})

test('Rollup warns once of a `watch.include` that it reads before any plugin', async () => {
  for (const [more, count] of [
    [[], 1],
    [[/config-changes/], 0]
  ]) {
    const {directory} = site()
    const warnings = []
    const options = {
      ...(await rollupOptions(directory)),
      onwarn: ({message}) => warnings.push(message),
      watch: {include: ['pages/**', ...more]}
    }
    const host = fromEvents(rollup.watch(options), directory)
    await until(host.read, 'aboveedit=old;')

    if (count === 0) {
      write(directory, {'../aboveedit.yml': 'text: new'})
      await until(host.read, 'aboveedit=new;')
    }

    await host.close()
    assert.equal(
      warnings.filter((text) => text.includes('watch.include')).length,
      count
    )
  }
})

function vitestSite(edit) {
  const created = site(edit)
  write(created.directory, {
    'a.test.js': "import './index.js'\ntest('a', () => {})"
  })
  return created
}

function runVitest(cwd) {
  const flags = [
    'run',
    '--globals',
    '--experimental.fsModuleCache',
    '--disableConsoleIntercept'
  ]
  const {stderr, stdout} = run(
    process.execPath,
    [installedHere('vitest/vitest.mjs'), ...flags],
    {cwd}
  )
  return stdout + stderr
}

test('Vitest follows each change with its module cache', () =>
  vitestSite().assertFollowsBetweenRuns(runVitest))

test('Vitest is stale without `seek`', () =>
  vitestSite(withoutSeek).assertStaleBetweenRuns(runVitest))

test('`vite build --watch` removes the temporary directory of a run that Ctrl-C ended', async () => {
  const {directory} = site()
  const TMPDIR = tree()()
  const script = installedHere('vite/bin/vite.js')
  const markers = () =>
    fs.readdirSync(TMPDIR).filter((name) => name.startsWith('vfile-seek-'))

  for (const _ of [1, 2, 3]) {
    const child = spawn(
      process.execPath,
      [script, 'build', '--watch', '--ssr', 'index.js'],
      {
        cwd: directory,
        env: {...process.env, TMPDIR}
      }
    )
    let printed = ''
    child.stdout.on('data', (chunk) => (printed += chunk))

    try {
      await until(() => printed, 'built in')
      assert.equal(markers().length, 1)
    } finally {
      child.kill('SIGINT')
      await once(child, 'exit')
    }
  }
})

/** A loader in a worker gets its options as JSON, so this one has the plugin in it. */
const workerLoader = `
  const loaded = Promise.all([import('@mdx-js/mdx'), import('remark-footer')])
  module.exports = async function (value) {
    const [{compile}, {default: plugin}] = await loaded
    return String(await compile({path: this.resourcePath, value}, {remarkPlugins: [plugin]}))
  }`

for (const [name, bundler, toUse] of [
  [
    'thread-loader',
    webpack,
    (loader) => [
      {loader: 'thread-loader', options: {workers: 1, poolTimeout: 1000}},
      loader
    ]
  ],
  [
    'Rspack with `parallel`',
    rspack,
    (loader) => [{loader, options: {}, parallel: true}]
  ]
]) {
  test(`${name} follows each change in two compilers`, () =>
    site().assertFollowsWhileRunning(async (directory) => {
      write(directory, {'loader.cjs': workerLoader})
      const config = await webpackConfig(directory)
      const use = toUse(path.join(directory, 'loader.cjs'))
      const hosts = ['one', 'two'].map((output) => {
        const own = {
          ...config,
          module: {rules: [{test: /\.mdx$/, use}]},
          output: {path: path.join(directory, output, 'dist')}
        }
        return watchWith(bundler, () => own)(path.join(directory, output))
      })
      const [one, two] = await Promise.all(hosts)
      const values = (host) =>
        String(String(host.read()).match(/\w+=\w+;|Cannot parse/g))

      return {
        read: () =>
          values(one) === values(two) ? one.read() : 'The compilers differ',
        close: () => Promise.all([one.close(), two.close()])
      }
    }))
}

test('a webpack config that imports the plugin is a build dependency without a warning', () => {
  const {directory} = site()
  write(directory, {
    'build.js': `
      import webpack from 'webpack'
      import config from './webpack.config.js'
      const cache = {type: 'filesystem', cacheDirectory: process.cwd() + '/cache', buildDependencies: {config: [process.cwd() + '/webpack.config.js']}}
      const compiler = webpack({...config, cache, entry: './index.js', mode: 'development'})
      compiler.run(() => compiler.close(() => console.log('closed')))`
  })
  const {stderr, stdout} = run(process.execPath, ['build.js'], {cwd: directory})
  assert.equal(stdout, 'closed\n')
  assert.doesNotMatch(stderr, /vfile-seek/)
})

test('esbuild asks its other plugins for a file that the wrapped one declines', async () => {
  const {default: seek} = await import(
    pathToFileURL(withNpm('node_modules/vfile-seek/dist/lib/hosts/esbuild.js'))
  )
  const loading = (result) => ({
    name: 'a',
    setup: (build) => build.onLoad({filter: /./}, () => result)
  })
  const {outputFiles} = await esbuild.build({
    entryPoints: [tree({'a.js': 'first()'})('a.js')],
    plugins: [seek(loading(undefined)), loading({contents: 'second()'})],
    write: false
  })
  assert.match(outputFiles[0].text, /second/)
})

test('installed by pnpm', async () => {
  const at = tree({'package.json': '{"type": "module"}'})
  const manifest = JSON.parse(pluginFiles['package.json'])
  manifest.dependencies = {'vfile-seek': 'file:' + pack()}
  write(at('plugin'), {
    ...pluginFiles,
    'package.json': JSON.stringify(manifest)
  })
  output(installedHere('.bin/pnpm'), ['add', pack(), 'file:plugin'], {
    cwd: at()
  })
  linkHosts(at)

  await site(String, at).assertFollowsBetweenRuns(builders.webpack)
  await site(String, at).assertFollowsWhileRunning(
    watchers['the dev server of Vite']
  )
})

test('the types fit the config of each host, without a cast', () => {
  write(withNpm(), {
    'hosts.ts': `
      import mdx from '@mdx-js/esbuild'
      import type {Configuration as Rspack} from '@rspack/core'
      import type {BuildOptions} from 'esbuild'
      import type {RollupOptions} from 'rollup'
      import type {UserConfig} from 'vite'
      import type {Configuration as Webpack} from 'webpack'
      import forEsbuild from 'vfile-seek/esbuild'
      import forVite from 'vfile-seek/vite'
      import forWebpack from 'vfile-seek/webpack'

      export const a: BuildOptions = {plugins: [forEsbuild(mdx())]}
      export const b: RollupOptions = {plugins: [forVite()]}
      export const c: UserConfig = {plugins: [forVite()]}
      export const d: Rspack = {plugins: [forWebpack()]}
      export const e: Webpack = {plugins: [forWebpack({test: /\\.markdown$/})]}`
  })
  const flags = [
    '--strict',
    '--noEmit',
    '--skipLibCheck',
    '--module',
    'nodenext'
  ]
  const compiler = path.join(checkout, 'node_modules/.bin/tsc')
  assert.equal(output(compiler, [...flags, 'hosts.ts'], {cwd: withNpm()}), '')
})

anyTest.run()
