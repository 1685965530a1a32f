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
      'site/z/own.md shared/s.md shared/deeper/t.md site/docs/s.md site/docs/deeper/t.md'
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

withLinks('each symlink to a directory gives its files', async () => {
  const at = tree({
    'site/latest': {link: 'v2'},
    'site/stable': {link: 'latest'},
    'site/v2/a.md': ''
  })
  assert.equal(
    await found(at),
    'site/v2/a.md site/latest/a.md site/stable/a.md'
  )
})

withLinks(
  'a symlink to a directory on its own path is not entered',
  async () => {
    const at = tree({
      'other.md': '',
      'site/a.md': '',
      'site/docs': {link: '../shared'},
      'site/self': {link: '.'},
      'site/up': {link: '..'},
      'shared/b.md': '',
      'shared/back': {link: '../site'}
    })
    assert.equal(await found(at), 'site/a.md site/docs/b.md')
  }
)

withLinks('symlinks that multiply are each entered once', async () => {
  const levels = 30
  const spec = {[`${levels}/a.md`]: ''}

  for (let level = 0; level < levels; level++) {
    for (const name of ['left', 'right']) {
      spec[`${level}/${name}`] = {link: `../${level + 1}`}
    }

    spec[`${level}/back`] = {link: '../0'}
  }

  const at = tree(spec)
  const calls = await watchDisk(() => {
    const options = {from: at('0'), followSymlinks: true}
    assert.equal(findDownAllSync('.md', options).length, 2)
  })
  const listed = calls.filter((call) => call.method === 'readdir')
  assert.equal(listed.length, 2 * levels + 1)
})

withLinks(
  'it finds what vfile-find-down finds, but for repeated symlinks',
  () =>
    check(entries, async (spec) => {
      const at = tree(spec)
      const from = at(fs.existsSync(at('top/a') + '/') ? 'top/a' : 'top')
      const above = (each) =>
        each === at() ? [] : [path.dirname(each), ...above(path.dirname(each))]
      const isLink = (each) => fs.lstatSync(each).isSymbolicLink()
      const pathsOf = (files) => files.map((each) => each.path)

      const plain = await file.findDownAll(() => true, from)
      const followed = await file.findDownAll(() => true, {
        from,
        followSymlinks: true
      })
      assert.deepEqual(followed.slice(0, plain.length), plain)

      // It has no protection against cycles, and it also tests the start.
      const theirs = await vfileFindDown.findDownAll((each, stats) => {
        const target =
          stats.isDirectory() && fs.realpathSync(each.path) + path.sep
        const skip =
          each.path !== from &&
          isLink(each.path) &&
          above(each.path).some((directory) =>
            (fs.realpathSync(directory) + path.sep).startsWith(target)
          )
        return {include: each.path !== from, skip}
      }, from)

      // It leaves out broken symlinks. Only a symlink behind another can be met twice.
      const ours = pathsOf(followed).filter((each) => fs.existsSync(each))
      const isCertain = (each) =>
        above(each).filter((up) => up.length > from.length && isLink(up))
          .length < 2
      const real = (each) =>
        path.join(fs.realpathSync(path.dirname(each)), path.basename(each))

      assert.deepEqual(
        ours.filter((each) => !pathsOf(theirs).includes(each)),
        []
      )
      assert.deepEqual(
        ours.filter(isCertain).sort(),
        pathsOf(theirs).filter(isCertain).sort()
      )
      assert.deepEqual(
        new Set(ours.map(real)),
        new Set(pathsOf(theirs).map(real))
      )
    })
)

test.run()
