import assert from 'node:assert/strict'
import {AsyncLocalStorage} from 'node:async_hooks'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {
  createCache,
  findDown,
  findDownAll,
  findDownSync,
  findUp,
  findUpAll
} from 'vfile-seek'
import {systemError, watchDisk} from '../support/disk.js'
import {project, tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'

const many = (start) => Array.from({length: 1000}, (_, index) => start(index))

const never = new Promise(() => {})
const range = (length) => Array.from({length}, (_, index) => 1000 + index)
const wide = tree(Object.fromEntries(range(600).map((n) => [n + '/x.md', ''])))

test('a search does not wait for a long walk, which has few calls under way', async () => {
  const from = project()('a/b')
  let underWay = 0
  let most = 0

  await watchDisk(
    async (calls) => {
      const walk = findDownAll('.md', wide())
      await waitUntil(() => calls.length >= 200)
      const before = calls.length
      const search = findUp('package.json', from)
      assert.equal(calls.length, before + 1)
      assert.ok(await search)
      assert.equal((await walk).length, 600)
    },
    async (call) => {
      if (call.method !== 'readdir') return
      most = Math.max(most, ++underWay)
      await sleep(10)
      underWay--
    }
  )

  assert.ok(most > 8 && most <= 96, String(most))
})

test('a search that ends early has listed at most twice what it needed', async () => {
  const listings = async (search) =>
    (await watchDisk(search)).filter((call) => call.method === 'readdir').length
  const comb = tree(
    Object.fromEntries(
      range(8).flatMap((_, level) =>
        range(40).map((n) => ['1000/'.repeat(level) + n + '/', ''])
      )
    )
  )

  for (const [wanted, options] of [
    ['x.md', {from: wide()}],
    [(file) => file.dirname === wide('1010'), {from: wide()}],
    [
      (file) => file.path === comb('1000/'.repeat(8)),
      {from: comb(), strategy: 'depth'}
    ]
  ]) {
    const needed = await listings(() => findDownSync(wanted, options))
    assert.ok((await listings(() => findDown(wanted, options))) <= 2 * needed)
  }
})

test('hung calls of aborted searches block nobody, also with the same cache', async () => {
  const from = project()()

  for (const method of ['lstat', 'stat', 'readFile']) {
    for (const cache of [undefined, createCache()]) {
      const controller = new AbortController()
      const options = {from, read: true, cache}

      await watchDisk(
        async (calls) => {
          const {signal} = controller
          const hung = many(() => findUp('package.json', {...options, signal}))
          await waitUntil(() => calls.some((call) => call.method === method))
          controller.abort('enough')
          const outcomes = await Promise.allSettled(hung)
          assert.ok(outcomes.every((each) => each.reason === 'enough'))
        },
        (call) => call.method === method && never
      )

      assert.equal(String(await findUp('package.json', options)), '{}')
    }
  }
})

test('results are read side by side, and keep their order, as do failures', async () => {
  const at = tree({'a.md': 'a', 'b.md': 'b', 'c.md': 'c', 'd.md': 'd'})
  const search = () => findDownAll('.md', {from: at(), read: true})
  let release
  const lastIsAsked = new Promise((resolve) => (release = resolve))

  await watchDisk(
    async () => assert.deepEqual((await search()).map(String), ['a', 'c', 'd']),
    ({method, path}) => {
      if (method !== 'readFile') return
      if (path === at('d.md')) release()
      return path === at('b.md') ? systemError('ENOENT') : lastIsAsked
    }
  )

  await watchDisk(
    () => assert.rejects(search(), {code: 'EIO'}),
    ({method, path}) => {
      if (method === 'stat' && path === at('d.md')) return systemError('EMFILE')
      const fails = method === 'readFile' && path === at('b.md')
      return fails && systemError('EIO')
    }
  )
})

test('many results each get their own bytes, with few calls under way', async () => {
  const isDirectory = (n) => n % 7 === 0
  const isGone = (n) => n % 11 === 0 && !isDirectory(n)
  const at = tree(
    Object.fromEntries(
      range(200).map((n) =>
        isDirectory(n) ? [n + '.md/', ''] : [n + '.md', `${n}`]
      )
    )
  )
  const gone = new Set(
    range(200)
      .filter(isGone)
      .map((n) => at(n + '.md'))
  )
  let underWay = 0
  let most = 0

  await watchDisk(
    async () => {
      const files = await findDownAll('.md', {from: at(), read: true})
      assert.deepEqual(
        files.map((file) => [file.stem, String(file)]),
        range(200)
          .filter((n) => !isGone(n))
          .map((n) => [`${n}`, isDirectory(n) ? '' : `${n}`])
      )
    },
    ({method, path}) => {
      if (method === 'readdir') return
      if (gone.has(path)) return systemError('ENOENT')
      most = Math.max(most, ++underWay)
      return sleep(2).then(() => underWay--)
    }
  )

  assert.ok(most > 16 && most <= 48, String(most))
})

test('one search whose reads hang leaves room for those of others', async () => {
  const from = project()()
  const controller = new AbortController()

  await watchDisk(
    async (calls) => {
      const {signal} = controller
      const hung = findDownAll('.md', {from: wide(), read: true, signal})
      const reads = () => calls.filter((call) => call.method === 'readFile')
      await waitUntil(() => reads().length >= 16)
      assert.ok(await findUp('package.json', {from, read: true}))
      controller.abort()
      await assert.rejects(hung, {name: 'AbortError'})
    },
    (call) => call.method === 'readFile' && call.path.endsWith('.md') && never
  )
})

test('failed reads do not block the reads that wait for a slot', async () => {
  const from = project()()

  await watchDisk(
    async () => {
      const outcomes = await Promise.allSettled(
        many(() => findUp('package.json', {from, read: true}))
      )
      assert.ok(outcomes.every((each) => each.reason.code === 'EIO'))
    },
    (call) => call.method === 'readFile' && systemError('EIO')
  )
})

test("a search that waited runs in its caller's async context", async () => {
  const from = project()()
  const storage = new AsyncLocalStorage()
  const seen = []

  await Promise.all(
    many((index) =>
      storage.run(index, () =>
        findUpAll('package.json', {
          from,
          read: true,
          limit: 2,
          stopAt: () => (seen[index] = String(storage.getStore()))
        })
      )
    )
  )

  storage.disable()
  assert.deepEqual(seen, many(String))
})

test.run()
