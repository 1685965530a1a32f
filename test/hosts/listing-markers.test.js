// The markers of listed directories, with the least of webpack, Rspack and Turbopack around them.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setImmediate, setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {findDownAllSync, findUpSync} from 'vfile-seek'
import seekNext from 'vfile-seek/next'
import seek from 'vfile-seek/webpack'
import {testWith} from '../support/system.js'
import {pipe, tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {trackWatchers, withoutEvents} from '../support/watchers.js'
import {compilerWith, runLoader} from '../support/webpack.js'

const site = (more) =>
  tree({'a.md': '', 'b.md': '', 'notes/deep/x.md': '', ...more})
const listings = 'node_modules/.cache/vfile-seek/listings'
const hasExpired = (marker) =>
  fs.readFileSync(marker, 'utf8').startsWith('expired')

/** Compile a page that lists the notes. Returns what the loader has declared. */
function compile(at, page = 'a.md', more, test = [/^new/i, '.md']) {
  const declared = runLoader(at(), at(page), more)
  findDownAllSync(test, {from: at('notes'), file: new VFile({path: at(page)})})
  return declared
}

/** A build without watch mode. */
function build(at, work = () => {}) {
  const compiler = compilerWith(seek(), [], {context: at()})
  compiler.compile()
  const result = work()
  compiler.failed()
  return result
}

test('pages with the same search share a marker, which is removed when a directory has changed', () => {
  const at = site()
  const [a, b, other] = build(at, () => [
    compile(at),
    compile(at, 'b.md'),
    compile(at, 'c.md', {}, '.txt')
  ])
  assert.deepEqual(a.files, b.files)
  const [marker] = a.files
  assert.equal(at.names(path.dirname(marker)), listings)
  assert.ok(fs.statSync(marker).mtimeMs < Date.now() - 1e9)

  fs.writeFileSync(at('notes/deep/x.md'), 'edited')
  fs.writeFileSync(at('notes/image.png'), '')
  build(at)
  assert.ok(fs.existsSync(marker))

  fs.writeFileSync(at('notes/deep/NEW'), '')
  build(at)
  assert.deepEqual([marker, other.files[0]].map(fs.existsSync), [false, true])
})

test('a copy of a site has markers of its own', () => {
  const [at, copy] = [site(), tree()]
  const name = at.names(build(at, () => compile(at)).files[0])
  fs.cpSync(at(), copy(), {recursive: true})
  fs.writeFileSync(at('notes/new.md'), '')
  build(copy)
  assert.ok(fs.existsSync(copy(name)))
  fs.writeFileSync(copy('notes/new.md'), '')
  build(copy)
  assert.ok(!fs.existsSync(copy(name)))
})

test('a marker that is being written is kept, and any is removed after 30 days', () => {
  const at = site({
    [listings + '/half']: '{"fil',
    [listings + '/old']: 'expired 1'
  })
  build(at, () => compile(at))
  assert.equal(fs.readdirSync(at(listings)).length, 2)

  const {now} = Date
  Date.now = () => now() + 31 * 24 * 3600_000
  try {
    build(at)
  } finally {
    Date.now = now
  }
  assert.deepEqual(fs.readdirSync(at(listings)), [])
})

test('if no marker can be written, there is a warning and the page is not cached', () => {
  const at = site({node_modules: 'a file'})
  const {files, isCacheable, warnings} = build(at, () => compile(at))
  assert.deepEqual([files, isCacheable], [[], false])
  assert.match(warnings.join('\n'), /^vfile-seek: .*$/)
  assert.deepEqual(
    build(at, () =>
      compile(at, 'a.md', {getOptions: () => ({turbopack: true})})
    ).files,
    []
  )
})

test('the markers are beside the `package.json`, and a single build without a cache writes none', () => {
  const at = site({'package.json': '{}'})
  const _compiler = {options: {cache: false}, watchMode: false}
  assert.deepEqual(build(at, () => compile(at, 'a.md', {_compiler})).files, [])

  const {files} = build(at, () =>
    compile(at, 'a.md', {rootContext: at('notes')})
  )
  assert.equal(at.names(path.dirname(files[0])), listings)
})

testWith('pipes')(
  'webpack is not asked to read a pipe that a search has found',
  () => {
    const at = site({pipe})
    const {files, missing} = build(at, () => {
      const declared = runLoader(at(), at('a.md'))
      findUpSync('pipe', new VFile({path: at('a.md')}))
      return declared
    })
    assert.deepEqual([files, missing], [[], [at('pipe')]])
  }
)

function watch(at, {watchOptions, ...more} = {}) {
  const host = {purged: [], rebuilds: []}
  const compiler = compilerWith(seek(), [], {
    context: at(),
    inputFileSystem: {purge: (file) => host.purged.push(file)},
    options: {output: {path: at('notes/dist')}},
    watching: {
      invalidate: () => host.rebuilds.push('all'),
      invalidateWithChangesAndRemovals: (files) => host.rebuilds.push(...files),
      watchOptions
    },
    ...more
  })

  /** `work` returns the dependencies of the build. Returns those that the host would watch. */
  host.build = async (work = () => compile(at).files) => {
    compiler.compile()
    const fileDependencies = new Set(work())
    compiler.done({compilation: {fileDependencies, modules: []}})
    await setImmediate()
    return [...fileDependencies]
  }

  return Object.assign(host, {close: compiler.watchClose})
}

test('in watch mode, a marker expires and the rebuild is started', async () => {
  for (const [more, delayMs] of [
    [{}, 0],
    [{rspack: {}}, 0],
    [{watchOptions: {poll: 20}}, Infinity]
  ]) {
    const at = site({'notes/dist/': ''})
    const host = watch(at, more)

    await withoutEvents(delayMs, () =>
      trackWatchers(async (open) => {
        const [marker] = build(at, () => compile(at)).files
        // The page comes from the cache, so it makes no search.
        for (const _ of [1, 2]) {
          assert.deepEqual(
            await host.build(() => [marker]),
            more.rspack ? [marker] : []
          )
        }

        fs.writeFileSync(at('notes/dist/output.md'), '')
        await sleep(300)
        assert.deepEqual(host.rebuilds, [])

        fs.writeFileSync(at('notes/new.md'), '')
        await waitUntil(() => host.rebuilds.length > 0)
        assert.deepEqual(
          [host.rebuilds, host.purged],
          [[more.rspack ? marker : 'all'], [marker]]
        )
        assert.ok(hasExpired(marker))

        await host.build()
        host.close()
        assert.equal(open.size, 0)
      })
    )
  }
})

test('a marker that has expired during a build expires again, at most 10 times', async () => {
  const at = site({[listings + '/id']: 'expired'})
  const host = watch(at, {watchOptions: {poll: true}})
  const texts = new Set()

  for (let count = 0; count < 12; count++) {
    await host.build(() => [at(listings + '/id')])
    texts.add(fs.readFileSync(at(listings + '/id'), 'utf8'))
  }

  host.close()
  assert.deepEqual([texts.size, host.rebuilds.length], [10, 10])
})

function startNext(mode) {
  process.env.NODE_ENV = mode
  seekNext({
    distDir: 'notes/out',
    turbopack: {rules: {'*.mdx': {loaders: ['mdx-loader']}}}
  })
}

const inTurbopack = (more) => ({getOptions: () => ({turbopack: true}), ...more})

test('for Turbopack, a marker expires under `next dev`, and `next build` removes it', () =>
  trackWatchers(async (open) => {
    const at = site({'notes/out/': ''})
    startNext('development')

    for (const change of [fs.writeFileSync, fs.rmSync, fs.writeFileSync]) {
      const [marker] = compile(at, 'a.md', inTurbopack()).files
      fs.appendFileSync(at(`notes/out/${Math.random()}.md`), '')
      await sleep(300)
      assert.ok(!hasExpired(marker))

      change(at('notes/new.md'), change === fs.rmSync ? {} : '')
      await waitUntil(() => hasExpired(marker))
    }

    startNext('production')
    assert.deepEqual([fs.readdirSync(at(listings)), open.size], [[], 0])
  }))

test('a marker that expires before Turbopack has read it expires again', () => {
  const at = site()
  const reads = []
  const readFile = (file, _, done) => reads.push({done, file})

  for (const text of [undefined, 'expired']) {
    const [marker] = compile(
      at,
      `${text}.md`,
      inTurbopack({fs: {readFile}})
    ).files
    if (text) fs.writeFileSync(marker, text)
    const before = fs.readFileSync(marker, 'utf8')
    assert.equal(reads.at(-1).file, marker)
    for (const {done} of reads.splice(0)) done()
    assert.equal(fs.readFileSync(marker, 'utf8') !== before, Boolean(text))
  }
})

test("the loader's process does not exit while Turbopack is answering", () => {
  const at = site()
  const reads = []
  const before = process.listeners('exit')
  compile(
    at,
    'a.md',
    inTurbopack({fs: {readFile: (...read) => reads.push(read)}})
  )
  const [onExit] = process
    .listeners('exit')
    .filter((each) => !before.includes(each))

  const {wait} = Atomics
  const waits = []
  Atomics.wait = (...given) => waits.push(given.at(-1))
  onExit()
  Atomics.wait = wait
  assert.deepEqual(waits, [2000])

  for (const [, , done] of reads) done()
  assert.deepEqual(process.listeners('exit'), before)
})

test.run()
