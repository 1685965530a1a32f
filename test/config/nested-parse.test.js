import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {tree} from '../support/tree.js'

const cycleError =
  /`parse` asked for `.*`, which cannot be loaded before this config is/

/** A finder of configs that each contain a word, and maybe the path of their base. */
function extending(create = createConfigFinder) {
  const finder = create({
    names: 'rc',
    async parse(file) {
      const [word, base] = file.value.split(' ')
      await sleep(5)
      if (!base) return word
      return (
        word + (await finder.load(path.join(file.dirname, base))).data.config
      )
    }
  })

  return finder
}

test('a `parse` that reaches its own file fails', async () => {
  const at = tree({rc: '', 'a/': ''})

  for (const create of [createConfigFinder, createPluginFinder]) {
    for (const method of ['find', 'findSync']) {
      for (const from of [at(), at('a')]) {
        const finder = create({names: 'rc', parse: () => finder[method](from)})
        await assert.rejects(async () => finder[method](at('a')), cycleError)
      }
    }
  }
})

test('a longer cycle fails too, also when it is entered from both sides', async () => {
  const at = tree({'a/rc': 'a ../b/rc', 'b/rc': 'b ../c', c: 'c a/rc'})

  for (const create of [createConfigFinder, createPluginFinder]) {
    await assert.rejects(extending(create).find(at('a')), cycleError)
    const finder = extending(create)
    await Promise.all(
      ['a', 'b'].map((name) =>
        assert.rejects(finder.find(at(name)), cycleError)
      )
    )
  }
})

test('configs may share a base, and are reloaded with it', async () => {
  const at = tree({
    'a/rc': 'a ../b/rc',
    'b/rc': 'b ../c',
    'd/rc': 'd ../c',
    c: 'c'
  })
  const finder = extending()
  const values = () =>
    Promise.all(
      ['a', 'b', 'd'].map(
        async (name) => (await finder.find(at(name))).data.config
      )
    )

  assert.deepEqual(await values(), ['abc', 'bc', 'dc'])
  fs.writeFileSync(at('c'), 'C')
  finder.invalidate(at('c'))
  assert.deepEqual(await values(), ['abC', 'bC', 'dC'])
})

test('the position of an error in a base is not reported for the config that extends it', async () => {
  const at = tree({rc: '', base: ''})
  const finder = createConfigFinder({
    names: 'rc',
    parse: (file) =>
      file.basename === 'rc'
        ? finder.load(at('base'))
        : file.fail('no', {line: 2, column: 3})
  })
  await assert.rejects(finder.find(at()), {
    file: at('rc'),
    line: undefined,
    reason: /base` at 2:3: no$/
  })
})

test('a look-up that `parse` schedules for later is not a cycle', async () => {
  const at = tree({rc: '', slow: ''})
  let later
  let start
  const started = new Promise((resolve) => (start = resolve))
  const finder = createConfigFinder({
    names: 'rc',
    parse(file) {
      if (file.basename === 'slow') {
        // The later look-up runs while this call is unfinished.
        start()
        return later.then(() => 2)
      }

      later = started.then(() => finder.find(at()))
      return 1
    }
  })

  const found = await finder.find(at())
  await finder.load(at('slow'))
  assert.equal(await later, found)
})

test.run()
