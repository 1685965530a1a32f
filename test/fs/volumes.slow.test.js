// Directories and volumes that do not answer as a local disk does.

import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import {test} from 'uvu'
import * as api from 'vfile-seek'
import {file} from '../support/both.js'
import {systemError} from '../support/disk.js'
import {repositoryAt} from '../support/git.js'
import {inProcess} from '../support/process.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

testWith('POSIX permissions', 'links')(
  'going down, a start that may not be read is an error',
  () => {
    const modes = {
      locked: 0o000,
      shut: 0o444,
      unlisted: 0o111,
      'secret.md': 0o000
    }
    const at = tree({
      link: {link: 'locked'},
      'locked/in/a.md': '',
      'open/a.md': '',
      'secret.md': '',
      'shut/a.md': '',
      'unlisted/a.md': ''
    })
    for (const name in modes) fs.chmodSync(at(name), modes[name])

    const expected = {
      locked: 'EACCES',
      'locked/in': 'EACCES',
      link: 'EACCES',
      shut: 'EACCES',
      unlisted: 'EACCES',
      missing: 'no error',
      'secret.md': 'no error',
      '.': 'no error'
    }
    const seen = inProcess(
      async (starts) => {
        const api = await import('vfile-seek')
        const strings = await import('vfile-seek/string')
        const isRoot = process.getuid() === 0
        const seen = []
        if (isRoot) process.seteuid(65534)

        for (const from of starts) {
          const outcomes = await Promise.allSettled(
            ['', 'Sync'].flatMap((form) => [
              (async () => api['findDownAll' + form]('.md', from))(),
              (async () => strings['findDown' + form]('a.md', {cwd: from}))()
            ])
          )
          const codes = outcomes.map(({reason}) => reason?.code ?? 'no error')
          seen.push([...new Set(codes)].join())
        }

        // Coverage is written at exit.
        if (isRoot) process.seteuid(0)
        return seen
      },
      Object.keys(expected).map((name) => at(name))
    )

    for (const name in modes) fs.chmodSync(at(name), 0o755)
    assert.deepEqual(seen, Object.values(expected))
  }
)

testWith('links')(
  'results are the same where `realpath.native` fails or is missing',
  async () => {
    const at = tree({
      ...repositoryAt('site'),
      'site/.git/info/exclude': 'a.md',
      'site/a.md': '',
      'site/docs': {link: '../shared'},
      'shared/b.md': ''
    })
    const options = {cwd: at('site'), followSymlinks: true, git: true}
    const natives = [fs.realpath.native, fs.realpathSync.native]

    try {
      for (const code of ['EISDIR', 'UNKNOWN', undefined]) {
        fs.realpath.native =
          code && ((_, done) => setImmediate(done, systemError(code)))
        fs.realpathSync.native =
          code &&
          (() => {
            throw systemError(code)
          })

        const found = await file.findDownAll('.md', options)
        assert.deepEqual(at.names(found), ['site/docs/b.md'], code)
      }
    } finally {
      ;[fs.realpath.native, fs.realpathSync.native] = natives
    }
  }
)

testWith('leases')('a file with a lease on it is read', async () => {
  // 1024 is `F_SETLEASE`. The holder is signalled when another process opens the file.
  const hold = `open(F, '<', shift); $SIG{IO} = sub { select(undef, undef, undef, 0.2); exit };
    $| = 1; print fcntl(F, 1024, 1) ? 'held' : $!; sleep 60`

  for (const method of ['findUp', 'findUpSync']) {
    const at = tree({a: 'text'})
    const holder = spawn('perl', ['-e', hold, at('a')])

    try {
      assert.equal(String(await once(holder.stdout, 'data')), 'held')
      const found = await api[method]('a', {from: at(), read: true})
      assert.equal(String(found), 'text')
    } finally {
      holder.kill()
    }
  }
})

test.run()
