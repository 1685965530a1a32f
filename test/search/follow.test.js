import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {test} from 'uvu'
import * as vfileFindDown from 'vfile-find-down'
import {findDownAllSync, SKIP} from 'vfile-seek'
import {check, entries} from '../support/arbitraries.js'
import {file} from '../support/both.js'
import {watchDisk} from '../support/disk.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const withLinks = testWith('links')

async function found(at, options, wanted = '.md') {
  const all = {from: at('site'), followSymlinks: true, ...options}
  return at.names(await file.findDownAll(wanted, all)).join(' ')
}

const site = () =>
  tree({
    'site/.git/': '',
    'site/broken': {link: 'gone'},
    'site/docs': {link: '../shared'},
    'site/z/own.md': '',
    'shared/s.md': '',
    'shared/deeper/t.md': ''
  })

withLinks(
  'symlinks are entered on request, after all real directories',
  async () => {
    const at = site()
    const all = 'site/z/own.md site/docs/s.md site/docs/deeper/t.md'

    assert.equal(await found(at, {followSymlinks: undefined}), 'site/z/own.md')
    assert.equal(await found(at), all)
    assert.equal(await found(at, {strategy: 'depth'}), all)
    assert.equal(await found(at, {limit: 2}), 'site/z/own.md site/docs/s.md')
    assert.equal(
      await found(at, {from: [at('site'), at('shared')]}),
      'site/z/own.md shared/s.md shared/deeper/t.md'
    )
    await assert.rejects(found(at, {followSymlinks: 1}), /`followSymlinks`/)
  }
)

withLinks(
  'rules, `prune`, `depth` and `SKIP` go by the path as it is spelled',
  async () => {
    const at = site()
    const shallow = 'site/z/own.md site/docs/s.md'

    assert.equal(await found(at, {depth: 1}), shallow)
    assert.equal(await found(at, {ignore: ['/docs/deeper', 'shared']}), shallow)
    assert.equal(await found(at, {ignore: 'docs/'}), 'site/z/own.md')
    assert.equal(
      await found(at, {}, ['.md', (each) => each.basename === 'docs' && SKIP]),
      'site/z/own.md'
    )

    const pruned = tree({
      'site/.hidden': {link: '../shared'},
      'site/dependency': {link: 'node_modules/a'},
      'site/node_modules/a/a.md': '',
      'shared/s.md': ''
    })
    assert.equal(await found(pruned), 'site/dependency/a.md')
  }
)

withLinks(
  'cycles, and symlinks that multiply, list each directory once',
  async () => {
    const levels = 30
    const spec = {'site/up': {link: '..'}, [`${levels}/a.md`]: ''}

    for (let level = 0; level < levels; level++) {
      for (const name of ['left', 'right']) {
        spec[`${level}/${name}`] = {link: `../${level + 1}`}
      }

      spec[`${level}/back`] = {link: '../0'}
    }

    const at = tree(spec)

    for (const [start, listings] of [
      ['0', levels + 1],
      ['site', levels + 3]
    ]) {
      const calls = await watchDisk(() => {
        const options = {from: at(start), followSymlinks: true}
        assert.equal(findDownAllSync('.md', options).length, 1)
      })
      const listed = calls.filter((call) => call.method === 'readdir')
      assert.equal(listed.length, listings)
    }
  }
)

withLinks(
  'it reaches the entries that vfile-find-down reaches, each once',
  () =>
    check(entries, async (spec) => {
      const at = tree(spec)
      const real = (each) =>
        path.join(fs.realpathSync(each.dirname), each.basename)
      const isBroken = (each) => !fs.existsSync(each.path)
      const from = at(fs.existsSync(at('top/a') + '/') ? 'top/a' : 'top')

      const plain = await file.findDownAll(() => true, from)
      const ours = await file.findDownAll(() => true, {
        from,
        followSymlinks: true
      })
      assert.deepEqual(ours.slice(0, plain.length), plain)

      // It has no protection against cycles, and it also tests the start.
      const entered = new Set()
      const theirs = await vfileFindDown.findDownAll((each, stats) => {
        const target = stats.isDirectory() && fs.realpathSync(each.path)
        const skip = entered.has(target)
        if (target) entered.add(target)
        return {include: each.path !== from, skip}
      }, from)

      assert.deepEqual(
        ours
          .filter((each) => !isBroken(each))
          .map(real)
          .sort(),
        theirs.map(real).sort()
      )
    })
)

test.run()
