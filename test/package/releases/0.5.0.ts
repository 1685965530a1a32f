// A program written against the release 0.5.0. Never edit it: every later
// release has to compile and run it as it is. It uses what that release added;
// the programs of the earlier releases cover the rest. No host is installed.

import * as seek from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

interface Message {
  path: string
  files: Array<string>
  missing: Array<string>
  directories?: Array<string>
}

async function main(): Promise<void> {
  const name = 'package.json'
  const file = seek.findUpSync(name)!
  const messages: Array<Message> = []
  // The types of Node.js are not installed, so the compiler must not resolve this.
  const {subscribe} = await import('node:diagnostics_channel' as string)
  subscribe('vfile-seek:lookup', (message: Message) => messages.push(message))

  const up: seek.Options = {file, limit: 1}
  const down: seek.DownOptions = {file, depth: 0}
  const ignored: seek.IsIgnoredOptions = {file, ignoreFiles: '.none'}

  expect((await seek.findUp(name, up))?.path === file.path)
  expect(seek.findUpSync(name, up)?.path === file.path)
  expect((await seek.findUpAll(name, up)).length === 1)
  expect(seek.findUpAllSync(name, up).length === 1)
  expect(messages.length === 4)
  expect(messages.every((each) => each.files.includes(file.path)))
  expect(messages.every((each) => !each.directories))

  expect((await seek.findDown(name, down))?.path === file.path)
  expect(seek.findDownSync(name, down)?.path === file.path)
  expect((await seek.findDownAll(name, down)).length === 1)
  expect(seek.findDownAllSync(name, down).length === 1)
  expect(messages[7]?.directories?.[0] === file.dirname)

  expect(!(await seek.isIgnored(name, ignored)))
  expect(!seek.isIgnoredSync(name, ignored))
  expect(messages[9]?.missing.some((each) => each.endsWith('.none')))

  // A VFile as the start is the default of `file`.
  seek.findUpSync(name, file)
  expect(messages.length === 11)
  expect(messages.every((each) => each.path === file.path))

  const withCache = seek.findUp(name, {file, cache: seek.createCache()})
  expect((await withCache.catch((error) => error)) instanceof TypeError)

  const finder = createPluginFinder({
    names: name,
    transform: (config) =>
      seek.findDownAllSync('.json', {file: config, depth: 0}).length
  })
  const explanation: seek.Explanation = await finder.explain()
  expect(explanation.directories?.[0] === file.dirname)
}

main().then(() => console.log('done'))
