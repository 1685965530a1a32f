// The integration for Next.js, without Next.js. `test/sites/` runs the real one.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import {VFile} from 'vfile'
import seekNext from 'vfile-seek/next'
import {include} from '../support/include.js'
import {checkout, inProcess} from '../support/process.js'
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

/** A project that has installed this package. Returns it, and the URL of the integration. */
function project(entries) {
  const at = tree({
    'a.txt': '1',
    'node_modules/vfile-seek/package.json': '{"type": "module"}',
    ...entries
  })
  const installed = at('node_modules/vfile-seek/dist')
  fs.cpSync(path.join(checkout, 'dist'), installed, {recursive: true})
  return {
    at,
    url: pathToFileURL(path.join(installed, 'lib/hosts/next.js')).href
  }
}

/** Load the config in a new process, as `next build` does. Then change `change`, if that is given. */
const build = (url, change) =>
  inProcess(
    async ([own, config, file]) => {
      const warnings = []
      console.warn = (text) => warnings.push(text)
      const {rules} = (await import(own)).default(config).turbopack
      if (file) (await import('node:fs')).utimesSync(file, 1, 1)
      return {...rules['*.mdx'].loaders[1].options, warnings}
    },
    [url, withMdx, change],
    {env: {...process.env, NODE_ENV: 'production', TURBOPACK: '1'}}
  )

/** Compile a page, as a worker of Turbopack does. Returns a function that reads its marker. */
function compile(at, options) {
  const context = runLoader(at('a.md'), options)
  include(new VFile({path: at('a.md')}), at('a.txt'))
  return () => fs.readFileSync(context.files[0], 'utf8')
}

test('`next build` expires an outdated marker when it starts, and when it ends', () => {
  const {at, url} = project()
  const options = build(url)
  assert.deepEqual(options, {
    directory: path.normalize('node_modules/.cache/vfile-seek'),
    outputs: ['.next'],
    warnings: []
  })

  for (const change of [
    () => (fs.writeFileSync(at('a.txt'), '2'), build(url)),
    () => build(url, at('a.txt'))
  ]) {
    const readMarker = compile(at, {directory: at(options.directory)})
    const valid = readMarker()
    build(url)
    assert.equal(readMarker(), valid)
    change()
    assert.notEqual(readMarker(), valid)
  }
})

test('if `node_modules/.cache` cannot be written to, the markers go to `.cache`', () => {
  const {at, url} = project({'node_modules/.cache': 'a file'})
  assert.equal(build(url).directory, path.normalize('.cache/vfile-seek'))

  // With no directory at all, the options differ each time, so that no page is reused.
  fs.rmSync(at('.cache'), {recursive: true})
  fs.writeFileSync(at('.cache'), 'a file')
  const [first, second] = [build(url), build(url)]
  assert.match(first.warnings.join('\n'), /^vfile-seek: .*`next dev`.*$/)
  assert.notEqual(first.run, second.run)
})

test('`next dev` follows the markers of other processes, also after all are deleted', async () => {
  process.env.TURBOPACK = '1'
  const {options} = seekNext(withMdx).turbopack.rules['*.mdx'].loaders[1]
  delete process.env.TURBOPACK
  const directory = path.join(checkout, options.directory)
  const at = tree()

  try {
    for (const text of ['1', '2', '3']) {
      if (text === '3') fs.rmSync(directory, {recursive: true})
      const readMarker = compile(at, options)
      const texts = new Set([readMarker()])
      fs.writeFileSync(at('a.txt'), text)
      // Turbopack may read the marker only after it has expired once.
      await waitUntil(() => texts.add(readMarker()).size === 3)
    }
  } finally {
    process.on('exit', () => fs.rmSync(directory, {recursive: true}))
  }
})

test.run()
