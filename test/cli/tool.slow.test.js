import assert from 'node:assert/strict'
import {test} from 'uvu'
import {bin, run} from '../support/process.js'
import {slashed, tree} from '../support/tree.js'

const at = tree({
  '.git/': '',
  '.trc': '{}',
  '-a.md': '',
  'package.json': '{"remarkConfig": {}}',
  'sub/t.config.js': '',
  'sub/b.md': ''
})

function command(line, from = '.') {
  const {status, stderr, stdout} = run(
    process.execPath,
    [bin, ...line.split(' ')],
    {cwd: at(from)}
  )
  return [status, slashed(stdout), stderr]
}

test('`--relative` prints paths that another command can take', () => {
  assert.deepEqual(command('--relative --down --all --ext md'), [
    0,
    './-a.md\nsub/b.md\n',
    ''
  ])
  assert.deepEqual(command('--relative sub', 'sub'), [0, '.\n', ''])
})

test('`--package-field` names the field of a tool', () => {
  assert.deepEqual(
    command('--relative --tool remark --package-field remarkConfig'),
    [0, 'package.json\n', '']
  )
  assert.match(command('a --package-field b')[2], /needs `--tool`/)
})

test('a module that `--tool` passes over gets a hint', () => {
  const [status, stdout, stderr] = command('--relative --tool t', 'sub')
  assert.deepEqual([status, stdout], [0, '../.trc\n'])
  assert.match(
    stderr,
    /^vfile-seek: hint: `.*t\.config\.js` was passed over[^\n]*\n$/
  )
})

test('a directory after `--ext` gets a hint to use `--cwd`', () => {
  assert.match(
    command('--down --ext md sub other')[2],
    /^vfile-seek: hint: `sub` .* --cwd sub\n$/
  )
})

test.run()
