import assert from 'node:assert/strict'
import fs from 'node:fs'
import {pathToFileURL} from 'node:url'
import {unified} from 'unified'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createIgnoreMatcher} from 'vfile-seek'
import {both, file} from '../support/both.js'
import {describe, systemError, watchDisk} from '../support/disk.js'
import {git, repositoryAt, worktreeAt} from '../support/git.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const ignoreFiles = '.remarkignore'

/** A repository with these empty files, and these others. */
const repository = (paths, more) =>
  tree({
    ...repositoryAt(''),
    ...Object.fromEntries(paths.split(' ').map((path) => [path, ''])),
    ...more
  })

/** The pages that a walk finds. The check of single paths has to agree. */
async function found(at, options, from = '.') {
  const create = () => createIgnoreMatcher({cwd: at(), ...options})
  const search = {from: at(from), prune: false}
  const kept = await file.findDownAll('.md', {
    ...search,
    ignoreMatcher: create()
  })
  const matcher = both(create())
  const expected = []

  for (const each of await file.findDownAll('.md', search)) {
    if (!(await matcher.ignores(each))) expected.push(each)
  }

  assert.deepEqual(at.names(kept), at.names(expected))
  return at.names(kept).join(' ')
}

test('`ignore` is relative to `cwd`, wherever a search starts', async () => {
  const at = repository('docs/a.md docs/gen/b.md docs/docs/gen/c.md')
  assert.equal(
    await found(at, {ignore: 'docs/gen'}, 'docs'),
    'docs/a.md docs/docs/gen/c.md'
  )
})

test('an ignored start has no results, be it a directory or a file', async () => {
  const at = repository('dist/a.md dist/b/c.md d.md', {'.gitignore': 'dist/'})

  for (const from of ['dist', 'dist/b', 'dist/a.md']) {
    assert.equal(await found(at, {git: true}, from), '')
  }

  assert.equal(await found(at, {git: true}, 'd.md'), 'd.md')
})

test('an ignored directory is not listed, and nested names are left out too', async () => {
  const at = repository('dist/a.md b/a.md', {'.gitignore': 'dist/'})
  const ignoreMatcher = createIgnoreMatcher({cwd: at(), git: true})

  const calls = await watchDisk(async () => {
    const names = ['dist/a.md', 'b/a.md']
    const all = await file.findDownAll(names, {from: at(), ignoreMatcher})
    assert.deepEqual(at.names(all), ['b/a.md'])
  })
  assert.ok(!describe(at, calls).includes('readdir dist'))
})

test('of the rules above a nested repository, all apply but those of git', async () => {
  const at = repository('sub/1.md sub/2.md sub/3.md sub/4.md', {
    ...repositoryAt('sub'),
    '.remarkignore': '1.md',
    '.gitignore': '2.md',
    '.git/info/exclude': '3.md'
  })

  for (const from of ['.', 'sub']) {
    assert.equal(
      await found(at, {git: true, ignoreFiles}, from),
      'sub/2.md sub/3.md sub/4.md'
    )
  }
})

test('a path outside the root has a root of its own', async () => {
  const at = tree({
    ...repositoryAt('one'),
    ...repositoryAt('hidden/two'),
    '.remarkignore': 'hidden\n2.md',
    'hidden/0.md': '',
    'hidden/two/.remarkignore': '1.md',
    'hidden/two/1.md': '',
    'hidden/two/2.md': ''
  })
  assert.equal(
    await found(at, {cwd: at('one'), ignoreFiles}),
    'hidden/two/2.md'
  )
})

testWith('git')(
  'a real worktree is left out, and shares `info/exclude`',
  async () => {
    const at = tree({'a.md': '', 'b.md': ''})
    git(at(), 'init', '--quiet', '--template=')
    git(at(), 'add', 'a.md')
    git(at(), 'commit', '--quiet', '--message=a')
    git(at(), 'worktree', 'add', '--quiet', 'trees/x')
    fs.mkdirSync(at('.git/info'))
    fs.writeFileSync(at('.git/info/exclude'), 'b.md')
    fs.writeFileSync(at('trees/x/b.md'), '')

    const all = await file.findDownAll((_, entry) => entry.isFile(), {
      from: at(),
      ignoreMatcher: createIgnoreMatcher({cwd: at(), git: true})
    })
    assert.deepEqual(at.names(all), ['a.md'])
    assert.equal(
      await found(at, {cwd: at('trees/x'), git: true}, 'trees/x'),
      'trees/x/a.md'
    )
  }
)

test('a submodule, and a worktree of another repository, are searched', async () => {
  const at = tree({
    ...repositoryAt('site'),
    ...repositoryAt('other'),
    ...worktreeAt('site/theirs', 'other'),
    ...worktreeAt('site/ours', 'site'),
    'other/.git/info/exclude': '1.md',
    'site/.git/modules/m/info/exclude': '2.md',
    'site/m/.git': 'gitdir: ../.git/modules/m\r\n',
    'site/broken/.git': 'gitdir: gone',
    ...Object.fromEntries(
      ['broken', 'm', 'ours', 'theirs'].flatMap((name) => [
        [`site/${name}/1.md`, ''],
        [`site/${name}/2.md`, '']
      ])
    )
  })
  const options = {cwd: at('site'), git: true}

  assert.equal(
    await found(at, options, 'site'),
    'site/broken/1.md site/broken/2.md site/m/1.md site/theirs/2.md'
  )
  assert.deepEqual(await both(createIgnoreMatcher(options)).explain('ours'), {
    ignored: true
  })

  // The worktree that the matcher is made in is what its user wants searched.
  const inside = {cwd: at('site/ours'), git: true, boundary: [], stopAt: '..'}
  assert.equal(
    await found(at, inside, 'site/ours'),
    'site/ours/1.md site/ours/2.md'
  )
})

test('outside a repository, `git` applies only the files from `cwd` down', async () => {
  const at = tree({
    '.gitignore': '1.md',
    'site/.gitignore': '2.md',
    'site/a/1.md': '',
    'site/a/2.md': ''
  })
  assert.equal(await found(at, {cwd: at('site'), git: true}), 'site/a/1.md')
})

test('from high to low: `ignore`, `ignorePath`, `ignoreFiles`, `.gitignore`, `info/exclude`', async () => {
  const at = repository('a/1.md a/2.md a/3.md a/4.md a/5.md', {
    '.git/info/exclude': '*.md',
    'a/.gitignore': '![1-4].md',
    '.remarkignore': '[1-3].md',
    list: '![1-2].md'
  })
  const options = {git: true, ignoreFiles, ignorePath: 'list', ignore: '1.md'}
  assert.equal(await found(at, options), 'a/2.md a/4.md')

  const matcher = both(createIgnoreMatcher({...options, cwd: at()}))
  const inFile = (ignored, rule, name) => ({
    ignored,
    rule,
    file: at(name),
    line: 1
  })

  for (const [path, expected] of [
    ['a/1.md', {ignored: true, rule: '1.md'}],
    ['a/2.md', inFile(false, '![1-2].md', 'list')],
    ['a/3.md', inFile(true, '[1-3].md', '.remarkignore')],
    ['a/4.md', inFile(false, '![1-4].md', 'a/.gitignore')],
    ['a/5.md', inFile(true, '*.md', '.git/info/exclude')],
    ['b.md/c', inFile(true, '*.md', '.git/info/exclude')],
    ['.git/HEAD', {ignored: true}],
    ['a', {ignored: false}],
    ['/', {ignored: false}],
    [new VFile(), {ignored: false}]
  ]) {
    assert.deepEqual(await matcher.explain(path), expected)
  }
})

test('each `ignorePath` is relative to its own directory, and a later one overrides', async () => {
  const at = repository('1.md 2.md a/1.md a/2.md a/3.md', {
    'a/first': '/1.md\n/2.md',
    'a/second': '!2.md\n3.md'
  })
  const ignorePath = ['a/first', pathToFileURL(at('a/second'))]
  assert.equal(await found(at, {ignorePath}), '1.md 2.md a/2.md')

  for (const [name, message] of [
    ['gone', /^Cannot read ignore file .*gone`: ENOENT/],
    ['a', /^Cannot read ignore file .*a`: it is not a regular file/]
  ]) {
    await assert.rejects(found(at, {ignorePath: name}), {message})
  }
})

test('`nearest` applies one file of each name', async () => {
  const at = repository('1.md a/1.md a/2.md a/3.md b/1.md', {
    '.remarkignore': '1.md',
    '.other': '3.md',
    'a/.remarkignore': '2.md',
    'b/.remarkignore': ''
  })
  const options = {ignoreFiles: [ignoreFiles, '.other']}
  assert.equal(await found(at, options), '')
  assert.equal(await found(at, {...options, nearest: true}), 'a/1.md b/1.md')
})

test('`ignoreCase` holds for names, classes and all scripts', async () => {
  const at = repository('CHANGELOG.md Docs/a.md b1.md ÉTÉ.md ΟΔΟΣ.md z.md', {
    '.remarkignore': Buffer.concat([
      Buffer.from('changelog.md\n/DOCS/\n[[:upper:]]1.md\nété.md\nοδοσ*\n'),
      Buffer.from('\xE9\n', 'latin1')
    ])
  })
  assert.equal(await found(at, {ignoreFiles, ignoreCase: true}), 'z.md')
  assert.equal((await found(at, {ignoreFiles})).split(' ').length, 6)
})

test('a path is a directory by its type, or by a trailing slash', async () => {
  const at = repository('doc dir/a', {'.gitignore': 'd*/'})
  const matcher = both(createIgnoreMatcher({cwd: at(), git: true}))
  const results = []

  for (const path of ['.', 'dir', 'doc', 'doc/', 'dist', 'dist/']) {
    results.push(await matcher.ignores(path))
  }

  assert.deepEqual(results, [false, true, false, true, false, true])
})

test('the rules of a deleted ignore file hold after more directories than a matcher remembers', () => {
  const at = repository('a/1.md', {'a/.gitignore': '1.md'})
  const {ignoresSync} = createIgnoreMatcher({
    cwd: at(),
    ignoreFiles: '.gitignore'
  })
  assert.equal(ignoresSync('a/1.md'), true)
  fs.rmSync(at('a/.gitignore'))
  for (let n = 0; n <= 50_000; n++) ignoresSync(n + '/1.md')
  assert.equal(ignoresSync('a/1.md'), true)
})

test('each ignore file is read once, for all walks and checks', async () => {
  const at = repository('a/1.md a/b/2.md', {
    '.gitignore': '1.md',
    'a/.gitignore': '2.md'
  })
  const ignoreMatcher = createIgnoreMatcher({cwd: at(), git: true})

  const calls = await watchDisk(() =>
    Promise.all([
      ignoreMatcher.ignores('a/b/2.md'),
      ignoreMatcher.ignores('a/1.md')
    ]).then(() => file.findDownAll('.md', {from: at('a'), ignoreMatcher}))
  )
  assert.deepEqual(
    describe(at, calls).filter((call) => call.startsWith('readFile')),
    ['readFile .gitignore', 'readFile a/.gitignore']
  )
  assert.ok(!calls.some((call) => call.sync && call.method === 'readFile'))

  fs.writeFileSync(at('.gitignore'), '')
  assert.equal(ignoreMatcher.ignoresSync('a/1.md'), true)
})

test('a failed read is an error, and is tried again', async () => {
  const at = repository('a.md', {'.gitignore': 'a.md'})
  const matcher = createIgnoreMatcher({cwd: at(), git: true})

  await watchDisk(
    () => assert.rejects(matcher.ignores('a.md'), {code: 'EIO'}),
    (call) => call.method === 'readFile' && systemError('EIO')
  )
  assert.equal(await matcher.ignores('a.md'), true)
})

test('a matcher survives the copy that unified makes of options', async () => {
  const at = repository('a.md b.md')
  let given

  function plugin(options) {
    given = options
  }

  const ignoreMatcher = createIgnoreMatcher({cwd: at(), ignore: 'a.md'})
  unified().use(plugin, {from: at()}).use(plugin, {ignoreMatcher})().freeze()
  assert.deepEqual(at.names(await file.findDownAll('.md', given)), ['b.md'])
})

test('bad arguments', async () => {
  const ignoreMatcher = createIgnoreMatcher()
  const error = (name) => ({
    name: 'TypeError',
    message: new RegExp(`\`${name}\``)
  })

  for (const name of ['git', 'nearest', 'ignoreCase', 'ignorePath', 'cwd']) {
    assert.throws(() => createIgnoreMatcher({[name]: 1}), error(name))
  }

  await assert.rejects(both(ignoreMatcher).ignores(1), error('from'))

  for (const [options, name] of [
    [{ignoreMatcher, ignore: 'a'}, 'ignore'],
    [{ignoreMatcher, ignoreFiles: 'a'}, 'ignoreFiles'],
    [{ignoreMatcher: {}}, 'ignoreMatcher']
  ]) {
    await assert.rejects(file.findDown('a', options), error(name))
  }
})

test.run()
