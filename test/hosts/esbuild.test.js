// The plugin under the real esbuild.

import assert from 'node:assert/strict'
import {hasSubscribers} from 'node:diagnostics_channel'
import fs from 'node:fs'
import os from 'node:os'
import * as esbuild from 'esbuild'
import {test} from 'uvu'
import {VFile} from 'vfile'
import seek from 'vfile-seek/esbuild'
import {include} from '../support/include.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {afterPolling} from '../support/vite.js'

const temporary = () =>
  fs
    .readdirSync(os.tmpdir())
    .filter((name) => name.includes(`-${process.pid}-`))

/** `compile(file)` gives the text of the page. `results` gets that text, or the error, of each build. */
function optionsFor(at, compile, results = []) {
  const load = async ({path}) => ({
    contents: await compile(new VFile({path})),
    loader: 'text'
  })
  const onEnd = ({errors, outputFiles}) =>
    void results.push(errors[0]?.text ?? /"(.*)"/.exec(outputFiles[0].text)[1])

  return {
    entryPoints: [at('a.md')],
    logLevel: 'silent',
    plugins: [
      seek({
        name: 'pages',
        setup: (build) => build.onLoad({filter: /\.md$/}, load)
      }),
      {name: 'results', setup: (build) => build.onEnd(onEnd)}
    ],
    write: false
  }
}

testWith('esbuild')(
  'a page follows after an error, and after a save during its build',
  async () => {
    const at = tree({'a.md': '', 'a.txt': 'broken'})
    const results = []

    function compile(file) {
      const text = include(file, at('a.txt'))
      if (text === 'during') fs.writeFileSync(at('a.txt'), 'last')
      return text === 'broken' ? Promise.reject(text) : text
    }

    const context = await esbuild.context(optionsFor(at, compile, results))

    try {
      await context.watch()
      await waitUntil(() => results.length > 0)
      fs.writeFileSync(at('a.txt'), 'during')
      await waitUntil(() => results.includes('last'))
      await afterPolling()
      assert.deepEqual(results, ['broken', 'during', 'last'])
      assert.equal(temporary().length, 1)
    } finally {
      await context.dispose()
    }

    await waitUntil(() => temporary().length === 0)
    assert.equal(hasSubscribers('vfile-seek:lookup'), false)
  }
)

testWith('esbuild')(
  'a single build writes nothing, and many add one listener to the process',
  async () => {
    const at = tree({'a.md': ''})
    const listeners = process.listenerCount('exit')

    async function compile(file) {
      include(file, at('a.txt'))
      await afterPolling()
      assert.deepEqual(
        [temporary(), process.listenerCount('exit')],
        [[], listeners + 1]
      )
      return ''
    }

    await Promise.all(
      Array.from({length: 12}, () => esbuild.build(optionsFor(at, compile)))
    )
    await waitUntil(() => process.listenerCount('exit') === listeners)
  }
)

test('a host whose `onDispose` throws, as that of Bun does, gets the plugin as it is', () => {
  const build = {onDispose: () => assert.fail('not implemented')}
  assert.equal(
    seek({name: 'pages', setup: (given) => given}).setup(build),
    build
  )
})

test('it needs the plugin to wrap', () => {
  assert.throws(() => seek(), {name: 'TypeError', message: /`plugin`/})
})

test.run()
