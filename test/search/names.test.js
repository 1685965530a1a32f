// Which names a string matches: lock files, letter case, Unicode forms and globs.

import assert from 'node:assert/strict'
import {test} from 'uvu'
import {closesdir} from 'vfile-seek/ancesdir'
import {file, string} from '../support/both.js'
import {describe, watchDisk} from '../support/disk.js'
import {search} from '../support/finder.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const composed = 'café.md'.normalize('NFC')
const decomposed = composed.normalize('NFD')
const withFiles = (...names) =>
  tree(Object.fromEntries(names.map((name) => [name, '{}'])))

/** What both directions find in the top of a tree. */
async function found(at, wanted, options) {
  const all = {from: at(), stopAt: at(), depth: 0, type: 'file', ...options}
  const down = at.names(await file.findDownAll(wanted, all))
  assert.deepEqual(at.names(await file.findUpAll(wanted, all)), down)
  return down
}

test('an extension does not match lock files and the metadata of macOS', async () => {
  const names = ['.#a.md', '._a.md', '.draft.md', 'a.md', '~$a.md']
  const at = withFiles(...names)
  assert.deepEqual(await found(at, '.md'), ['.draft.md', 'a.md'])
  assert.deepEqual(await found(at, '._a.md'), ['._a.md'])
  assert.deepEqual(await found(at, /\.md$/), names)
  assert.deepEqual(await found(at, ['.md', () => true]), names)
  assert.equal(await file.findDown('.md', at('._a.md')), undefined)
})

test('an extension matches in any letter case', async () => {
  const at = withFiles('IMG_1.JPG', 'a.jpg', 'b.Jpg', 'c.jpeg', 'd.ÉÉ', 'jpg')

  for (const wanted of ['.jpg', '.JPG']) {
    assert.deepEqual(await found(at, wanted), ['IMG_1.JPG', 'a.jpg', 'b.Jpg'])
  }

  assert.deepEqual(await found(at, '.éé'.normalize('NFD')), ['d.ÉÉ'])
})

testWith('letter case')(
  'the case of a whole name is for the file system to judge',
  async () => {
    const at = withFiles('.RC', 'a.RC')
    assert.deepEqual(await found(at, '.rc'), ['a.RC'])
  }
)

for (const [wanted, onDisk] of [
  [composed, decomposed],
  [decomposed, composed],
  [`${composed}/${composed}`, `${decomposed}/${composed}`],
  [`${decomposed}/${composed}`, `${composed}/${decomposed}`]
]) {
  test(`${escape(wanted)} finds ${escape(onDisk)}`, async () => {
    const at = withFiles(onDisk, 'sub/deep/other')
    const isFound = (result) =>
      assert.equal(
        String(Array.isArray(result) ? result : at.names(result)).normalize(),
        onDisk.normalize()
      )

    isFound(await found(at, wanted))
    isFound(await found(at, [wanted, /^none/]))
    isFound(await found(at, wanted, {exact: true}))
    isFound(await string.findUp(wanted, {cwd: at('sub')}))
    isFound(await string.findDown(wanted, {cwd: at()}))
    isFound(await search('find', {names: wanted}, at('sub')))
    assert.equal(closesdir(at('sub'), wanted), at())

    const seen = []
    const stopAt = (directory) => void seen.push(directory)
    await file.findUp('none', {from: at('sub'), boundary: wanted, stopAt})
    assert.equal(seen.at(-1), at())
  })
}

test('so does the key of a loader', async () => {
  const options = {names: composed, loaders: {[composed]: () => 'loaded'}}
  const config = await search('find', options, withFiles(decomposed)())
  assert.equal(config.data.config, 'loaded')
})

test('a RegExp sees the composed form too', async () => {
  assert.equal((await found(withFiles(decomposed), /^café\./)).length, 1)
})

testWith('names of any bytes')(
  'two files that differ only in their Unicode form are both found',
  async () => {
    const at = withFiles(composed, decomposed)

    for (const exact of [false, true]) {
      const names = await found(at, composed, {exact})
      assert.deepEqual(names.sort(), [decomposed, composed])
    }
  }
)

testWith('names of any bytes', 'links')(
  'one file that answers to both forms is found once',
  async () => {
    const at = tree({
      [composed + '/a']: '',
      [decomposed]: {link: composed}
    })

    for (const exact of [false, true]) {
      assert.equal((await found(at, composed + '/a', {exact})).length, 1)
    }
  }
)

test('going down, the forms of a name are not tried in a directory with only ASCII', async () => {
  const at = withFiles('a/b')
  const calls = await watchDisk(() => file.findDownAll(composed, at()))
  assert.deepEqual(
    describe(at, calls).filter((call) => !call.startsWith('readdir')),
    []
  )
})

test('a glob is refused, and the error says what to write', async () => {
  const at = tree()

  for (const [glob, advice] of [
    ['*.md', "write '.md'"],
    ['**/*.md', "write '.md'"],
    ['.{md,mdx}', "write [ '.md', '.mdx' ]"],
    ['docs/**/*.@(md|mdx)', "write [ '.md', '.mdx' ]"],
    ['.(md|mdx)', "write [ '.md', '.mdx' ]"],
    ['**/package.json', "write 'package.json'"],
    ['**/drafts/', 'write a RegExp'],
    ['**/?.md', 'write a RegExp'],
    ['readme.*', 'write a RegExp'],
    ['{1..3}.md', 'write a RegExp']
  ]) {
    const isRefusal = ({message, name}) =>
      name === 'TypeError' && message.includes(advice) && message.includes(glob)
    await assert.rejects(file.findUp(glob, at()), isRefusal)
    await assert.rejects(file.findDownAll(['a', [glob]], at()), isRefusal)
  }

  const refusal = /^TypeError: Expected `\w+` to be whole names, and not a glob/
  await assert.rejects(file.findUp('a', {boundary: '*.sln'}), refusal)
  await assert.rejects(file.findDown('a', {ignoreFiles: '**/.ignore'}), refusal)
  await assert.rejects(
    async () => search('find', {names: '.rc.{a,b}'}),
    refusal
  )
})

test('a name that only looks like a glob is found', async () => {
  const at = withFiles('[slug].md', '{{title}}.md', '(a, b).md', '{a,b}.md')

  for (const name of ['[slug].md', '{{title}}.md', '(a, b).md']) {
    assert.deepEqual(await found(at, name), [name])
  }

  assert.deepEqual(await found(at, '{a,b}.md', {exact: true}), ['{a,b}.md'])
  assert.equal(await string.findUp('{a,b}.md', {cwd: at()}), at('{a,b}.md'))
})

test.run()
