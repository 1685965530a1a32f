// The table "Which calls a page follows" of `docs/how-it-works.md`.

import assert from 'node:assert/strict'
import {test} from 'uvu'
import {VFile} from 'vfile'
import * as seek from 'vfile-seek'
import {ancesdir} from 'vfile-seek/ancesdir'
import plugin, {createPluginFinder} from 'vfile-seek/plugin'
import * as strings from 'vfile-seek/string'
import {published} from '../support/channel.js'
import {tree} from '../support/tree.js'

const at = tree({'.git/': '', '.trc': '{}', '.tignore': '', 'docs/a.md': ''})
const file = new VFile({path: at('docs/a.md')})
const options = {tool: 't', cwd: at()}
const ignoreFiles = '.tignore'

const pluginFinder = () => createPluginFinder(options)
const configFinder = () => seek.createConfigFinder(options)
const matcher = () => seek.createIgnoreMatcher({cwd: at(), ignoreFiles})
const cache = () => seek.createCache()

const followed = [
  () => pluginFinder().find(file),
  () => pluginFinder().find(file.path),
  () => pluginFinder().findAll(file),
  () => pluginFinder().load('.trc', {file}),
  () => plugin({t: options})(undefined, file),
  () => plugin({t: pluginFinder()})(undefined, file),
  () => plugin({t: configFinder()})(undefined, file),
  () => seek.findUp('.trc', file),
  () => seek.findUpAll('.trc', file),
  () => seek.findDown('.md', file),
  () => seek.findDownAll('.md', {from: at(), file}),
  () => seek.isIgnored(file, {ignoreFiles}),
  () => seek.isIgnored(at('docs'), {file, ignoreFiles}),
  () => seek.addDependency(file, at('.trc'))
]

const notFollowed = [
  () => pluginFinder().find(),
  () => pluginFinder().find(file.dirname),
  () => pluginFinder().load('.trc'),
  () => pluginFinder().explain(file),
  () => configFinder().find(file),
  () => configFinder().load('.trc', {file}),
  () => seek.findUp('.trc', file.path),
  () => seek.findUp('.trc', {from: file, cache: cache()}),
  () => seek.findDownAll('.md', {from: file, ignoreMatcher: matcher()}),
  () => seek.isIgnored(file, {ignoreFiles, cache: cache()}),
  () => matcher().ignores(file),
  () => matcher().explain(file),
  () => strings.findUp('.trc', {cwd: file.path}),
  () => strings.pathExists(file.path),
  () => ancesdir(file.path, '.trc')
]

for (const [calls, count] of [
  [followed, 1],
  [notFollowed, 0]
]) {
  for (const call of calls) {
    test(`${call} publishes ${count} messages for the page`, async () => {
      const messages = await published(call)
      const forPage = messages.filter(({path}) => path === file.path)
      assert.equal(forPage.length, count)
    })
  }
}

test.run()
