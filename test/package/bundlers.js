// The real Vite, Rollup, webpack, Rspack and esbuild, and sites to run them in.

import {spawn} from 'node:child_process'
import {createHash} from 'node:crypto'
import {once} from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import {fileURLToPath, pathToFileURL} from 'node:url'
import {promisify} from 'node:util'
import {rspack} from '@rspack/core'
import * as esbuild from 'esbuild'
import * as rollup from 'rollup'
import * as vite from 'vite'
import webpack from 'webpack'
import {
  slowPageIds,
  toSlowPagePath,
  withSlowPlugin
} from '../support/random-saves.js'
import {
  createSite,
  examples,
  ids,
  installPackage,
  write
} from '../support/site.js'
import {tree} from '../support/tree.js'

export const installedHere = (name) =>
  fileURLToPath(new URL('node_modules/' + name, import.meta.url))
const runtime =
  'export const Fragment = 1, jsx = console.log, jsxs = jsx, jsxDEV = jsx'

const configs = {
  'vite.config.js': examples['vite.config.js'],
  'webpack.config.js': examples['webpack.config.js'],
  'esbuild.config.js': examples['esbuild.config.js']
}

export function linkHosts(at) {
  for (const name of [
    '@mdx-js',
    'mdast-util-find-and-replace',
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

export const withNpm = tree({'package.json': '{"type": "module"}'})
installPackage(withNpm())
linkHosts(withNpm)
let count = 0

/** Write a site that imports some pages. Returns the root of its repository. */
export function repository(pages, edit, project, name = 'repository') {
  const root = project(`${name}-${count++}`)
  const entry = pages.map((page, n) => `import p${n} from './${page}'\np${n}()`)
  write(root, {'.git/HEAD': '', 'site/index.js': entry.join('\n')})

  for (const [file, text] of Object.entries(configs)) {
    write(root, {['site/' + file]: edit(text)})
  }

  return root
}

const pages = ids.map((id) => `pages/${id}.mdx`)
const slowPages = slowPageIds.map(toSlowPagePath)
export const site = (edit = String, project = withNpm) =>
  createSite(repository(pages, edit, project))
export const slowSite = (name) =>
  path.join(repository(slowPages, withSlowPlugin, withNpm, name), 'site')

export const configOf = async (directory, name) =>
  (await import(pathToFileURL(path.join(directory, name + '.config.js'))))
    .default
const bundleOf = (directory) =>
  fs.readFileSync(path.join(directory, 'dist/main.js'), 'utf8')

/** Follow the events of a watcher of Rollup or Vite. */
export function fromEvents(watcher, directory) {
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

export async function webpackConfig(directory) {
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

export const watchWith =
  (bundler, toConfig = webpackConfig, watchOptions = {}) =>
  async (directory, {withHashedOutput} = {}) => {
    const config = await toConfig(directory)

    if (withHashedOutput) {
      config.entry = {
        main: './index.js',
        hashed: {import: './index.js', filename: 'hashed-[contenthash].js'}
      }
    }

    let text = ''
    let builds = 0
    const watching = bundler(config).watch(watchOptions, (error, stats) => {
      builds++
      text = error ?? fromStats(stats, directory)
    })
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

export async function rollupOptions(directory) {
  return {
    ...(await configOf(directory, 'vite')),
    external: /^react/,
    input: path.join(directory, 'index.js'),
    output: {file: path.join(directory, 'dist/main.js')}
  }
}

export const serveWith =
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

/** A plugin of Rollup that writes the page a second time, under a name with its hash. */
const hashedOutput = {
  name: 'hashed',
  generateBundle(_, {'main.js': {code}}) {
    const fileName = `hashed-${createHash('md5').update(code).digest('hex')}.js`
    this.emitFile({type: 'asset', fileName, source: code})
  }
}

export const buildWithVite =
  (host, watch) =>
  async (root, {withHashedOutput} = {}) => {
    const plugins = [withHashedOutput && hashedOutput]
    const lib = {entry: 'index.js', fileName: () => 'main.js', formats: ['es']}
    const build = {lib, minify: false, watch: {...watch}}
    return fromEvents(
      await host.build({build, logLevel: 'silent', plugins, root}),
      root
    )
  }

/** By host: start it in watch mode. `builds` counts its rebuilds, or what it tells the browser. */
export const watchers = {
  'the dev server of Vite': serveWith(vite),
  'vite build --watch': buildWithVite(vite, {}),
  async Rollup(directory, {withHashedOutput} = {}) {
    const options = await rollupOptions(directory)

    if (withHashedOutput) {
      options.output = {
        dir: path.join(directory, 'dist'),
        entryFileNames: 'main.js',
        plugins: [hashedOutput]
      }
    }

    return fromEvents(rollup.watch(options), directory)
  },
  webpack: watchWith(webpack),
  Rspack: watchWith(rspack),
  async esbuild(directory, {withHashedOutput} = {}) {
    const {plugins} = await configOf(directory, 'esbuild')
    let text = ''
    let builds = 0
    const setup = (build) =>
      build.onEnd(({errors, metafile, outputFiles}) => {
        builds++
        const written = () =>
          fs.readFileSync(
            path.join(directory, Object.keys(metafile.outputs)[0]),
            'utf8'
          )
        text = errors[0]?.text ?? outputFiles?.[0].text ?? written()
      })
    const context = await esbuild.context({
      absWorkingDir: directory,
      bundle: true,
      entryPoints: ['index.js'],
      logLevel: 'silent',
      plugins: [...plugins, {name: 'read', setup}],
      write: false,
      ...(withHashedOutput && {
        entryNames: 'hashed-[hash]',
        metafile: true,
        outdir: 'dist',
        write: true
      })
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
export const builders = {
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

/** It builds once, or watches until its input ends. The cache is in the default place. */
const cachedHost = `
  import config from './webpack.config.js'
  const [name, mode, watch] = process.argv.slice(2)
  const {default: bundler} = await import(name === 'rspack' ? '@rspack/core' : name)
  const cache = name === 'rspack' ? {type: 'persistent', portable: true} : {type: 'filesystem'}
  const compiler = bundler({...config, cache, devtool: false, entry: './index.js', mode})
  const report = (error, stats) => (error || stats.hasErrors()) && console.error(String(error ?? stats))
  const close = () => compiler.close(() => {})

  if (watch) {
    const watching = compiler.watch({}, report)
    process.stdin.on('end', () => watching.close(close)).resume()
  } else {
    compiler.run((...result) => (report(...result), close()))
  }`

/** A host for `assertCacheIsNeverStale`. `name` is that of the bundler, and a mode. */
export function withCacheOnDisk(name) {
  function start(directory, launcher, ...more) {
    write(directory, {
      'host.js': cachedHost,
      'package.json': '{"type": "module"}',
      'dist/main.js': ''
    })
    const [program, ...parameters] = [
      ...launcher,
      process.execPath,
      'host.js',
      ...name.split(' '),
      ...more
    ]
    const child = spawn(program, parameters, {
      cwd: directory,
      stdio: ['pipe', 'inherit', 'inherit']
    })
    const exited = once(child, 'exit')
    return {
      read: () => bundleOf(directory),
      close: () => (child.stdin.end(), exited)
    }
  }

  return {
    async build(directory, launcher = []) {
      const host = start(directory, launcher)
      await host.close()
      return host.read()
    },
    serve: (directory) => start(directory, [], 'watch'),
    // In development, webpack compares the times of the pages themselves.
    survivesCheckout: name.endsWith('production')
  }
}
