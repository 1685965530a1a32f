// The one line of `docs/hosts.md` under the real Vite, Rollup, webpack, Rspack and esbuild.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {fileURLToPath, pathToFileURL} from 'node:url'
import {promisify} from 'node:util'
import {rspack} from '@rspack/core'
import * as esbuild from 'esbuild'
import * as rollup from 'rollup'
import {test} from 'uvu'
import * as vite from 'vite'
import webpack from 'webpack'
import {checkout, output} from '../support/process.js'
import {
  createSite,
  examples,
  ids,
  installPackage,
  pack,
  pluginFiles,
  withoutLine,
  write
} from '../support/site.js'
import {tree} from '../support/tree.js'

const installedHere = (name) =>
  fileURLToPath(new URL('node_modules/' + name, import.meta.url))
const runtime =
  'export const Fragment = 1, jsx = console.log, jsxs = jsx, jsxDEV = jsx'

const configs = {
  'vite.config.js': examples['vite.config.js'],
  'webpack.config.js': examples['webpack.config.js'],
  'esbuild.config.js': `
    import mdx from '@mdx-js/esbuild'
    import remarkFooter from 'remark-footer'
    import seek from 'vfile-seek/esbuild'
    export default {plugins: [seek(mdx({remarkPlugins: [remarkFooter]}))]}`
}

function linkHosts(at) {
  for (const name of [
    '@mdx-js',
    '@rspack',
    'rollup',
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

function site(edit = String, project = withNpm) {
  const root = project('repository-' + count++)
  const entry = ids.map(
    (id) => `import ${id} from './pages/${id}.mdx'\n${id}()`
  )
  write(root, {'.git/HEAD': '', 'site/index.js': entry.join('\n')})

  for (const [name, text] of Object.entries(configs)) {
    write(root, {['site/' + name]: edit(text)})
  }

  return createSite(root)
}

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

const watchWith = (bundler) => async (directory) => {
  let text = ''
  let builds = 0
  const watching = bundler(await webpackConfig(directory)).watch(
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

const buildWith = (bundler, toCache) => async (directory) => {
  const cache = toCache(path.join(directory, 'node_modules/.cache'))
  const compiler = bundler({...(await webpackConfig(directory)), cache})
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

/** By host: start it in watch mode. `builds` counts its rebuilds, or what it tells the browser. */
const watchers = {
  async 'the dev server of Vite'(root) {
    const server = await vite.createServer({
      logLevel: 'silent',
      optimizeDeps: {noDiscovery: true},
      root,
      server: {host: '127.0.0.1', port: 0}
    })
    await server.listen()
    await server.restart()

    const {hot} = server.environments.client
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
      return (
        await Promise.all(ids.map((id) => transform(`pages/${id}.mdx`)))
      ).join()
    }

    return {
      builds: () => builds,
      read: () => (text ??= load()),
      close: () => server.close()
    }
  },
  async 'vite build --watch'(root) {
    const lib = {entry: 'index.js', fileName: () => 'main.js', formats: ['es']}
    const build = {lib, minify: false, watch: {}}
    return fromEvents(await vite.build({build, logLevel: 'silent', root}), root)
  },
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
  webpack: buildWith(webpack, (cacheDirectory) => ({
    type: 'filesystem',
    cacheDirectory
  })),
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
          '../.aboveedit/a': ''
        })
        await sleep(1000)
        assert.equal(host.builds(), builds)
      }

      return {...host, check}
    })

    assert.equal(hasSubscribers('vfile-seek:lookup'), false)
    assert.deepEqual(temporary(), before)
  })

  test(`${name} goes stale without the line`, () =>
    site(withoutLine).assertStaleWhileRunning(start))
}

for (const [name, build] of Object.entries(builders)) {
  test(`a second build by ${name} follows each change`, () =>
    site().assertFollowsBetweenRuns(build))

  test(`a second build by ${name} is stale without the line`, () =>
    site(withoutLine).assertStaleBetweenRuns(build))
}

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

test.run()
