// Which disk calls searches make, and what they do when it fails or is slow.

import assert from 'node:assert/strict'
import {getEventListeners} from 'node:events'
import fs from 'node:fs'
import {test} from 'uvu'
import * as api from 'vfile-seek'
import {file, string} from '../support/both.js'
import {describe, systemError, watchDisk} from '../support/disk.js'
import {project, tree} from '../support/tree.js'

const at = project()
const from = at('a/b')

test('a plain name costs one call a directory, and none above the answer', async () => {
  for (const search of [api.findUp, api.findUpSync]) {
    const calls = await watchDisk(() => search('package.json', from))
    assert.deepEqual(describe(at, calls), [
      'lstat a/b/package.json',
      'lstat a/package.json',
      'lstat package.json'
    ])
  }
})

test('names that cannot be extensions need no listing', async () => {
  const calls = await watchDisk(() =>
    file.findUp(['.toolrc.json', '.a/b', 'c'], from)
  )
  assert.deepEqual(
    new Set(calls.map((call) => call.method)),
    new Set(['lstat'])
  )
})

test('no call is made above the last directory', async () => {
  for (const options of [{stopAt: at('a')}, {boundary: '.config'}]) {
    for (const wanted of [['m', 'n'], '.none', () => false]) {
      const calls = await watchDisk(() =>
        file.findUp(wanted, {from, ...options})
      )
      assert.ok(calls.length > 0)
      assert.deepEqual(
        calls.filter((call) => !call.path.startsWith(at('a'))),
        []
      )
    }
  }
})

test('async searches make no sync calls', async () => {
  const options = {from, read: true, type: 'file', boundary: '.git'}
  const calls = await watchDisk(async () => {
    await api.findUpAll(['.md', 'package.json'], options)
    await api.findDownAll('.md', options)
  })
  assert.deepEqual(new Set(calls.map((call) => call.sync)), new Set([false]))
})

test('nothing is cached unless asked for', async () => {
  const at = tree()
  assert.equal(await file.findUp('new', at()), undefined)
  fs.writeFileSync(at('new'), '')
  assert.equal(at.names(await file.findUp('new', at())), 'new')
})

test('a failure beyond the answer counts for neither sync nor async', async () => {
  const at = tree({first: '', 'a/x': '', 'b/': ''})

  await watchDisk(
    async () => {
      assert.equal(
        await string.findUp(['first', 'b'], {cwd: at()}),
        at('first')
      )
      assert.equal(await string.findDown('x', {cwd: at()}), at('a/x'))
    },
    (call) => call.path === at('b') && systemError('EIO')
  )
})

test('`signal`: an aborted search does not start', async () => {
  const reason = new Error('enough')
  const signal = AbortSignal.abort(reason)
  const calls = await watchDisk(async () => {
    await assert.rejects(file.findUp('x.md', {from, signal}), reason)
    await assert.rejects(string.findDown('x.md', {signal}), reason)
  })
  assert.deepEqual(calls, [])
})

test('`signal`: an abort does not wait for the disk, and ends the walk', async () => {
  const controller = new AbortController()
  const {signal} = controller
  let release
  const held = new Promise((resolve) => (release = resolve))

  const calls = await watchDisk(
    async () => {
      const searches = Array.from({length: 20}, () =>
        api.findUp('no', {from, signal})
      )
      assert.equal(getEventListeners(signal, 'abort').length, 1)
      controller.abort('enough')
      for (const outcome of await Promise.allSettled(searches)) {
        assert.equal(outcome.reason, 'enough')
      }

      release()
      await new Promise((resolve) => setTimeout(resolve, 20))
    },
    () => held
  )
  assert.equal(calls.length, 20)
})

test("`signal`: an abort from within the caller's function", async () => {
  for (const search of [api.findUp, api.findUpSync]) {
    const controller = new AbortController()
    const options = {from, signal: controller.signal}
    assert.ok(await search('x.md', options))
    await assert.rejects(
      async () => search(() => !controller.abort(), options),
      {name: 'AbortError'}
    )
  }
})

test.run()
