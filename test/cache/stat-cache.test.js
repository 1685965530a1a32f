// A plugin finder without a `fileSet`, which checks its cache with `stat` calls.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import fc from 'fast-check'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {check} from '../support/arbitraries.js'
import * as random from '../support/config-trees.js'
import {describe, systemError, watchDisk} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'

const realNow = Date.now
const onPosix = testWith('sizes of directories')

/** Stop the clock in the future, where all timestamps count as old. */
function stopClock(aheadMs = 3_600_000) {
  const clock = {now: realNow() + aheadMs}
  Date.now = () => clock.now
  return clock
}

/** Wait until a change gets a timestamp that differs from all earlier ones. */
async function nextTimestamp() {
  const marker = tree()('marker')
  const touch = () => {
    fs.writeFileSync(marker, 'x')
    return fs.statSync(marker).ctimeMs
  }

  const first = touch()
  await waitUntil(() => touch() !== first)
}

test.after.each(() => {
  Date.now = realNow
})

const project = () =>
  tree({
    '.trc.yaml': 'a: [1]',
    'a/package.json': '{}',
    'a/.config/other': '',
    'a/b/x.md': ''
  })

const document = (at) => new VFile({path: at('a/b/x.md')})

onPosix(
  'a repeated look-up makes one `stat` of each directory and file',
  async () => {
    for (const method of ['find', 'findSync']) {
      const at = project()
      const finder = createPluginFinder({tool: 't'})
      const find = async () => (await finder[method](document(at))).data.config
      stopClock()
      ;(await find()).a.push(2)

      const calls = await watchDisk(async () =>
        assert.deepEqual(await find(), {a: [1]})
      )
      assert.deepEqual(
        describe(at, calls),
        ['a/b', 'a', 'a/.config', 'a/package.json', '.', '.trc.yaml'].map(
          (name) => 'stat ' + name
        )
      )
    }
  }
)

test('nothing is reused if it was recent, is a second old, or was cleared', async () => {
  const at = project()
  const finder = createPluginFinder({tool: 't'})
  const readsConfig = async () =>
    describe(at, await watchDisk(() => finder.find(document(at)))).includes(
      'readFile .trc.yaml'
    )

  const clock = stopClock()
  clock.now = fs.statSync(at('.trc.yaml')).ctimeMs + 2999
  assert.deepEqual([await readsConfig(), await readsConfig()], [true, true])
  clock.now += 2
  assert.deepEqual([await readsConfig(), await readsConfig()], [true, false])

  for (const expire of [
    () => (clock.now += 1000),
    () => finder.invalidate(at('other')),
    () => finder.clear()
  ]) {
    expire()
    assert.deepEqual([await readsConfig(), await readsConfig()], [true, false])
  }
})

test('an edit that keeps the size and the modification time is seen', async () => {
  const at = tree({rc: '1'})
  const finder = createPluginFinder({names: 'rc'})
  stopClock()

  for (const value of [2, 3]) {
    await nextTimestamp()
    fs.writeFileSync(at('rc'), String(value))
    fs.utimesSync(at('rc'), 1000, 1000)
    assert.equal(finder.findSync(at()).data.config, value)
  }
})

test('`parse` and `stopAt` are called in each look-up', async () => {
  const at = project()
  let parses = 0
  let last = at()
  const finder = createPluginFinder({
    tool: 't',
    parse: () => ++parses,
    stopAt: (directory) => directory === last
  })
  stopClock()

  assert.equal((await finder.find(document(at))).data.config, 1)
  assert.equal((await finder.find(document(at))).data.config, 2)
  last = at('a')
  assert.equal(await finder.find(document(at)), undefined)
})

test('a failing `stat` is an error, unless the look-up no longer needs it', async () => {
  const at = project()
  const finder = createPluginFinder({tool: 't'})
  const failAtTop = (call) =>
    call.path === at() ? systemError('EIO') : undefined
  stopClock()
  await finder.find(document(at))
  await watchDisk(
    () => assert.rejects(finder.find(document(at)), /EIO/),
    failAtTop
  )

  await nextTimestamp()
  fs.writeFileSync(at('a/b/.trc'), '2')
  await watchDisk(async () => {
    assert.equal((await finder.find(document(at))).data.config, 2)
  }, failAtTop)
})

test('its memory is bounded', async () => {
  const large = JSON.stringify('x'.repeat(9 * 1024 * 1024))
  const at = tree({a: large, b: large, small: '1'})
  const finder = createPluginFinder({names: 'rc'})
  stopClock()
  for (const name of ['small', 'a', 'b']) finder.loadSync(at(name))

  const calls = await watchDisk(() => finder.loadSync(at('small')))
  assert.ok(describe(at, calls).includes('readFile small'))
})

test('after any changes, it agrees with a new finder', async () => {
  await check(
    random.setup,
    fc.array(
      fc.tuple(
        random.anyChange,
        random.start,
        fc.constantFrom('find', 'findSync', 'findAll', 'findAllSync')
      ),
      {minLength: 5}
    ),
    fc.constantFrom({tool: 't'}, {names: ['.config/trc', '.trc']}),
    async (setup, steps, names) => {
      const at = random.build(setup)
      const options = {...names, rootField: 'root', stopAt: at()}
      const finder = createPluginFinder(options)
      stopClock()

      for (const [change, start, method] of steps) {
        await random.outcome(finder, method, at(start))
        await nextTimestamp()
        random.apply(at, change)
        assert.deepEqual(
          await random.outcome(finder, method, at(start)),
          await random.outcome(createConfigFinder(options), method, at(start))
        )
      }
    }
  )
})

test('a module that keeps throwing is not run for each look-up', async () => {
  for (const method of ['find', 'findSync']) {
    const at = tree({'.trc.mjs': 'globalThis.runs++; throw new Error("no")'})
    const finder = createPluginFinder({tool: 't', execute: true})
    const fail = (each) => assert.rejects(async () => each[method](at()), /no$/)
    const begin = performance.now()
    globalThis.runs = 0

    for (let count = 0; count < 100; count++) await fail(finder)
    const {runs} = globalThis
    assert.ok(runs <= 11 + (performance.now() - begin) / 1000, String(runs))

    finder.clear()
    await fail(finder)
    await fail(createConfigFinder({tool: 't', execute: true}))
    assert.equal(globalThis.runs, runs + 2)
  }

  delete globalThis.runs
})

test('a failing module loads once its import is installed, or else after a second', async () => {
  for (const [text, repair] of [
    [
      "export {default} from 'dependency'",
      (at) => {
        fs.mkdirSync(at('node_modules/dependency'), {recursive: true})
        fs.writeFileSync(
          at('node_modules/dependency/package.json'),
          '{"main": "a.js"}'
        )
        fs.writeFileSync(
          at('node_modules/dependency/a.js'),
          'module.exports = 1'
        )
      }
    ],
    [
      "export {default} from './base.mjs'",
      (at) => fs.writeFileSync(at('base.mjs'), 'export default 1')
    ],
    [
      'export default globalThis.base.value',
      () => {
        globalThis.base = {value: 1}
        return sleep(1010)
      }
    ]
  ]) {
    const at = tree({'.trc.mjs': text})
    const finder = createPluginFinder({tool: 't', execute: true})
    stopClock()
    for (let count = 0; count < 20; count++) {
      await assert.rejects(finder.find(at()))
    }
    await repair(at)
    assert.equal((await finder.find(at())).data.config, 1)
  }

  delete globalThis.base
})

test('a cached config has the `cwd` of each look-up', async () => {
  for (const name of ['.trc.yaml', '.trc.cjs']) {
    const at = tree({[name]: name.endsWith('js') ? 'exports.a = 1' : 'a: 1'})
    const finder = createPluginFinder({tool: 't', execute: true})
    stopClock()

    for (const cwd of [at(), at('other')]) {
      const config = await finder.find(new VFile({cwd, path: at('x.md')}))
      assert.equal(config.cwd, cwd)
    }
  }
})

test('where timestamps never change, an inode or a size shows a change', () => {
  const at = tree({rc: '1', other: '2'})
  const finder = createPluginFinder({names: 'rc'})
  const find = () => finder.findSync(at()).data.config
  const {statSync} = fs
  fs.statSync = (...parameters) => {
    const stats = statSync(...parameters)
    return stats && Object.assign(stats, {ctimeMs: 0, mtimeMs: 0})
  }

  try {
    stopClock()
    assert.equal(find(), 1)
    fs.renameSync(at('other'), at('rc'))
    assert.equal(find(), 2)
    fs.writeFileSync(at('rc'), '33')
    assert.equal(find(), 33)
  } finally {
    fs.statSync = statSync
  }
})

test('nothing is reused if the clock was set back, or the modification time is recent', async () => {
  const at = tree({rc: '1'})
  const finder = createPluginFinder({names: 'rc'})
  const reads = async () =>
    describe(at, await watchDisk(() => finder.find(at()))).includes(
      'readFile rc'
    )
  const clock = stopClock()

  assert.deepEqual([await reads(), await reads()], [true, false])
  clock.now -= 5000
  assert.deepEqual([await reads(), await reads()], [true, false])

  await nextTimestamp()
  fs.utimesSync(at('rc'), new Date(clock.now), new Date(clock.now))
  assert.deepEqual([await reads(), await reads()], [true, true])
})

test('a sync method gets no module that only an async one could load', async () => {
  const at = tree({'.trc.cjs': 'module.exports = Promise.resolve(1)'})
  const finder = createPluginFinder({tool: 't', execute: true})
  stopClock()

  assert.equal((await finder.find(at())).data.config, 1)
  assert.throws(() => finder.findSync(at()), /use an async method/)
})

test('after an edit, a failing module is retried at once again', async () => {
  const at = tree({'.trc.cjs': 'throw 1'})
  const finder = createPluginFinder({tool: 't', execute: true})
  for (let count = 0; count < 20; count++) {
    await assert.rejects(finder.find(at()))
  }

  fs.writeFileSync(at('.trc.cjs'), 'module.exports = globalThis.late.value')
  await assert.rejects(finder.find(at()))
  globalThis.late = {value: 2}
  assert.equal((await finder.find(at())).data.config, 2)
})

test.run()
