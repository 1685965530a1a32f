// The option `ignore` of a search, and the Unicode forms of names in all rules.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import fc from 'fast-check'
import {test} from 'uvu'
import {createIgnoreMatcher} from 'vfile-seek'
import {check} from '../support/arbitraries.js'
import {file} from '../support/both.js'
import {git, repositoryAt} from '../support/git.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const site = (paths, more) =>
  tree({
    ...repositoryAt('.'),
    ...Object.fromEntries(paths.map((path) => [path, ''])),
    ...more
  })
const listed = async (at, options) =>
  at.names(await file.findDownAll('.md', {cwd: at(), ...options})).sort()

test('a rule counts from the start and from `cwd`, with or without `git`', async () => {
  const all = ['c/notes/a.md', 'c/notes/private/b.md']
  const at = site(all)

  for (const [ignore, expected] of [
    ['notes/private', ['c/notes/a.md']],
    ['c/notes/private', ['c/notes/a.md']],
    ['./notes/private/', ['c/notes/a.md']],
    [['notes/private', '!c/notes/private'], all],
    [['c/notes/private', '!./notes/private'], all],
    [['!notes/private', 'c/notes/private'], ['c/notes/a.md']],
    ['./private', all]
  ]) {
    for (const git of [false, true]) {
      const found = await listed(at, {from: 'c', git, ignore})
      assert.deepEqual(found, expected, `${ignore}, git: ${git}`)
    }
  }
})

test('each start adds the results that it has alone', async () => {
  const at = site(['a.md', 'docs/a.md', 'docs/b.md'])

  for (const git of [false, true]) {
    for (const from of [
      ['.', 'docs'],
      ['docs', '.']
    ]) {
      const found = await listed(at, {from, git, ignore: '/a.md'})
      assert.deepEqual(found, ['docs/a.md', 'docs/b.md'])
    }
  }
})

testWith('git')('git agrees, if it gets each rule once for each base', () => {
  const segment = fc.constantFrom('a', 'b', 'start', '*', '**', '*.md', 'x.md')
  const rule = fc.tuple(
    fc.constantFrom('', '', '!'),
    fc.array(segment, {minLength: 1, maxLength: 3}).map((all) => all.join('/')),
    fc.constantFrom('', '', '/')
  )
  const directory = fc.array(fc.constantFrom('a', 'b', 'c'), {maxLength: 3})

  return check(
    fc.array(directory, {minLength: 10}),
    fc.array(rule, {minLength: 1, maxLength: 4}),
    async (directories, rules) => {
      const twice = rules.flatMap(([not, path, end]) =>
        ['/', '/start/'].map((base) => not + base + path + end)
      )
      const at = site(
        directories.map((names) => ['start', ...names, 'x.md'].join('/')),
        {'.git/rules': [...twice, '!/start/'].join('\n')}
      )
      const expected = git(at(), 'ls-files', '-o', '-X', '.git/rules', 'start')
      const ignore = rules.map(([not, path, end]) => `${not}./${path}${end}`)

      for (const more of [
        {ignore},
        {ignore: [...ignore, '!/start/'], git: true}
      ]) {
        const found = await listed(at, {from: 'start', ...more})
        assert.equal(found.join('\n'), expected.trim())
      }
    }
  )
})

test('`./` anchors a rule of the option, and not one of a file', async () => {
  const at = site(['drafts/a.md', 'b/drafts/c.md'], {'.ignore': './b'})
  const options = {cwd: at(), ignore: './drafts', ignoreFiles: '.ignore'}
  assert.deepEqual(await listed(at, options), ['b/drafts/c.md'])
  assert.equal(await file.isIgnored('drafts/a.md', options), true)
  assert.deepEqual(createIgnoreMatcher(options).explainSync('drafts'), {
    ignored: true,
    rule: './drafts'
  })
})

test('braces in the option are refused, unless they are no choice', async () => {
  const at = site(['{a,b}.md', '{c}.md', 'd.md'])
  const refusal = {name: 'TypeError', message: /no braces.*'\*\.\{a,b\}'$/}

  for (const ignore of ['*.{a,b}', ['c', 'd\n*.{a,b}']]) {
    await assert.rejects(listed(at, {ignore}), refusal)
    await assert.rejects(file.isIgnored(at('a'), {ignore}), refusal)
    assert.throws(() => createIgnoreMatcher({ignore}), refusal)
  }

  const ignore = ['\\{a,b}.md', '{c}.md', '# {a,b}']
  assert.deepEqual(await listed(at, {ignore}), ['d.md'])
})

for (const [ruleForm, nameForm] of [
  ['NFC', 'NFD'],
  ['NFD', 'NFC']
]) {
  const rule = 'Privé/'.normalize(ruleForm)
  const note = 'Privé/a.md'.normalize(nameForm)

  test(`a rule in ${ruleForm} ignores a name in ${nameForm}`, async () => {
    const at = site([note], {
      '.git/config': '[core]\n\tprecomposeUnicode = true',
      '.gitignore': rule
    })

    for (const options of [
      {git: true},
      {ignore: rule},
      {ignoreFiles: '.gitignore'}
    ]) {
      assert.deepEqual(await listed(at, options), [])
      assert.equal(await file.isIgnored(note, {cwd: at(), ...options}), true)
    }

    // Without that setting, git compares bytes.
    fs.rmSync(at('.git/config'))
    assert.equal((await listed(at, {git: true})).length, 1)
  })
}

test.run()
