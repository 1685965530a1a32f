import assert from 'node:assert/strict'
import fs from 'node:fs'
import {test} from 'uvu'
import {createCache, findDownAllSync} from 'vfile-seek'
import {file} from '../support/both.js'
import {describe, systemError, watchDisk} from '../support/disk.js'
import {savedForms} from '../support/finder.js'
import {testWith, windows} from '../support/system.js'
import {tree} from '../support/tree.js'

/** A repository with these empty files, and these others. */
const repository = (paths, more) =>
  tree({
    '.git/': '',
    ...Object.fromEntries(paths.split(' ').map((path) => [path, ''])),
    ...more
  })

async function found(at, options, wanted = '.md') {
  const all = await file.findDownAll(wanted, {
    cwd: at(),
    ignoreFiles: '.gitignore',
    ...options
  })
  return at.names(all).join(' ')
}

test('a deeper file brings back a directory, and what is ignored is never listed or shown', async () => {
  const at = repository('dist/a.md docs/dist/a.md docs/dist/b.log', {
    '.gitignore': 'dist/\n*.log\n.git*',
    'docs/.gitignore': '!dist/'
  })
  assert.equal(await found(at), 'docs/dist/a.md')

  const seen = []
  const calls = await watchDisk(() =>
    findDownAllSync((each) => void seen.push(each), {
      from: at(),
      ignoreFiles: '.gitignore'
    })
  )
  assert.deepEqual(at.names(seen), ['docs', 'docs/dist', 'docs/dist/a.md'])
  assert.ok(!describe(at, calls).includes('readdir dist'))
})

test('`ignore` outranks files, a deeper file a higher, and a later name an earlier', async () => {
  const at = repository('1.md 2.md 3.md a/1.md a/2.md a/3.md', {
    first: '1.md\n!2.md',
    second: '!1.md\n2.md',
    'a/first': '!2.md\n3.md'
  })
  const ignoreFiles = ['first', 'second']

  assert.equal(await found(at, {ignoreFiles}), '1.md 3.md a/1.md a/2.md')
  assert.equal(
    await found(at, {ignoreFiles: ignoreFiles.toReversed()}),
    '2.md 3.md a/2.md'
  )
  assert.equal(
    await found(at, {ignoreFiles, ignore: ['!3.md', '1.md\r\na/2.md']}),
    '3.md a/3.md'
  )
})

test('`ignore` is relative to each start, and letter case counts', async () => {
  const at = repository('a/1.md a/in/1.md b/1.md b/2.md')
  const options = {
    from: ['a', 'b'],
    ignore: ['/1.md', '2.MD', 'IN'],
    ignoreFiles: []
  }
  assert.equal(await found(at, options), 'a/in/1.md b/2.md')
})

test('files above the start count, as far as `stopAt` and `boundary` allow', async () => {
  const at = tree({
    '.gitignore': '1.md',
    'repo/.git': 'gitdir: elsewhere',
    'repo/.gitignore': '/a/b/2.md',
    'repo/a/.gitignore': '3.md',
    ...Object.fromEntries(
      [1, 2, 3, 4].map((stem) => [`repo/a/b/${stem}.md`, ''])
    )
  })
  const stems = async (options) =>
    (await found(at, {from: 'repo/a/b', ...options})).replace(/\D/g, '')

  assert.equal(await stems(), '14')
  assert.equal(await stems({from: 'repo'}), '14')
  assert.equal(await stems({boundary: [], stopAt: '.'}), '4')
  assert.equal(await stems({boundary: 'b'}), '124')
  assert.equal(await stems({stopAt: 'repo/a/b'}), '1234')
  assert.equal(
    await stems({stopAt: (directory) => directory === at('repo/a')}),
    '124'
  )

  const calls = await watchDisk(() => stems())
  assert.ok(calls.every((call) => call.path.startsWith(at('repo'))))
})

test('a start is searched even if a rule matches it, or a directory above it', async () => {
  const at = repository('dist/in/1.md dist/in/2.md 2.md', {
    '.gitignore': 'dist\n2.md'
  })
  assert.equal(await found(at), '')
  assert.equal(await found(at, {from: 'dist'}), 'dist/in/1.md')
  assert.equal(
    await found(at, {from: ['dist/in', '2.md']}),
    'dist/in/1.md 2.md'
  )
})

test('rules apply to exact names, nested ones too', async () => {
  const at = repository('a/.c/d/rc b/.c/d/rc e/.c/d/rc f/.c/d/rc a/rc b/rc', {
    '.gitignore': '/a/rc\n/b/.c',
    'e/.c/.gitignore': 'rc'
  })

  for (const exact of [true, false]) {
    assert.equal(
      await found(at, {exact}, ['.c/d/rc', 'rc']),
      'a/.c/d/rc b/rc f/.c/d/rc'
    )
  }
})

test('byte-order marks, UTF-16 and line endings do not change the rules', async () => {
  for (const saved of savedForms('é.md\n# note\n2.md\n')) {
    assert.equal(
      await found(repository('é.md 2.md 3.md', {'.gitignore': saved})),
      '3.md'
    )
  }
})

test('one that cannot be read fails the search', async () => {
  const at = repository('a/1.md', {'a/.gitignore': ''})
  const start = `Cannot read ignore file \`${at('a/.gitignore')}\`: `
  const cause = systemError('EACCES')
  await watchDisk(
    () =>
      assert.rejects(found(at), {
        cause,
        code: 'EACCES',
        message: start + cause.message
      }),
    (call) => call.method === 'readFile' && cause
  )
  assert.equal(await found(repository('1.md .gitignore/2.md')), '1.md')
})

testWith('links')(
  'an ignore file may be a symlink, but not a broken one, and a symlink is no directory',
  async () => {
    const at = repository('1.md 2.md a/3.md', {
      rules: '1.md\n*.md/',
      '.gitignore': {link: 'rules'},
      'b.md': {link: 'a'}
    })
    assert.equal(await found(at), '2.md b.md a/3.md')
    fs.rmSync(at('rules'))
    await assert.rejects(found(at), {code: 'ENOENT'})
  }
)

test('with a cache, a change that is reported takes effect', async () => {
  const at = repository('a/1.md a/2.md')
  const options = {from: 'a', cache: createCache()}
  assert.equal(await found(at, options), 'a/1.md a/2.md')

  for (const [name, rules, expected] of [
    ['.gitignore', '1.md', 'a/2.md'],
    ['.gitignore', '2.md', 'a/1.md'],
    ['a/.gitignore', '!2.md', 'a/1.md a/2.md']
  ]) {
    fs.writeFileSync(at(name), rules)
    options.cache.invalidate(at(name))
    assert.equal(await found(at, options), expected)
  }
})

test('a search without rules reads no such file', async () => {
  const at = repository('a/1.md', {'.gitignore': '*'})
  const calls = await watchDisk(() =>
    findDownAllSync('.md', {from: at('a'), stopAt: assert.fail})
  )
  assert.deepEqual(describe(at, calls), ['readdir a'])
})

test('no bytes make a search fail, and the other rules apply', async () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le')

  for (const odd of [
    Buffer.from('# café\n', 'latin1'),
    utf16('appended.md\r\n'),
    Buffer.from([0xff, 0, 0xc3, 0x5b, 0x5c])
  ]) {
    const rules = Buffer.concat([Buffer.from('1.md\n'), odd])
    const at = repository('1.md 2.md', {'.gitignore': rules})
    assert.equal(await found(at), '2.md')
  }

  const halfCharacter = Buffer.concat([utf16('\uFEFF1.md\n'), Buffer.of(0xd8)])
  const at = repository('1.md 2.md', {'.gitignore': halfCharacter})
  assert.equal(await found(at), '2.md')
})

test('the macOS rule for `Icon\\r` does not hide a directory `Icon`', async () => {
  for (const rules of [
    'Icon\r\r\n',
    '# Icon\nIcon\r\r\n\n*.log\n',
    '# Icon\r\nIcon\r\r\n'
  ]) {
    const at = repository('src/Icon/a.md', {'.gitignore': rules})
    assert.equal(await found(at), 'src/Icon/a.md')
  }
})

test('`.gitignore` rules stop at a nested repository, and other rules do not', async () => {
  const at = repository(
    'api/1.md sub/api/2.md sub/3.md sub/4.md sub/5.md gone/6.md',
    {
      '.gitignore': 'api/\ngone',
      '.remarkignore': '3.md',
      'sub/.git': 'gitdir: elsewhere',
      'sub/.gitignore': '5.md',
      'gone/.git/': ''
    }
  )
  const options = {ignoreFiles: ['.gitignore', '.remarkignore'], ignore: '4.md'}

  assert.equal(await found(at, options), 'sub/api/2.md')
  assert.equal(
    await found(at, {...options, exact: true}, 'sub/api/2.md'),
    'sub/api/2.md'
  )
})

test('deep trees and patterns that could backtrack end', async () => {
  // With exponential matching, these would run for years.
  const deep = 'a/'.repeat(windows ? 40 : 200)
  const rules = [
    '*a'.repeat(30) + 'b',
    '**/a/'.repeat(30) + 'b',
    '/' + deep + '2.md'
  ]
  const long = 'a'.repeat(100) + '.md'
  const at = repository(`${long} ${deep}1.md ${deep}2.md`, {
    '.gitignore': rules.join('\n')
  })
  assert.equal(await found(at), `${long} ${deep}1.md`)
})

test('many globs that share their literal text each match', async () => {
  const ignore = Array.from({length: 200}, (_, index) => `draft-${index}-*.md`)
  const at = repository('draft-0-a.md draft-199-b.md draft-200-c.md draft-7.md')
  assert.equal(await found(at, {ignore}), 'draft-200-c.md draft-7.md')
})

test('before an escaped slash, `**` needs a directory, as in git', async () => {
  const at = repository('b.md a/b.md a/a/b.md', {'.gitignore': '**\\/b.md'})
  assert.equal(await found(at), 'b.md')
})

test('the last rule that matches decides, whatever its shape', async () => {
  const at = repository('a.md b.md c.md', {
    '.gitignore': 'a.md\n!a*\n!/b.md\n[bc].md\n!c.md'
  })
  assert.equal(await found(at), 'a.md c.md')
})

test('malformed rules match nothing, and a range may run backwards', async () => {
  const at = repository('a.md b.md c.md d.md', {
    '.gitignore':
      'a.md\\\n[a.md\n[[:no:]a].md\na.md//\n//a.md\n[c-a].md\n[!a-c].md  '
  })
  assert.equal(await found(at), 'a.md b.md')
})

testWith('names of any bytes')(
  'a space at the end of a rule counts if it is escaped',
  async () => {
    const at = tree({'.git/': '', 'a ': '', b: '', '.gitignore': 'a\\  \nb '})
    assert.equal(await found(at, {}, /^[ab]/), '')
  }
)

test('the same text is read as a file in a file, and as it is in `ignore`', async () => {
  const text = 'a.md\rb.md'
  const at = repository('a.md b.md', {'.gitignore': text})
  assert.equal(await found(at), '')
  assert.equal(await found(at, {ignoreFiles: [], ignore: text}), 'a.md b.md')
})

test.run()
