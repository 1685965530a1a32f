// The integration for Next.js, without Next.js. `test/sites/` runs the real one.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {test} from 'uvu'
import {VFile} from 'vfile'
import seekNext from 'vfile-seek/next'
import {include} from '../support/include.js'
import {inProcess} from '../support/process.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {loaderPath, runLoader} from '../support/webpack.js'

const ours = {loader: loaderPath, options: {outputs: ['.next']}}
const withMdx = {turbopack: {rules: {'*.mdx': {loaders: ['mdx']}}}}

test('the loader joins the rules for MDX, and keeps the rest of the config', () => {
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

test('the loader joins a list of loaders without changing their order', () => {
  const mdx = '@mdx-js/loader'
  const other = {as: '*.js', loaders: ['other']}
  const {argv} = process

  function rulesIn(version, rules) {
    const at = tree({
      'node_modules/next/package.json': JSON.stringify({version}),
      'node_modules/next/bin/next': ''
    })
    process.argv = [argv[0], at('node_modules/next/bin/next')]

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

test('a config may be a function or a promise', async () => {
  const loaders = ({turbopack}) => turbopack.rules['*.mdx'].loaders.length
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

const script = 'node_modules/next/bin/next'
const project = (entries) =>
  tree({
    'a.txt': '1',
    'app/': '',
    'node_modules/next/package.json': '{}',
    [script]: '',
    ...entries
  })

/** Load the config in a new process, as `next build` does. Then change `change`, if that is given. */
const build = (at, change) =>
  inProcess(
    async ([main, config, file]) => {
      const warnings = []
      console.warn = (text) => warnings.push(text)
      process.argv[1] = main
      const {rules} = (await import('vfile-seek/next')).default(
        config
      ).turbopack
      if (file) (await import('node:fs')).utimesSync(file, 1, 1)
      return {...rules['*.mdx'].loaders[1].options, warnings}
    },
    [at(script), withMdx, change],
    {env: {...process.env, NODE_ENV: 'production', TURBOPACK: '1'}}
  )

/** Compile a page, as a worker of Turbopack does. Returns a function that reads its marker. */
function compile(at, options) {
  const context = runLoader(at('a.md'), options, {rootContext: at('app')})
  include(new VFile({path: at('a.md')}), at('a.txt'))
  return () => fs.readFileSync(context.files[0], 'utf8')
}

test('`next build` expires an outdated marker when it starts, and when it ends', () => {
  const at = project()
  const options = build(at)
  assert.deepEqual(options, {
    directory: path.normalize('node_modules/.cache/vfile-seek'),
    outputs: ['.next'],
    warnings: []
  })

  for (const change of [
    () => (fs.writeFileSync(at('a.txt'), '2'), build(at)),
    () => build(at, at('a.txt'))
  ]) {
    const readMarker = compile(at, options)
    const valid = readMarker()
    build(at)
    assert.equal(readMarker(), valid)
    change()
    assert.notEqual(readMarker(), valid)
  }
})

test('if `node_modules/.cache` cannot be written to, the markers go to `.cache`', () => {
  const at = project({'node_modules/.cache': 'a file'})
  assert.equal(build(at).directory, path.normalize('.cache/vfile-seek'))

  // With no directory at all, the options differ each time, so that no page is reused.
  fs.rmSync(at('.cache'), {recursive: true})
  fs.writeFileSync(at('.cache'), 'a file')
  const [first, second] = [build(at), build(at)]
  assert.match(first.warnings.join('\n'), /^vfile-seek: .*`next dev`.*$/)
  assert.notEqual(first.run, second.run)
})

test('`next dev` follows the markers of other processes, also after all are deleted', async () => {
  const at = project()
  process.argv[1] = at(script)
  process.env.TURBOPACK = '1'
  const {options} = seekNext(withMdx).turbopack.rules['*.mdx'].loaders[1]

  for (const text of ['2', '3', '4']) {
    if (text === '4') fs.rmSync(at(options.directory), {recursive: true})
    const readMarker = compile(at, options)
    const texts = new Set([readMarker()])
    fs.writeFileSync(at('a.txt'), text)
    // Turbopack may read the marker only after it has expired once.
    await waitUntil(() => texts.add(readMarker()).size === 3)
  }
})

test.run()
