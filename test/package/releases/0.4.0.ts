// A program written against the release 0.4.0. Never edit it: every later
// release has to compile and run it as it is. It uses what that release added;
// the programs of the earlier releases cover the rest. No host is installed.

import * as seek from 'vfile-seek'
import forNext from 'vfile-seek/next'
import * as plugin from 'vfile-seek/plugin'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

async function main(): Promise<void> {
  const name = 'package.json'
  const file = seek.findUpSync(name)!

  expect(seek.addDependency(file, name) === undefined)
  expect(plugin.addDependency(file, name) === undefined)

  const loader: seek.Loader & plugin.Loader = (path, text, own) =>
    path === own.path && text.length > 0
  const options: seek.ConfigFinderOptions<string> = {
    names: [],
    loaders: {'.json': loader},
    transform: (config) => String(config.data.config)
  }
  const forPage: seek.LoadOptions & plugin.LoadOptions = {file}
  const finder = plugin.createPluginFinder(options)
  expect((await finder.load(name, forPage))?.data.config === 'true')
  expect(finder.loadSync(name, forPage) && !finder.findSync())

  const down: seek.DownOptions = {git: true, ignore: name, depth: 0}
  expect(!seek.findDownSync(name, down))
  expect(await seek.isIgnored(name, {git: true, ignore: name}))

  const config = forNext(async (phase: string) => ({phase}))
  expect((await config('build')).phase === 'build')
}

main().then(() => console.log('done'))
