// Configs at and past the limits of size and depth.

import assert from 'node:assert/strict'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {load} from '../../support/finder.js'
import {inProcess} from '../../support/process.js'
import {tree} from '../../support/tree.js'

const value = async (name, content) =>
  (await load(content, {}, name)).data.config
const nested = (depth, core = '') =>
  '['.repeat(depth) + core + ']'.repeat(depth)
const lines = (length, line) =>
  Array.from({length}, (_, index) => line(index)).join('\n')

function once(name, content) {
  return createConfigFinder({tool: 'a'}).loadSync(tree({[name]: content})(name))
    .data.config
}

test('a format parses up to its limits', () => {
  assert.equal(JSON.stringify(once('a.json', nested(500) + '//')), nested(500))
  assert.equal(
    JSON.stringify(once('a.yml', '#\n' + nested(500, 1))),
    nested(500, 1)
  )
  assert.equal(
    JSON.stringify(once('a.yml', '- '.repeat(500) + 1)),
    nested(500, 1)
  )
  assert.equal(once('a.json', nested(100_000)).length, 1)
  assert.deepEqual(once('a.json', '{}' + '\r'.repeat(200_000)), {})

  for (const content of [
    lines(50_000, (index) => `k${index}: ${index}`),
    `{${lines(50_000, (index) => `"k${index}": ${index},`)}}`
  ]) {
    assert.equal(Object.keys(once('.toolrc', content)).length, 50_000)
  }
})

test('past them comes a refusal', () => {
  const aliases = (length, body) =>
    'a0: &a0 [x]\n' +
    lines(length, (at) => `a${at + 1}: &a${at + 1} [${body(`*a${at}`)}]`)

  for (const [name, content, reason] of [
    ['a.json', nested(501) + '//', /at 1:501: it is nested more than 500/],
    ['a.json', '['.repeat(100_000), /nested more than 500/],
    ['a.yml', '#\n' + nested(501), /nested more than 500/],
    ['a.yml', '- '.repeat(100_000), /nested more than 500/],
    ['a.json', ' '.repeat(5e6) + '[1,]', /more than 4194304 characters/],
    ['a.yml', 'a: ' + 'b'.repeat(5e6), /more than 4194304 characters/],
    ['a.yml', 'a: &a\n  b: *a', /at 2:6: its aliases form a circle/],
    [
      'a.yml',
      aliases(40, (alias) => `${alias}, ${alias}`),
      /spelled out, it has more/
    ],
    ['a.yml', aliases(600, String), /spelled out, it is nested/]
  ]) {
    assert.throws(() => once(name, content), {reason})
  }
})

test('in a heap of 512 MB, a plugin finder gives long JSON or refuses it', () => {
  const list = (length, item) => `[${(item + ',').repeat(length - 1)}${item}]`
  const env = {...process.env, NODE_OPTIONS: '--max-old-space-size=512'}
  const tooMany = /more than 4194304 characters, and more than 1000000 values$/

  for (const [content, expected] of [
    [list(3e6, '[]'), tooMany],
    [list(16e6, '0'), tooMany],
    ['['.repeat(15e6) + ']'.repeat(15e6), tooMany],
    [list(1e6, '{   }'), tooMany],
    [list(1e6 - 1, '{   }'), /^999999$/],
    [list(1e5, '{"1000":0}'), /^100000$/],
    [list(3e5, JSON.stringify(',[{\\",,,,,,,,,\\')), /^300000$/]
  ]) {
    const outcome = inProcess(
      async (from) => {
        const {createPluginFinder} = await import('vfile-seek/plugin')
        const finder = createPluginFinder({tool: 't', transform() {}})
        return finder.find(from).then(
          ({data}) => String(data.config.length),
          ({reason}) => reason
        )
      },
      tree({'.trc.json': content})(),
      {env}
    )
    assert.match(outcome, expected)
  }
})

test('any number of lines and lists need not be indented', async () => {
  const words = Array.from({length: 20_000}, (_, index) => 'w' + index)
  const long = `words: [\n${words.join(',\n')}\n]\nafter: |\n  text\n`
  assert.deepEqual(await value('a.yml', long), {words, after: 'text\n'})

  const keys = words.slice(0, 3000)
  const many = keys.map((key) => `  ${key}:\n    - [\n  1\n  ]\n`).join('')
  assert.deepEqual(await value('a.yml', `top:\n${many}end: 2`), {
    top: Object.fromEntries(keys.map((key) => [key, [[1]]])),
    end: 2
  })
})

test('an error among lines that are not indented has its own reason', async () => {
  for (const [content, reason, line, column] of [
    ['a: [\nb,\n"c" d,\ne\n]', /missed comma/, 3, 5],
    ['a: [\nb\n] c\nd: 1', /bad indentation/, 3, 3]
  ]) {
    await assert.rejects(value('a.yml', content), {reason, line, column})
  }

  // The spaces to add would take gigabytes.
  const wide = `a:\n${' '.repeat(1e6)}b: [\n${'c,\n'.repeat(1e4)}]`
  await assert.rejects(value('a.yml', wide), /deficient indentation/)
})

test.run()
