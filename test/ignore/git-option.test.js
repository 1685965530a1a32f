// `git: true` without a matcher, and the repositories that need care.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import fc from 'fast-check'
import {test} from 'uvu'
import {createCache, createIgnoreMatcher} from 'vfile-seek'
import {checkShare} from '../support/arbitraries.js'
import {file} from '../support/both.js'
import {git, repositoryAt, worktreeAt} from '../support/git.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const listed = async (at, options) =>
  at
    .names(
      await file.findDownAll(/./, {
        cwd: at(),
        git: true,
        prune: false,
        type: 'file',
        ...options
      })
    )
    .sort()
const byGit = (cwd) =>
  git(cwd, 'ls-files', '-z', '--others', '--exclude-standard')
    .split('\0')
    .filter(Boolean)
    .sort()

test('it means a matcher with the options of the call', async () => {
  const at = tree({
    ...repositoryAt('.'),
    '.git/info/exclude': 'a',
    '.gitignore': '.*\nb/',
    '.more': 'c',
    ...Object.fromEntries(
      ['a', 'b/x', 'c', 'sub/d', 'sub/e'].map((name) => [name, ''])
    )
  })
  const options = {cwd: at(), git: true, ignore: 'sub/d', ignoreFiles: '.more'}
  assert.deepEqual(await listed(at, options), ['sub/e'])
  assert.deepEqual(await listed(at, {...options, from: 'b'}), [])

  for (const cache of [undefined, createCache()]) {
    const names = ['a', 'b/x', 'c', 'sub/d', 'sub/e', 'sub/b/', '.git']
    const ignored = await Promise.all(
      names.map((name) => file.isIgnored(name, {...options, cache}))
    )
    assert.deepEqual(ignored, [true, true, true, true, false, true, true])
  }
})

test('it is a boolean, and does not go with a matcher', async () => {
  const ignoreMatcher = createIgnoreMatcher()

  for (const options of [{git: 'yes'}, {git: true, ignoreMatcher}]) {
    const error = {name: 'TypeError', message: /^Expected `git`/}
    await assert.rejects(file.findDown('a', options), error)
    await assert.rejects(file.isIgnored('a', options), error)
  }

  assert.deepEqual(await listed(tree({a: ''}), {git: false, ignoreMatcher}), [
    'a'
  ])
})

testWith('git', 'names of any bytes')(
  '`core.ignoreCase` holds as in git',
  () => {
    const name = fc.constantFrom(
      'dist',
      'Dist',
      'a.MD',
      'a.md',
      'É',
      'é',
      'e\u0301'
    )
    const rule = fc.constantFrom(
      'Dist',
      'dist/',
      '!DIST',
      '*.md',
      '/A.*',
      'dist/*.Md',
      '[A-Z]ist',
      '[[:upper:]].md',
      'É'
    )
    const setting = fc.constantFrom(
      '[core]\n\tignorecase = true',
      '[Core] ignoreCase = 1 # a',
      '[core]\r\nignoreCase = "yes"\r',
      '[core]\nignorecase = true\n[core]\nignorecase = off',
      '[core "a"]\nignorecase = true\n[b]\nignorecase',
      '[core]\n; ignorecase'
    )
    const rules = fc
      .array(rule, {maxLength: 3})
      .map((lines) => lines.join('\n'))

    return checkShare(
      0.5,
      setting,
      rules,
      rules,
      fc.array(fc.tuple(name, name), {minLength: 6}),
      async (config, own, excluded, paths) => {
        const at = tree({
          ...repositoryAt('.'),
          ...Object.fromEntries(paths.map((parts) => [parts.join('/'), ''])),
          '.git/config': config + '\n',
          '.git/info/exclude': excluded,
          '.gitignore': own
        })
        assert.deepEqual(await listed(at), byGit(at()))
      }
    )
  }
)

test('`core.ignoreCase` is for the rules of git alone', async () => {
  const at = tree({
    ...repositoryAt('.'),
    '.git/config': '[core]\nignorecase',
    '.gitignore': '.*\nA\nSUB/c',
    a: '',
    b: '',
    'sub/c': ''
  })
  assert.deepEqual(await listed(at, {ignore: 'B'}), ['b'])
})

testWith('git', 'letter case')(
  'a linked worktree has the `core.ignoreCase` of its repository',
  async () => {
    const at = tree({
      ...repositoryAt('main'),
      ...worktreeAt('linked', 'main'),
      'main/.git/config': '[core]\nignorecase = true\n',
      'main/.git/info/exclude': 'B',
      'linked/.gitignore': '.*\nA',
      'linked/a': '',
      'linked/b': '',
      'linked/c': ''
    })
    assert.deepEqual(byGit(at('linked')), ['c'])
    assert.deepEqual(await listed(at, {cwd: at('linked')}), ['linked/c'])
  }
)

testWith('git', 'links')(
  'a submodule behind a symlink has its `info/exclude`',
  async () => {
    const at = tree({
      ...repositoryAt('main'),
      'main/.git/modules/sub/HEAD': 'ref: refs/heads/main\n',
      'main/.git/modules/sub/objects/': '',
      'main/.git/modules/sub/refs/': '',
      'main/.git/modules/sub/info/exclude': 'a',
      'main/sub/.git': 'gitdir: ../.git/modules/sub\n',
      'main/sub/a': '',
      'main/sub/b': '',
      link: {link: 'main/sub'}
    })
    assert.deepEqual(byGit(at('link')), ['b'])
    assert.deepEqual(await listed(at, {cwd: at('link')}), ['link/b'])
  }
)

test('`.jj` marks a repository', async () => {
  const at = tree({
    '.gitignore': 'b',
    'own/.jj/c': '',
    'own/.gitignore': '.gitignore\na',
    'own/sub/a': '',
    'own/sub/b': ''
  })
  fs.mkdirSync(at('.git'))
  assert.deepEqual(await listed(at, {cwd: at('own/sub')}), ['own/sub/b'])
  assert.deepEqual(await listed(at), ['.gitignore', 'own/sub/b'])
})

test.run()
