// What the package assumes about the process that it runs in, and what it leaves there.

import assert from 'node:assert/strict'
import {getEventListeners} from 'node:events'
import vm from 'node:vm'
import {test} from 'uvu'
import {findDownAll, findUp} from 'vfile-seek'
import {watchDisk} from '../support/disk.js'
import {inProcess} from '../support/process.js'
import {project} from '../support/tree.js'

const at = project({rc: '1', 'a/rc': '2'})

test('under zone.js, which replaces `Promise`', () => {
  const seen = inProcess(async (from) => {
    const api = await import('vfile-seek')
    const Native = Promise
    await import('zone.js/node')
    const parse = async (file) => Number(file.value)
    const finder = () => api.createConfigFinder({names: 'rc', parse})
    const options = {from, read: true, cache: api.createCache()}

    return [
      Promise === Native,
      (await finder().find(from)).data.config,
      (await finder().findAll(from)).map((file) => file.data.config),
      String(await api.findUp(async (file) => file.stem === 'rc', options)),
      (await api.findDownAll('.md', options)).map(String)
    ]
  }, at('a/b'))

  assert.deepEqual(seen, [false, 2, [2, 1], '2', ['# x']])
})

test('a function may return a promise of any class', async () => {
  for (const later of [
    vm.runInNewContext('(value) => Promise.resolve(value)'),
    // oxlint-disable-next-line unicorn/no-thenable
    (value) => ({then: (resolve) => void setImmediate(resolve, value)})
  ]) {
    const found = await findUp((file) => later(file.stem === 'rc'), at('a/b'))
    assert.equal(found.path, at('a/rc'))
  }
})

test('no listener stays on a signal, however its searches end', async () => {
  const controller = new AbortController()
  const signal = AbortSignal.any([controller.signal])
  const options = {from: at(), read: true, signal}
  const listeners = () => getEventListeners(signal, 'abort').length

  for (let round = 0; round < 2; round++) {
    const ended = Promise.allSettled([
      findUp('rc', options),
      findDownAll('.md', options),
      findUp(() => Promise.reject(new Error('mine')), options)
    ])
    assert.equal(listeners(), 1)
    await ended
    assert.equal(listeners(), 0)
  }

  await watchDisk(
    async () => {
      const hung = findUp('rc', options)
      controller.abort()
      await assert.rejects(hung, {name: 'AbortError'})
    },
    () => new Promise(() => {})
  )
  assert.equal(listeners(), 0)
})

test('an abort from within a function that never answers', async () => {
  const controller = new AbortController()
  const stopAt = () => new Promise(() => controller.abort())
  await assert.rejects(findUp([], {stopAt, signal: controller.signal}), {
    name: 'AbortError'
  })
})

test.run()
