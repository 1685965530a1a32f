// A program written against the release 66a9c76. Never edit it: every later
// release has to compile and run it as it is.

import {VFile} from 'vfile'
import * as seek from 'vfile-seek'
import ancesdirDefault, * as ancesdir from 'vfile-seek/ancesdir'
import plugin, {createPluginFinder} from 'vfile-seek/plugin'
import type {Found, Options as PluginOptions} from 'vfile-seek/plugin'
import * as strings from 'vfile-seek/string'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

const name = 'package.json'
const page = new VFile({path: 'page.md'})
const start: seek.Start = page
const here: seek.Place = '.'

const entry: seek.Entry = {
  isFile: () => true,
  isDirectory: () => false,
  isSymbolicLink: () => false
}
const isFile: seek.Assert = (_, each) => each.isFile()
const isManifest: seek.Assert = (
  file: VFile,
  each: seek.Entry
): seek.Verdict =>
  file.basename === name && isFile(file, each)
    ? seek.INCLUDE | seek.EXIT | seek.BREAK
    : seek.SKIP
const test: seek.Test = [
  (...parameters) => isManifest(...parameters),
  (_, {isSymbolicLink}) => (isSymbolicLink() ? seek.SKIP : 0)
]

const cache: seek.Cache = seek.createCache({
  max: 100
} satisfies seek.CacheOptions)
const ownCache: seek.Cache = {invalidate: () => undefined, clear: cache.clear}

const options: Required<seek.Options> = {
  from: start,
  cwd: here,
  stopAt: here,
  boundary: '.git',
  exact: false,
  type: 'both',
  allowSymlinks: false,
  limit: 1,
  depth: 0,
  strategy: 'breadth',
  ignore: ['*.md'],
  ignoreFiles: '.gitignore',
  prune: true,
  read: false,
  maxSize: 1_000_000,
  cache,
  signal: null
}
const from: seek.From = options
const downOptions: seek.DownOptions = {...options, from: [here, start]}
const downFrom: seek.DownFrom = downOptions

const finderOptions: Required<seek.ConfigFinderOptions<string>> = {
  tool: 'none',
  names: ['.none'],
  packageField: 'name',
  execute: false,
  rootField: 'root',
  parse: async (file) => String(file),
  cwd: here,
  stopAt: () => true,
  boundary: ['.git'],
  maxSize: 1_000_000
}

let finder: seek.ConfigFinder<string> = seek.createConfigFinder(finderOptions)
const inner = finder
const ownFinder: seek.ConfigFinder<string> = {
  find: (where) => inner.find(where),
  findSync: (where) => inner.findSync(where),
  findAll: (where) => inner.findAll(where),
  findAllSync: (where) => inner.findAllSync(where),
  load: (place) => inner.load(place),
  loadSync: (place) => inner.loadSync(place),
  invalidate: (place) => inner.invalidate(place),
  clear: () => inner.clear()
}
finder = ownFinder

const pluginOptions: PluginOptions = {a: finder, b: finderOptions, c: false}

const stringOptions: strings.Options = {cwd: here, stopAt: here, cache}
const stringDownOptions: Required<strings.FindDownOptions> = {
  cwd: here,
  type: 'file',
  allowSymlinks: true,
  cache,
  signal: new AbortController().signal,
  depth: 0,
  strategy: 'depth'
}
const matcher = (directory: string): strings.Match =>
  directory ? name : strings.findUpStop

async function main(): Promise<void> {
  const file = (await seek.findUp(test, from)) as VFile
  const files: Array<VFile | undefined> = [
    await seek.one(name),
    await seek.findDown(test, downFrom),
    seek.findUpSync(isManifest, start),
    seek.findDownSync(name, [here]),
    ...(await seek.findUpAll(test, options)),
    ...(await seek.all(test, options)),
    ...(await seek.findDownAll(test, downOptions)),
    ...seek.findUpAllSync(test, options),
    ...seek.findDownAllSync(test, options)
  ]
  expect(files.length === 9 && files.every((each) => each?.path === file.path))
  expect(isManifest(file, entry) && isFile.call(undefined, file, entry))

  await new Promise((resolve) => {
    const callback: seek.Callback<Array<VFile>> = (error, found) =>
      resolve(expect(!error && found?.length === 1))
    expect(seek.findDownAll(name, downFrom, callback) === undefined)
  })
  const ignoreResult: seek.Callback<VFile> = () => undefined
  ignoreResult(new Error('unused'))

  const config = (await finder.load(name)) as seek.ConfigFile<string>
  const ownConfig: seek.ConfigFile<string> = Object.assign(new VFile(), {
    value: config.value,
    data: {config: config.data.config}
  })

  for (const each of [finder, createPluginFinder(finderOptions, undefined)]) {
    const configs = [
      await each.find(start),
      each.findSync(here),
      ...(await each.findAll()),
      ...each.findAllSync(null),
      await each.load(name),
      each.loadSync(name)
    ]
    expect(configs.length === 6)
    expect(configs.every((one) => one?.data.config === ownConfig.data.config))
    each.invalidate(name)
    each.clear()
  }

  expect((await finderOptions.parse?.(new VFile('text'))) === 'text')
  ownCache.invalidate(here)
  ownCache.clear()

  await plugin(pluginOptions, undefined)(undefined, page)
  const found: Found<string> = {path: config.path, value: config.data.config}
  expect(JSON.stringify(page.data) === JSON.stringify({a: found, b: found}))
  expect(page.messages.length === 0)

  const paths: Array<string | undefined> = [
    await strings.findUp(matcher, stringOptions),
    strings.findUpSync([name]),
    ...(await strings.findUpMultiple(name, stringOptions)),
    ...strings.findUpMultipleSync(matcher, stringOptions),
    await strings.findDown(name, stringDownOptions),
    strings.findDownSync(name, stringDownOptions)
  ]
  expect(paths.length === 6 && paths.every((path) => path === file.path))
  expect((await strings.pathExists(name)) && strings.pathExistsSync(name))
  expect((await strings.hasPath(name)) && strings.hasPathSync([name]))

  const markerOptions: ancesdir.Options = {from: file.path, marker: name}
  expect(ancesdirDefault(markerOptions) === file.dirname)
  expect(ancesdir.ancesdir(file.path) === file.dirname)
  expect(ancesdir.closesdir({...markerOptions, force: true}) === file.dirname)
  ancesdir.clearCache()
}

main().then(() => console.log('done'))
