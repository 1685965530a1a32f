// A program written against the release 0.2.0. Never edit it: every later
// release has to compile and run it as it is. It uses what that release added;
// the programs of the earlier releases cover the rest.

import {VFile} from 'vfile'
import * as seek from 'vfile-seek'
import * as plugin from 'vfile-seek/plugin'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

async function main(): Promise<void> {
  const name = 'package.json'
  const file: VFile = new VFile({path: 'a.md'})

  const ignoreOptions: Required<seek.IsIgnoredOptions> = {
    boundary: '.git',
    cache: seek.createCache(),
    cwd: '.',
    ignore: '*.md',
    ignoreFiles: ['.gitignore'],
    signal: new AbortController().signal,
    stopAt: '.'
  }
  expect(await seek.isIgnored(file, ignoreOptions))
  expect(!seek.isIgnoredSync(name, ignoreOptions))
  expect(seek.findDownSync(name, {followSymlinks: true}))

  const options: plugin.PluginFinderOptions<{name: string}> = {
    names: name,
    report: true
  }
  const finder: plugin.ExplainingConfigFinder<{name: string}> =
    plugin.createPluginFinder(options)
  const config: plugin.ConfigFile<{name: string}> | undefined =
    await finder.find(file)

  const explainOptions: plugin.ExplainOptions & seek.ExplainOptions = {
    all: false
  }
  const explanation: plugin.Explanation = await finder.explain(
    file,
    explainOptions
  )
  expect(explanation.files[0] === config?.path)
  expect(seek.createConfigFinder({names: name}).explainSync().files.length)

  const empty: seek.Explanation = {
    files: [],
    missing: [],
    skipped: [{path: name, reason: 'shadowed'}]
  }
  const own: seek.ExplainingConfigFinder = {
    find: async () => undefined,
    findSync: () => undefined,
    findAll: async () => [],
    findAllSync: () => [],
    load: async () => undefined,
    loadSync: () => undefined,
    explain: async () => empty,
    explainSync: () => empty,
    invalidate: () => undefined,
    clear: () => undefined
  }
  plugin.default({key: own})(undefined, file)
  expect(!('key' in file.data))
}

main().then(() => console.log('done'))
