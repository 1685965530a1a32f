import assert from 'node:assert/strict'
import {AsyncLocalStorage} from 'node:async_hooks'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {findUp} from 'vfile-seek'
import {systemError, watchDisk} from '../support/disk.js'
import {project} from '../support/tree.js'

const many = (start) => Array.from({length: 1000}, (_, index) => start(index))

test('searches wait their turn at a slow disk, and can be aborted meanwhile', async () => {
  const from = project()()
  const controller = new AbortController()
  let release
  const held = new Promise((resolve) => (release = resolve))

  await watchDisk(
    async (calls) => {
      const searches = many(() => findUp('package.json', from))
      const last = findUp('package.json', {from, signal: controller.signal})
      await sleep(20)
      controller.abort(new Error('enough'))

      try {
        await assert.rejects(last, /enough/)
        assert.equal(calls.length, 256)
      } finally {
        release()
      }

      assert.equal((await Promise.all(searches)).filter(Boolean).length, 1000)
      assert.equal(calls.length, 1000)
    },
    () => held
  )
})

test('failures do not hold up those who wait', async () => {
  const from = project()()

  await watchDisk(
    async () => {
      const outcomes = await Promise.allSettled(
        many(() => findUp('package.json', from))
      )
      assert.ok(outcomes.every((each) => each.reason.code === 'EIO'))
    },
    () => systemError('EIO')
  )
})

test("a search that waited runs in its caller's async context", async () => {
  const from = project()()
  const storage = new AsyncLocalStorage()
  const seen = []

  await Promise.all(
    many((index) =>
      storage.run(index, () =>
        findUp(() => (seen[index] = String(storage.getStore())), from)
      )
    )
  )

  storage.disable()
  assert.deepEqual(seen, many(String))
})

test.run()
