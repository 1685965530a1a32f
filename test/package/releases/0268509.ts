// A program written against the release 0268509. Never edit it: every later
// release has to compile and run it as it is.

import {VFile} from 'vfile'
import * as seek from 'vfile-seek'
import ancesdirDefault, * as ancesdir from 'vfile-seek/ancesdir'
import plugin from 'vfile-seek/plugin'
import type {Found, Options as PluginOptions} from 'vfile-seek/plugin'
import * as strings from 'vfile-seek/string'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

const name = 'package.json'
const start: seek.Start = new VFile({path: 'docs/page.md'})
const place: seek.Place = '.'

const verdict: seek.Verdict = seek.INCLUDE | seek.EXIT | seek.BREAK | seek.SKIP
const isManifest: seek.Assert = (file) => file.basename === name && verdict
const not =
  (assert: seek.Assert): seek.Assert =>
  (file) =>
    !assert(file)
const forward =
  (assert: seek.Assert): seek.Assert =>
  (...parameters) =>
    assert(...parameters)
const test: seek.Test = [name, /^none$/, [forward(isManifest)]]

function passes(each: seek.Test, file: VFile): unknown {
  return typeof each === 'function' && each(file)
}

const cacheOptions: Required<seek.CacheOptions> = {max: 100}
const cache: seek.Cache = seek.createCache(cacheOptions)
const ownCache: seek.Cache = {
  invalidate: (changed) => cache.invalidate(changed),
  clear: () => cache.clear()
}

const options: seek.Options = {
  from: place,
  cwd: place,
  stopAt: (directory) => directory === '',
  boundary: [name],
  exact: false,
  type: 'file',
  allowSymlinks: true,
  limit: 1,
  depth: 0,
  strategy: 'depth',
  read: true,
  maxSize: 1_000_000,
  cache,
  signal: new AbortController().signal
}
const from: seek.From = options
const withOwnFields = {from: start, ignore: /x/, prune: 'never'}

const finderOptions: seek.ConfigFinderOptions<string> = {
  names: ['.none'],
  packageField: 'name',
  parse: (file) => String(file),
  cwd: place,
  stopAt: place,
  boundary: '.git',
  maxSize: 1_000_000
}
const finder: seek.ConfigFinder<string> = seek.createConfigFinder(finderOptions)

// The six methods of this release's `ConfigFinder`.
const ownFinder = {
  find: (where?: seek.Start | null) => finder.find(where),
  findSync: (where?: seek.Start | null) => finder.findSync(where),
  findAll: (where?: seek.Start | null) => finder.findAll(where),
  findAllSync: (where?: seek.Start | null) => finder.findAllSync(where),
  invalidate: (changed: seek.Place) => finder.invalidate(changed),
  clear: () => finder.clear()
}
const pluginOptions: PluginOptions = {a: finder, b: finderOptions, c: ownFinder}

const stringOptions: Required<strings.Options> = {
  cwd: place,
  type: 'file',
  allowSymlinks: true,
  cache,
  signal: new AbortController().signal,
  stopAt: place,
  boundary: '.git',
  limit: 1,
  concurrency: 1,
  preserveOrder: true
}
const downOptions: strings.FindDownOptions = {depth: 0, strategy: 'breadth'}
const matcher = (directory: string): strings.Match =>
  directory ? name : strings.findUpStop

async function main(): Promise<void> {
  const file = (await seek.findUp(test, from)) as VFile
  const files: Array<VFile> = [
    file,
    (await seek.one(name)) as VFile,
    (await seek.findDown(test, from)) as VFile,
    seek.findUpSync(name, withOwnFields) as VFile,
    seek.findDownSync(isManifest, place) as VFile,
    ...(await seek.findUpAll(test, options)),
    ...(await seek.all(test, options)),
    ...(await seek.findDownAll(test, options)),
    ...seek.findUpAllSync(test, options),
    ...seek.findDownAllSync(test, options)
  ]
  expect(files.filter(isManifest).length === 10)
  expect(!files.some(not(isManifest)))
  expect(passes(isManifest, file) && isManifest.call(undefined, file))

  await new Promise((resolve) => {
    const callback: seek.Callback<VFile | undefined> = (error, found) =>
      resolve(expect(!error && found))
    expect(seek.findUp(name, start, callback) === undefined)
  })
  const ignoreResult: seek.Callback<Array<VFile>> = () => undefined
  ignoreResult(undefined, files)

  const config = (await finder.find(start)) as seek.ConfigFile<string>
  const ownConfig: seek.ConfigFile<string> = Object.assign(new VFile(), {
    value: config.value,
    data: {config: config.data.config}
  })
  expect(ownConfig.data.config === finder.findSync(place)?.data.config)
  expect((await finder.findAll()).length === finder.findAllSync().length)
  expect(finderOptions.parse?.(new VFile('text')) === 'text')
  finder.invalidate(place)
  finder.clear()
  ownCache.invalidate(place)
  ownCache.clear()

  const page = new VFile({path: 'page.md'})
  plugin(pluginOptions)(undefined, page)
  const found: Found<string> = {path: config.path, value: config.data.config}
  expect(JSON.stringify(page.data.c) === JSON.stringify(found))

  const paths: Array<string | undefined> = [
    await strings.findUp(name, stringOptions),
    await strings.findUp(async (directory) => matcher(directory)),
    strings.findUpSync(matcher),
    ...(await strings.findUpMultiple([name], stringOptions)),
    ...strings.findUpMultipleSync(name, stringOptions),
    await strings.findDown(name, downOptions),
    strings.findDownSync([name], downOptions)
  ]
  expect(paths.length === 7 && paths.every((path) => path === file.path))
  expect((await strings.pathExists(name)) && strings.pathExistsSync(name))
  expect((await strings.hasPath([name])) && strings.hasPathSync(name))

  const markerOptions: Required<ancesdir.Options> = {
    from: file.path,
    marker: name,
    force: true
  }
  expect(ancesdirDefault(file.path, name) === file.dirname)
  expect(ancesdir.ancesdir(markerOptions) === file.dirname)
  expect(ancesdir.closesdir(file.dirname) === file.dirname)
  ancesdir.clearCache()
}

main().then(() => console.log('done'))
