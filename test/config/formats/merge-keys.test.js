import assert from 'node:assert/strict'
import {test} from 'uvu'
import {parse} from 'yaml'
import {load} from '../../support/finder.js'

test('`<<` merges mappings, as in the package yaml', async () => {
  for (const text of [
    'base: &base {a: 1, b: 2}\nown:\n  <<: *base\n  b: 3',
    'base: &base {a: 1, b: 2}\nown:\n  b: 3\n  <<: *base',
    'x: &x {a: 1}\ny: &y {a: 2, b: 2}\n<<: [*x, *y]',
    '{x: &x {a: 1}, y: &y {<<: *x}, z: {<<: *y}}',
    '"<<": {a: 1}\nb: <<',
    'x: &x {__proto__: {a: 1}}\ny: {<<: *x}'
  ]) {
    for (const name of ['.trc', '.trc.yml']) {
      const {config} = (await load(text, {}, name)).data
      const expected = parse(text, {merge: true})
      assert.deepEqual(config, JSON.parse(JSON.stringify(expected)), text)
    }
  }

  await assert.rejects(load('a: 1\n<<: text'), {
    line: 2,
    reason: /cannot merge/
  })
})

test('merges count towards the limit on size, and have no other', async () => {
  const keys = Array.from({length: 1000}, (_, index) => `k${index}: 1`)
  const merging = (count) =>
    `- &base {${keys.join(', ')}}\n` + '- <<: *base\n'.repeat(count)

  assert.equal((await load(merging(50))).data.config[50].k999, 1)
  await assert.rejects(load(merging(1000)), /spelled out, it has more than/)
})

test.run()
