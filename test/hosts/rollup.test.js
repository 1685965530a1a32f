// The plugin for Rollup and `vite build --watch`, with the least of a host around it.

import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {hasSubscribers} from 'node:diagnostics_channel'
import {once} from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {findDownAllSync} from 'vfile-seek'
import seek from 'vfile-seek/vite'
import {include} from '../support/include.js'
import {asProgram, checkout, inProcess} from '../support/process.js'
import {createRollup} from '../support/rollup.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {afterPolling} from '../support/vite.js'

const toInclude = (at) => (file) => include(file, at(file.stem + '.txt'))

for (const watchMode of [true, false]) {
  test(`a page is reused until its records are outdated, with \`watchMode: ${watchMode}\``, () => {
    const at = tree()
    const host = createRollup({watchMode})
    const build = () =>
      at.names(host.build([at('a.md'), at('b.md')], toInclude(at)))
    assert.deepEqual([build(), build()], [['a.md', 'b.md'], []])
    fs.writeFileSync(at('b.txt'), '')
    assert.deepEqual([build(), build()], [['b.md'], []])
    assert.equal(Boolean(host.marker), watchMode)
    host.close()
    assert.equal(hasSubscribers('vfile-seek:lookup'), false)
  })
}

test('the marker expires again and again, until the host has seen it or builds', async () => {
  const at = tree()
  const host = createRollup()
  const build = () => host.build([at('a.md')], toInclude(at))

  for (const stop of [build, () => host.plugin.watchChange(host.marker)]) {
    build()
    const texts = new Set([host.readMarker()])
    fs.appendFileSync(at('a.txt'), '.')
    await waitUntil(() => texts.add(host.readMarker()).size === 3)
    stop()
    await sleep(800)
    assert.ok(texts.has(host.readMarker()))
  }

  host.close()
  assert.equal(fs.existsSync(path.dirname(host.marker)), false)
})

test('two configs can share the plugin, and each follows its own pages', async () => {
  const at = tree()
  const shared = seek()
  const hosts = ['a.md', 'b.md'].map((input) => createRollup({input, shared}))
  for (const [index, host] of hosts.entries()) {
    host.build([at('ab'[index] + '.md')], toInclude(at))
  }

  const before = hosts.map((host) => host.readMarker())
  fs.writeFileSync(at('a.txt'), '')
  await waitUntil(() => hosts[0].readMarker() !== before[0])
  assert.equal(hosts[1].readMarker(), before[1])
  for (const host of hosts) host.close()
})

for (const [output, written] of [
  [{dir: 'dist'}, ['dist/a.js', 'dist/deep/b.js']],
  [{file: 'public/a.js'}, ['public/a.js', 'public/a.js.map', 'public/a.css']],
  [{file: 'new/deep/a.js'}, ['new/deep/a.js']],
  [{}, ['node_modules/.cache/a', '.next/a']]
]) {
  test(`a search from the root does not follow ${written[0]}, but follows what is beside it`, async () => {
    const at = tree({'public/': '', '.next/': '', 'node_modules/.cache/': ''})
    const absolute = Object.entries(output).map(([key, name]) => [
      key,
      at(name)
    ])
    const host = createRollup({output: [Object.fromEntries(absolute)]})
    const search = (file) =>
      findDownAllSync(() => true, {from: at(), file, prune: false, read: true})

    for (const text of ['first', 'second']) {
      // The text of the page has changed, so it is compiled again.
      host.cache.clear()
      host.build([at('a.md')], search)
      const before = host.readMarker()

      for (const name of written) {
        fs.mkdirSync(path.dirname(at(name)), {recursive: true})
        fs.writeFileSync(at(name), text)
      }

      await afterPolling()
      assert.equal(host.readMarker(), before)
      fs.writeFileSync(at('public/image.svg'), text)
      await waitUntil(() => host.readMarker() !== before)
    }

    host.close()
  })
}

test('an output directory is followed if the search starts in it, or if it has the page', () => {
  const at = tree({'dist/images/': ''})

  for (const [page, from] of [
    ['a.md', 'dist/images'],
    ['dist/a.md', '.']
  ]) {
    const host = createRollup({output: [{dir: at('dist')}]})
    const build = () =>
      host.build([at(page)], (file) =>
        findDownAllSync('.svg', {from: at(from), file})
      )
    build()
    fs.writeFileSync(at(`dist/images/${from.length}.svg`), '')
    assert.deepEqual(build(), [at(page)])
    host.close()
  }
})

test('`watch.include` gets the marker under Vite, and a warning under Rollup', () => {
  const watch = {include: 'pages/**'}
  seek().configResolved({environments: {a: {build: {watch}}, b: {}}})
  assert.deepEqual(watch.include, ['pages/**', /config-changes/])

  for (const [patterns, count] of [
    ['pages/**', 1],
    ['**', 0],
    [watch.include, 0]
  ]) {
    const host = createRollup({watch: {include: patterns}})
    host.build([])
    host.build([])
    host.close()
    assert.equal(host.warnings.length, count)
  }
})

test('without a temporary directory, the marker goes to `.cache`, and without that there is one warning', () => {
  const at = tree({file: '', 'other/.cache': ''})
  const env = {...process.env, TEMP: at('file/tmp'), TMPDIR: at('file/tmp')}

  async function buildTwice(cwd) {
    const {createRollup} = await import('./test/support/rollup.js')
    process.chdir(cwd)
    const host = createRollup()
    host.build([])
    host.build([])
    return host
  }

  const {marker, warnings} = inProcess(buildTwice, at(), {env})
  assert.deepEqual([path.join(marker, '../..'), warnings], [at('.cache'), []])
  assert.match(
    inProcess(buildTwice, at('other'), {env}).warnings.join('\n'),
    /^vfile-seek: .*mkdir.*$/
  )
})

async function buildAndWait(keepsRunning) {
  const host = (await import('./test/support/rollup.js')).createRollup()
  host.build([])
  if (keepsRunning) setInterval(() => {}, 1000)
  return host.marker
}

test('a host that is never closed leaves no file when it exits', () => {
  assert.equal(
    fs.existsSync(path.dirname(inProcess(buildAndWait, false))),
    false
  )
})

test('the markers of a host that was killed are removed by the next, and those of a running one are not', async () => {
  async function start() {
    const child = spawn(process.execPath, asProgram(buildAndWait, true), {
      cwd: checkout
    })
    const [line] = await once(child.stdout, 'data')
    return {child, marker: JSON.parse(line)}
  }

  const hosts = await Promise.all([start(), start()])
  const remaining = () => hosts.map(({marker}) => fs.existsSync(marker))

  try {
    hosts[0].child.kill('SIGINT')
    await once(hosts[0].child, 'exit')
    assert.deepEqual(remaining(), [true, true])
    inProcess(buildAndWait, false)
    assert.deepEqual(remaining(), [false, true])
  } finally {
    hosts[1].child.kill()
  }
})

test.run()
