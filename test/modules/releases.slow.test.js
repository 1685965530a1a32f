// This checkout and one earlier release in a process, as in a site with two plugins.

import assert from 'node:assert/strict'
import {test as anywhere} from 'uvu'
import {inProcess} from '../support/process.js'
import {lastReleases} from '../support/release-commits.js'
import {entriesOf} from '../support/releases.js'
import {has, testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const test = testWith('the history of git')
const withHooks = testWith('the history of git', 'module hooks')
const methods = has['`require` of ES modules'] ? ['find', 'findSync'] : ['find']

/**
 * In a new process, take each step: `[name, text]` writes a file, and the name of a
 * release looks the config up. Returns the values that were found.
 */
function play(version, method, entries, steps) {
  async function work({method, plugins, root, steps}) {
    const {writeFileSync} = await import('node:fs')
    const values = []

    for (const step of steps) {
      if (Array.isArray(step)) writeFileSync(`${root}/${step[0]}`, step[1])
      else {
        const {createPluginFinder} = await import(plugins[step])
        const finder = createPluginFinder({tool: 't', execute: true})
        values.push((await finder[method](root)).data.config)
      }
    }

    return values
  }

  const plugins = {
    current: entriesOf().plugin,
    earlier: entriesOf(version).plugin
  }
  return inProcess(work, {method, plugins, root: tree(entries)(), steps})
}

/** On Node.js 24.8, the sync methods of 0.3 give `{}` for any ES module. */
function worksAlone(version, method) {
  const entries = {'t.config.mjs': 'export default 1'}
  return (
    method === 'find' || play(version, method, entries, ['earlier'])[0] === 1
  )
}

/** Call `check` for each release, each method, and either release as the first. */
function forEachPair(check) {
  for (const version of Object.keys(lastReleases)) {
    for (const method of methods.filter((each) => worksAlone(version, each))) {
      for (const names of [
        ['current', 'earlier'],
        ['earlier', 'current']
      ]) {
        check(...names, (entries, steps, expected) =>
          assert.deepEqual(
            play(version, method, entries, steps),
            expected,
            `${version}, ${method}, ${names[0]} first`
          )
        )
      }
    }
  }
}

test('each gets the newest value of a config that is edited', () => {
  const edit = (value) => ['t.config.mjs', 'export default ' + value]

  forEachPair((one, two, expect) =>
    expect(
      {},
      [
        edit(1),
        one,
        edit(2),
        two,
        edit(3),
        one,
        edit(4),
        one,
        two,
        edit(5),
        two,
        one
      ],
      [1, 2, 3, 4, 4, 5, 5]
    )
  )
})

withHooks(
  'the second sees an edit of an import that only the first had loaded',
  () => {
    const entries = {
      't.config.mjs': "export {default} from './a.mjs'",
      'a.mjs': "export {default} from './b.cjs'",
      'b.cjs': 'module.exports = 1'
    }
    const edit = (value) => ['b.cjs', 'module.exports = ' + value]

    forEachPair((one, two, expect) => {
      expect(entries, [one, edit(2), two, edit(3), one, two], [1, 2, 3, 3])
      expect(entries, [one, two, edit(2), two, one], [1, 1, 2, 2])
    })
  }
)

withHooks('an import that has not changed runs once for both', () => {
  const entries = {
    't.config.cjs': "module.exports = require('./a.cjs')",
    'a.cjs':
      "require('./b.json')\nmodule.exports = globalThis.runs = (globalThis.runs ?? 0) + 1",
    'b.json': '1'
  }

  forEachPair((one, two, expect) =>
    expect(entries, [one, two, ['b.json', '2'], two], [1, 1, 2])
  )
})

withHooks(
  'an edit that only the second saw before it was undone is gone for the first',
  () => {
    const config = "module.exports = require('./a.json')"
    const entries = {'t.config.cjs': config, 'a.json': '1'}

    forEachPair((one, two, expect) =>
      expect(
        entries,
        [
          one,
          ['a.json', '2'],
          two,
          ['a.json', '1'],
          ['t.config.cjs', config + '\n'],
          one
        ],
        [1, 2, 1]
      )
    )
  }
)

test("a finder and `addDependency` of one release add to the other's record", async () => {
  const [last] = Object.keys(lastReleases)
  const both = await Promise.all(
    [last, undefined].map((each) => import(entriesOf(each).root))
  )
  const at = tree({rc: '{}', base: '{}', words: ''})

  for (const [outer, inner] of [both, both.toReversed()]) {
    const finder = outer.createConfigFinder({
      names: 'rc',
      transform(file) {
        inner.createConfigFinder({names: []}).loadSync(at('base'))
        inner.addDependency(file, at('words'))
      }
    })
    const before = finder.findSync(at())
    assert.deepEqual(at.names(finder.explainSync(at()).files), [
      'rc',
      'base',
      'words'
    ])
    finder.invalidate(at('other'))
    assert.equal(finder.findSync(at()), before)
    finder.invalidate(at('base'))
    assert.notEqual(finder.findSync(at()), before)
  }
})

anywhere.run()
