import assert from 'node:assert/strict'
import fs from 'node:fs'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createCache, isIgnored, isIgnoredSync} from 'vfile-seek'
import {file} from '../support/both.js'
import {describe, watchDisk} from '../support/disk.js'
import {tree} from '../support/tree.js'

const ignoreFiles = '.gitignore'

/** Those of the paths that are ignored. */
async function ignored(at, paths, options) {
  const results = []

  for (const path of paths.split(' ')) {
    const all = {cwd: at(), ignoreFiles, ...options}
    if (await file.isIgnored(path, all)) results.push(path)
  }

  return results.join(' ')
}

test('it takes a path, a URL, or the own path of a VFile', async () => {
  const at = tree({'.git/': '', '.gitignore': '/a/x.md'})
  const url = pathToFileURL(at('a/x.md'))

  for (const [from, expected] of [
    [at('a/x.md'), true],
    [url, true],
    [url.href, true],
    [new VFile({cwd: at(), path: 'a/x.md'}), true],
    [new VFile({cwd: at(), path: 'a/y.md'}), false],
    [new VFile({cwd: at('a/x.md')}), false],
    ['/', false]
  ]) {
    assert.equal(await file.isIgnored(from, {ignoreFiles}), expected)
  }

  assert.equal(await file.isIgnored(at('a/x.md')), false)
})

test('a directory counts by its type, or by a trailing slash if it is absent', async () => {
  const at = tree({
    '.git/': '',
    '.gitignore': 'd*/\n!*.md',
    'dir/': '',
    doc: ''
  })
  assert.equal(
    await ignored(at, 'dir doc doc/ dist dist/ dist/a.md'),
    'dir dist/ dist/a.md'
  )
})

test('`ignore` is relative to `cwd`, and overrides files', async () => {
  const at = tree({'repo/.git/': '', 'repo/.gitignore': '2.md', 'repo/a/': ''})
  const ignore = ['/repo/1.md', '/3.md', '!2.md']

  assert.equal(
    await ignored(at, 'repo/1.md repo/2.md repo/3.md', {ignore}),
    'repo/1.md'
  )
  assert.equal(
    await ignored(at, '2.md 3.md ../2.md ../3.md', {cwd: at('repo/a'), ignore}),
    '3.md ../2.md'
  )
})

test('`boundary` and `stopAt` limit the files, and `.gitignore` stops at a repository', async () => {
  const at = tree({
    '.gitignore': '1.md',
    '.remarkignore': '2.md',
    'sub/.git': '',
    'sub/.gitignore': '3.md'
  })
  const stems = async (options) => {
    const all = {ignoreFiles: ['.gitignore', '.remarkignore'], ...options}
    return (await ignored(at, 'sub/a/1.md sub/a/2.md sub/a/3.md', all)).replace(
      /\D/g,
      ''
    )
  }

  assert.equal(await stems(), '3')
  assert.equal(await stems({boundary: [], stopAt: '.'}), '23')
  assert.equal(await stems({stopAt: 'sub/a'}), '')
  assert.equal(await stems({stopAt: () => true}), '')

  const calls = await watchDisk(() => stems())
  assert.ok(calls.every((call) => call.path.startsWith(at('sub'))))
})

test('with a cache, 10,000 paths read each ignore file once, until a change is reported', async () => {
  const at = tree({'.git/': '', '.gitignore': '*0.md', 'a/.gitignore': '*1.md'})
  const paths = Array.from({length: 10_000}, (_, index) =>
    at(`a/${index % 100}/${index}.md`)
  )

  for (const method of [isIgnored, isIgnoredSync]) {
    const options = {cache: createCache(), ignoreFiles}
    fs.writeFileSync(at('a/.gitignore'), '*1.md')

    const calls = await watchDisk(async () => {
      const results = await Promise.all(
        paths.map((path) => method(path, options))
      )
      assert.equal(results.filter(Boolean).length, 2000)
    })
    assert.deepEqual(
      describe(
        at,
        calls.filter((call) => call.method === 'readFile')
      ),
      ['readFile .gitignore', 'readFile a/.gitignore']
    )

    fs.writeFileSync(at('a/.gitignore'), '')
    assert.equal(await method(paths[1], options), true)
    options.cache.invalidate(at('a/.gitignore'))
    assert.equal(await method(paths[1], options), false)
  }
})

test('an abort ends one call, and not another that shares its read', async () => {
  const at = tree({'.git/': '', '.gitignore': 'a'})
  const controller = new AbortController()
  const options = {cache: createCache(), ignoreFiles}
  const reason = new Error('enough')

  await watchDisk(
    async () => {
      const aborted = isIgnored(at('a'), {
        ...options,
        signal: controller.signal
      })
      const other = isIgnored(at('a'), options)
      await assert.rejects(aborted, reason)
      assert.equal(await other, true)
    },
    (call) => void (call.method === 'readFile' && controller.abort(reason))
  )
})

test('bad arguments', async () => {
  for (const [from, options, message] of [
    [undefined, {}, /`from`/],
    [1, {}, /`from`/],
    ['a', 'b', /`options`/],
    ['a', {ignore: 1}, /`ignore`/],
    ['a', {ignoreFiles: '../a'}, /`ignoreFiles`/],
    ['a', {cache: {}}, /`cache`/]
  ]) {
    await assert.rejects(file.isIgnored(from, options), {
      name: 'TypeError',
      message
    })
  }
})

test('checks that share a cache each have `ignore` relative to their own `cwd`', () => {
  const at = tree({'a/': ''})
  const options = {cache: createCache(), ignore: '/x.md'}
  const check = (cwd) => isIgnoredSync(at('a/x.md'), {...options, cwd})
  assert.deepEqual([at('a'), at()].map(check), [true, false])
})

test.run()
