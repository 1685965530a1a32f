// The integrations of `docs/hosts.md` under the real Vite, Rollup, webpack, Rspack and esbuild.

import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {hasSubscribers} from 'node:diagnostics_channel'
import {once} from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {pathToFileURL} from 'node:url'
import {promisify} from 'node:util'
import {rspack} from '@rspack/core'
import * as esbuild from 'esbuild'
import * as rollup from 'rollup'
import * as vite from 'vite'
import * as vite5 from 'vite-5'
import webpack from 'webpack'
import {assertCacheIsNeverStale} from '../support/cache-life.js'
import {test, thorough} from '../support/hosts-test.js'
import {checkout, output, run} from '../support/process.js'
import {
  assertLosesNoSave,
  assertLosesNoSaveBetweenRuns,
  withSlowPlugin
} from '../support/random-saves.js'
import {pack, pluginFiles, until, withoutSeek, write} from '../support/site.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {withoutEvents} from '../support/watchers.js'
import {
  buildWithVite,
  builders,
  fromEvents,
  installedHere,
  linkHosts,
  rollupOptions,
  serveWith,
  site,
  slowSite,
  watchWith,
  watchers,
  webpackConfig,
  withCacheOnDisk,
  withNpm
} from './bundlers.js'

/** The directories of markers that this process has. */
const temporary = () =>
  fs
    .readdirSync(os.tmpdir())
    .filter((name) => name.includes(`-${process.pid}-`))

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
    // esbuild tells its plugins a moment after it has closed.
    await waitUntil(() => String(temporary()) === String(before))
  })

  thorough(
    `${name} follows after the temporary directory is cleaned`,
    async () => {
      const {directory} = site()
      const host = await start(directory)

      try {
        await until(host.read, 'aboveedit=old;')
        await sleep(1000)
        for (const each of temporary()) {
          fs.rmSync(path.join(os.tmpdir(), each), {recursive: true})
        }

        for (const text of ['one', 'two']) {
          await sleep(1000)
          write(directory, {'../aboveedit.yml': 'text: ' + text})
          await until(host.read, `aboveedit=${text};`, 10_000)
        }
      } finally {
        await host.close()
      }
    }
  )

  thorough(`${name} loses no save while pages compile`, () =>
    assertLosesNoSave(slowSite(), start)
  )

  thorough(`${name} goes stale without \`seek\``, () =>
    site(withoutSeek).assertStaleWhileRunning(start)
  )
}

for (const [name, bundler] of Object.entries({webpack, Rspack: rspack})) {
  thorough(
    `${name} starts no build while the \`done\` hook of another plugin runs`,
    async () => {
      let running = 0
      let overlaps = 0

      function slowHook({hooks}) {
        hooks.compile.tap('slow', () => void (overlaps += running))
        hooks.done.tapPromise('slow', async () => {
          running++
          await sleep(100)
          running--
        })
      }

      async function toConfig(directory) {
        const config = await webpackConfig(directory)
        return {...config, plugins: [slowHook, ...config.plugins, slowHook]}
      }

      await assertLosesNoSave(slowSite(), watchWith(bundler, toConfig))
      assert.equal(overlaps, 0)
    }
  )
}

for (const [name, declare] of [
  ['webpack production', test],
  ['webpack development', thorough],
  ['rspack production', thorough]
]) {
  declare(`the cache of ${name} is never stale in its whole life`, () =>
    assertCacheIsNeverStale(slowSite(), withCacheOnDisk(name))
  )
}

thorough('webpack loses no save in a directory named `C#`', async () => {
  const directory = slowSite('C#')
  await assertLosesNoSave(
    directory,
    watchWith(webpack, async () => ({
      ...(await webpackConfig(directory)),
      entry: path.join(directory, 'index.js').replace('#', '\0#')
    }))
  )
})

test('two configs of Rollup can share one `seek()`', () =>
  site().assertFollowsWhileRunning(async (directory) => {
    const options = await rollupOptions(directory)
    const other = path.join(directory, 'other.js')
    const watcher = rollup.watch([{...options, output: {file: other}}, options])
    let text = ''

    watcher.on('event', ({code, error, result}) => {
      if (code === 'ERROR') text = error.message
      if (code === 'BUNDLE_END' && fs.existsSync(options.output.file)) {
        const [first, second] = [other, options.output.file].map((file) =>
          fs.readFileSync(file, 'utf8')
        )
        text = first === second ? first : 'The configs differ'
      }
      result?.close()
    })

    return {read: () => text, close: () => watcher.close()}
  }))

for (const [name, build] of Object.entries(builders)) {
  test(`a second build by ${name} follows each change`, () =>
    site().assertFollowsBetweenRuns(build))

  thorough(`a second build by ${name} loses no save during the first`, () =>
    assertLosesNoSaveBetweenRuns(slowSite(), build)
  )

  thorough(`a second build by ${name} is stale without \`seek\``, () =>
    site(withoutSeek).assertStaleBetweenRuns(build)
  )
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
  thorough(`${name} follows each change`, () =>
    site().assertFollowsWhileRunning(start)
  )
}

for (const [name, start] of Object.entries({
  'Vite with `usePolling`': serveWith(vite, {usePolling: true}),
  'webpack with `poll`': watchWith(webpack, webpackConfig, {poll: 100})
})) {
  thorough(`${name} follows each change on a disk that sends no events`, () =>
    withoutEvents(() => site().assertFollowsWhileRunning(start))
  )
}

thorough('Vite warns of `bundledDev` once, and of no deprecation', async () => {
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

thorough(
  'Rollup warns once of a `watch.include` that it reads before any plugin',
  async () => {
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
  }
)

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

thorough('Vitest follows each change with its module cache', () =>
  vitestSite().assertFollowsBetweenRuns(runVitest)
)

thorough('Vitest is stale without `seek`', () =>
  vitestSite(withoutSeek).assertStaleBetweenRuns(runVitest)
)

thorough(
  '`vite build --watch` removes the temporary directory of a run that Ctrl-C ended',
  async () => {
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
  }
)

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
  thorough(`${name} loses no save while pages compile`, () =>
    assertLosesNoSave(
      slowSite(),
      watchWith(bundler, async (directory) => {
        write(directory, {'loader.cjs': withSlowPlugin(workerLoader)})
        const use = toUse(path.join(directory, 'loader.cjs'))
        const module = {rules: [{test: /\.mdx$/, use}]}
        // In production, the host compares hashes, and not times.
        return {
          ...(await webpackConfig(directory)),
          cache: true,
          mode: 'production',
          module
        }
      })
    )
  )

  thorough(`${name} follows each change in two compilers`, () =>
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
    })
  )
}

thorough(
  'a webpack config that imports the plugin is a build dependency without a warning',
  () => {
    const {directory} = site()
    write(directory, {
      'build.js': `
      import webpack from 'webpack'
      import config from './webpack.config.js'
      const cache = {type: 'filesystem', cacheDirectory: process.cwd() + '/cache', buildDependencies: {config: [process.cwd() + '/webpack.config.js']}}
      const compiler = webpack({...config, cache, entry: './index.js', mode: 'development'})
      compiler.run(() => compiler.close(() => console.log('closed')))`
    })
    const {stderr, stdout} = run(process.execPath, ['build.js'], {
      cwd: directory
    })
    assert.equal(stdout, 'closed\n')
    assert.doesNotMatch(stderr, /vfile-seek/)
  }
)

thorough(
  'esbuild asks its other plugins for a file that the wrapped one declines',
  async () => {
    const {default: seek} = await import(
      pathToFileURL(
        withNpm('node_modules/vfile-seek/dist/lib/hosts/esbuild.js')
      )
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
  }
)

thorough('installed by pnpm', async () => {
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

function assertWebpackFollowsWith(pluginPath) {
  return site((config) =>
    config.replace('vfile-seek/webpack', pathToFileURL(pluginPath).href)
  ).assertFollowsBetweenRuns(builders.webpack)
}

function copyOfDist(name) {
  const copy = withNpm(name)
  fs.cpSync(withNpm('node_modules/vfile-seek/dist'), copy, {recursive: true})
  return copy
}

thorough(
  'the webpack plugin works from a copy of `dist/` that has another name',
  () =>
    assertWebpackFollowsWith(
      path.join(copyOfDist('vendor'), 'lib/hosts/webpack.js')
    )
)

thorough(
  'the webpack plugin takes its loader along when webpack bundles it',
  async () => {
    const source = copyOfDist('unbundled')
    const stats = await promisify(webpack)({
      entry: path.join(source, 'lib/hosts/webpack.js'),
      experiments: {outputModule: true},
      mode: 'production',
      output: {
        library: {type: 'module'},
        module: true,
        path: withNpm('bundled')
      },
      // A common alias, and also the name of the loader's directory.
      resolve: {alias: {shared: withNpm('src/shared')}},
      target: 'node20'
    })
    assert.deepEqual(stats.compilation.errors, [])
    fs.rmSync(source, {recursive: true})

    await assertWebpackFollowsWith(withNpm('bundled/main.mjs'))
  }
)

thorough('the types fit the config of each host, without a cast', () => {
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
