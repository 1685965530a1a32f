// Configs in a directory such as `/tmp`.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {both} from '../support/both.js'
import {bin, run} from '../support/process.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

// Only root can give a file away.
const asRoot = testWith('root user')
const other = 4321

function shared(entries, foreign, mode = 0o1777) {
  const at = tree({'.trc': 'a: 1', 'tmp/project/': '', ...entries})
  for (const name of foreign) fs.lchownSync(at(name), other, other)
  fs.chmodSync(at('tmp'), mode)
  return at
}

const finders = () =>
  [createConfigFinder, createPluginFinder].map((create) =>
    both(create({tool: 't', execute: true}))
  )

asRoot("another user's config is skipped, and `explain` says so", async () => {
  for (const [name, content, foreign = name] of [
    ['.trc', '{}'],
    ['.trc', '{broken'],
    ['.trc', {link: 'missing'}],
    ['.trc', {link: '../.trc'}],
    ['.trc.cjs', 'throw 1'],
    ['package.json', '{"t": {}}'],
    ['.config/trc', '{}', '.config']
  ]) {
    const at = shared({['tmp/' + name]: content}, ['tmp/' + foreign])

    for (const finder of finders()) {
      const from = at('tmp/project')
      assert.equal(at.names(await finder.find(from)), '.trc', name)
      assert.deepEqual(at.names(await finder.findAll(from)), ['.trc'])
      assert.deepEqual((await finder.explain(from)).skipped, [
        {path: at('tmp/' + name), reason: 'owner'}
      ])
    }
  }
})

asRoot(
  'a config of this user, or of the owner of the directory, is used',
  async () => {
    for (const [foreign, mode] of [
      [[], 0o1777],
      [['tmp'], 0o1777],
      [['tmp', 'tmp/.trc'], 0o1777],
      // A volume of Docker, and a directory that only a group shares.
      [['tmp/.trc'], 0o777],
      [['tmp/.trc'], 0o1775]
    ]) {
      const at = shared({'tmp/.trc': '{}'}, foreign, mode)

      for (const finder of finders()) {
        assert.equal(at.names(await finder.find(at('tmp/project'))), 'tmp/.trc')
      }
    }
  }
)

asRoot(
  'the next name is tried, and `load` takes what it is given',
  async () => {
    const at = shared({'tmp/.trc': '{}', 'tmp/.trc.json': '{}'}, ['tmp/.trc'])

    for (const finder of finders()) {
      assert.equal(at.names(await finder.find(at('tmp'))), 'tmp/.trc.json')
      assert.equal(at.names(await finder.load(at('tmp/.trc'))), 'tmp/.trc')
    }
  }
)

asRoot(
  'the shared directory may be a symlink, as `/tmp` is on macOS',
  async () => {
    const at = shared({'tmp/.trc': '{}', link: {link: 'tmp'}}, ['tmp/.trc'])

    for (const finder of finders()) {
      assert.equal(at.names(await finder.find(at('link/project'))), '.trc')
    }
  }
)

asRoot('the command skips it too', () => {
  const at = shared({'tmp/.trc': '{}'}, ['tmp/.trc'])
  const parameters = [bin, '--tool', 't', '--explain', '--cwd', at('tmp')]
  const {stderr, stdout} = run(process.execPath, parameters)
  assert.equal(stdout, at('.trc') + '\n')
  assert.deepEqual(
    stderr.split('\n').filter((line) => line.startsWith(at('tmp/.trc:'))),
    [
      at('tmp/.trc') +
        ': skipped, as it belongs to another user, in a shared directory'
    ]
  )
})

test.run()
