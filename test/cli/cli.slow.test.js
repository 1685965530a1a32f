import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import {text} from 'node:stream/consumers'
import {test} from 'uvu'
import {repositoryAt, worktreeAt} from '../support/git.js'
import {bin, manifest, run} from '../support/process.js'
import {testWith, windows} from '../support/system.js'
import {project, slashed, tree} from '../support/tree.js'

const odd = windows ? 'odd' : 'line\nbreak'
const at = project({
  'a/package.json': '',
  'a/link': {link: 'b'},
  broken: {link: 'gone'},
  [`other/${odd}`]: '',
  'node_modules/x.md': ''
})

function command(line, options) {
  const parameters = line ? line.split(' ') : []
  const result = run(process.execPath, [bin, ...parameters], {
    cwd: at('a/b'),
    ...options
  })
  const tidy = (text) => text && slashed(text.replaceAll(at(), 'R'))
  return {...result, stdout: tidy(result.stdout), stderr: tidy(result.stderr)}
}

test('it prints matches, and sets its exit status', () => {
  for (const [line, stdout] of [
    ['package.json', 'R/a/package.json\n'],
    ['.git', 'R/.git\n'],
    ['package.json .config', 'R/a/package.json\n'],
    [
      'package.json --all --boundary no --boundary .git',
      'R/a/package.json\nR/package.json\n'
    ],
    ['package.json --all --stop-at ..', 'R/a/package.json\n'],
    ['package.json --cwd ../../other', 'R/package.json\n'],
    ['.config .toolrc --type directory', 'R/a/.toolrc\n'],
    ['x.md --down --all --cwd ../..', 'R/a/b/x.md\n'],
    ['x.md --down --depth 1 --cwd ../..', ''],
    [odd + ' -0 --cwd ../../other', `R/other/${odd}\0`],
    ['x.md --null', 'R/a/b/x.md\0'],
    ['missing', ''],
    ['-v', manifest.version + '\n'],
    ['--version', manifest.version + '\n']
  ]) {
    assert.deepEqual(command(line), {
      status: stdout ? 0 : 1,
      stdout,
      stderr: ''
    })
  }

  for (const flag of ['-h', '--help']) {
    assert.match(command(flag).stdout, /^Usage: vfile-seek/)
  }
})

test('extensions and ignore rules', () => {
  const at = tree({
    '.git/': '',
    '.gitignore': '# note\ndist/',
    own: 'b.*',
    'a.txt': '',
    'b.md': '',
    'c.d.ts': '',
    'dist/d.md': '',
    'docs/dist/e.md': '',
    'docs/f.md': '',
    'z.md': ''
  })

  for (const [line, expected] of [
    ['--ext md', 'b.md'],
    [
      'z.md --ext .md --ext d.ts --all --cwd docs --boundary .git',
      'docs/f.md z.md b.md c.d.ts'
    ],
    ['a.txt --ext md --down', 'a.txt'],
    ['--ext md --down --cwd z.md', 'z.md'],
    ['--ext md --down --all --ignore docs --ignore b.md', 'z.md dist/d.md'],
    [
      '--ext md --down --all --ignore-file .gitignore --ignore-file own',
      'z.md docs/f.md'
    ],
    ['e.md f.md --down --all --ignore-file .gitignore --cwd docs', 'docs/f.md'],
    [
      'e.md --down --ignore-file .gitignore --cwd docs --stop-at .',
      'docs/dist/e.md'
    ]
  ]) {
    const {stdout} = command(line, {cwd: at()})
    assert.equal(at.names(stdout.trim().split('\n')).join(' '), expected)
  }

  const line =
    'dist --ext md --down --all --ignore-file .gitignore --ignore z* --explain'
  const {stderr} = command(line, {cwd: at()})
  assert.deepEqual(
    stderr
      .replaceAll(slashed(at()), 'R')
      .match(/.*: (ignored|not entered|read).*/g),
    [
      'R/.gitignore: read',
      'R/dist: ignored by R/.gitignore:2: dist/',
      'R/z.md: ignored by --ignore:1: z*',
      'R/.git: not entered, as it is hidden or node_modules',
      'R/docs/dist: ignored by R/.gitignore:2: dist/'
    ]
  )
})

testWith('links')('--explain', () => {
  assert.deepEqual(command('link --explain'), {
    status: 0,
    stdout: 'R/a/link\n',
    stderr:
      'R/a/b/link: absent\nR/a/link: link\nR/a/link: leads to directory\nended: found a match\n'
  })

  for (const [line, pattern] of [
    ['no', /^\/no: absent\nended: reached the root\n$/m],
    ['no --stop-at .', /^R\/a\/b\/no: absent\nended: reached --stop-at\n$/],
    ['no --boundary .git', /R\/\.git: directory\nended: .*--boundary/],
    ['no --down', /^R\/a\/b: listed\nended: no directory is left/],
    ['broken', /^R\/broken: leads to absent$/m],
    ['no --down --cwd gone', /^R\/a\/b\/gone: absent\n/],
    ['n\no', /^R\/a\/b\/n.x0Ao: absent\n/]
  ]) {
    assert.match(command(line + ' --explain').stderr, pattern)
  }
})

testWith('links')('--follow, and what --explain says of symlinks', () => {
  const at = tree({
    'site/docs': {link: '../shared'},
    'site/file': {link: '../shared/s.md'},
    'site/self': {link: '.'},
    'shared/s.md': ''
  })

  function search(more) {
    const line = 's.md --down --all --explain' + more
    const {stderr, stdout} = command(line, {cwd: at('site')})
    const notes = stderr.match(/\w+: not entered.*/g)
    return [stdout.replace(slashed(at()), ''), ...notes]
  }

  assert.deepEqual(search(''), [
    '',
    'docs: not entered, as it is a symlink; pass --follow to enter it',
    'self: not entered, as it is a symlink; pass --follow to enter it'
  ])
  assert.deepEqual(search(' --follow'), [
    '/site/docs/s.md\n',
    'self: not entered, as it leads to a directory that it is in'
  ])
})

test('bad input gets one line and status 2', () => {
  for (const [line, pattern] of [
    ['', /`name`/],
    ['../a', /`name`/],
    ['a --what', /--what/],
    ['a --cwd', /--cwd/],
    ['a --type dir', /`--type`/],
    ['a --down --depth x', /`--depth`/],
    ['a --down --depth -1', /--depth/],
    ['--ext *.md', /`--ext`/],
    ['--ext .', /`--ext`/],
    ['a --ignore b', /`--ignore` needs `--down`/],
    ['a --down --ignore-file ../b', /`--ignore-file`/],
    ['a --git', /`--git` needs `--down`/],
    ['a --hidden', /`--hidden` needs `--down`/],
    ['a --tool t', /`--tool` does not go with a name/],
    ['--tool t --down', /`--tool` does not go with `--down`/],
    ['a --follow', /`--follow` needs `--down`/],
    ['a --depth 1', /`--depth` needs `--down`/],
    ['a --down --stop-at .', /`--stop-at` does not go with `--down`/]
  ]) {
    const {status, stdout, stderr} = command(line)
    assert.deepEqual([status, stdout], [2, ''])
    assert.match(stderr, /^vfile-seek: .+\n$/)
    assert.match(stderr, pattern)
  }
})

test('a closed pipe ends it quietly', async () => {
  const child = spawn(process.execPath, [bin, 'package.json'])
  child.stdout.destroy()
  const [stderr, [status]] = await Promise.all([
    text(child.stderr),
    once(child, 'close')
  ])
  assert.deepEqual([status, stderr], [0, ''])
})

testWith('/dev/full')('output that cannot be written is an error', () => {
  const full = fs.openSync('/dev/full', 'w')
  const {status, stderr} = command('x.md', {stdio: ['ignore', full, 'pipe']})
  assert.equal(status, 2)
  assert.match(stderr, /^vfile-seek: ENOSPC.*\n$/)
  assert.equal(
    command('x.md --explain', {stdio: ['ignore', 'pipe', full]}).status,
    2
  )
  fs.closeSync(full)
})

test('--git and --hidden', () => {
  const at = tree({
    ...repositoryAt(''),
    ...worktreeAt('tree', ''),
    '.git/a.md': '',
    '.git/info/exclude': 'b.md',
    '.github/c.md': '',
    '.gitignore': 'dist',
    'b.md': '',
    'dist/d.md': '',
    'e.md': '',
    'node_modules/f.md': '',
    'tree/e.md': ''
  })
  const search = (more) => command('--ext md --down --all ' + more, {cwd: at()})

  for (const [flags, expected] of [
    ['--git', ['e.md']],
    ['--git --cwd dist', []],
    ['--git --hidden --ignore e.md --stop-at .', ['.github/c.md']],
    ['--hidden', ['b.md', 'e.md', '.github/c.md', 'dist/d.md', 'tree/e.md']]
  ]) {
    assert.deepEqual(
      at.names(search(flags).stdout.match(/.+/g) ?? []),
      expected
    )
  }

  const {stderr} = search('--git --explain')
  assert.match(stderr, /b\.md: ignored by .*info\/exclude:1: b\.md\n/)
  assert.match(stderr, /tree\/e\.md: ignored, as .* linked worktree\n/)
})

test('--tool prints the config that a finder picks, and runs no module', () => {
  const at = tree({
    '.git/': '',
    'package.json': '{"t": {}}',
    'a/.trc.json': '{}',
    'a/.trc.yaml': '{}',
    'a/b/package.json': '{}',
    'a/b/t.config.cjs': 'process.exit(9)',
    'a/b/x.md': '',
    'c/.trc.json': '{'
  })
  const search = (more) => command('--tool t --cwd ' + more, {cwd: at()})
  const printed = (more) => at.names(search(more).stdout.match(/.+/g) ?? [])

  assert.deepEqual(printed('a/b/x.md'), ['a/.trc.json'])
  assert.deepEqual(printed('a/b --all'), ['a/.trc.json', 'package.json'])
  assert.deepEqual(search('a/b --stop-at .'), {
    status: 1,
    stdout: '',
    stderr: `vfile-seek: hint: \`${at('a/b/t.config.cjs')}\` was passed over, as it is a module, which this command does not run\n`
  })

  const {stderr} = search('a/b --explain')
  assert.match(stderr, /t\.config\.cjs: skipped, as it is a module/)
  assert.match(stderr, /\.trc\.yaml: skipped, as another config/)
  assert.match(stderr, /a\/\.trc\.json: read\n/)

  assert.equal(search('c').status, 2)
  assert.match(search('c').stderr, /c\/\.trc\.json/)
})

test('when nothing is found, a likely mistake gets a hint', () => {
  for (const [line, hint] of [
    [
      '*.md',
      'names are exact, so `*.md` is not a glob; for an extension, use --ext'
    ],
    [
      '--ext md,mdx',
      '--ext takes one extension; repeat it: --ext md --ext mdx'
    ],
    ['no --down --cwd gone', '`R/a/b/gone` does not exist']
  ]) {
    assert.deepEqual(command(line), {
      status: 1,
      stdout: '',
      stderr: `vfile-seek: hint: ${hint}\n`
    })
  }

  assert.equal(command('x.md *.md --cwd gone').stderr, '')
})

test.run()
