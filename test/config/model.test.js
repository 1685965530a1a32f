// On random trees, with one random change after another: whatever changes a result
// was published, and `invalidate` of it makes a caching finder agree with a new one.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {addDependency, createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {check} from '../support/arbitraries.js'
import {published} from '../support/channel.js'
import {apply, build} from '../support/config-trees.js'
import {has} from '../support/system.js'

const directory = fc.constantFrom('', 'a/', 'a/b/')
const inSome = (...names) =>
  fc.tuple(directory, fc.constantFrom(...names)).map((parts) => parts.join(''))
const nearby = (...names) =>
  fc
    .tuple(fc.constantFrom('./', '../'), fc.constantFrom(...names))
    .map((parts) => parts.join(''))

const fields = fc.record(
  {
    value: fc.nat(999),
    load: nearby('base', '.trc'),
    find: fc.constant('..'),
    include: nearby('text'),
    fails: fc.constantFrom(undefined, undefined, undefined, 'EJSONPARSE')
  },
  {requiredKeys: ['value']}
)
const data = fc.oneof(
  {arbitrary: fields.map(JSON.stringify), weight: 8},
  {arbitrary: fc.constant('{'), weight: 1}
)

const requiring = (name) =>
  fc
    .tuple(fc.nat(999), nearby(name))
    .map(([n, id]) => `module.exports = {value: [${n}, require('${id}')]}`)

const writes = [
  fc.record({path: inSome('.trc', '.config/trc', 'base'), text: data}),
  fc.record({
    path: inSome('base', 'text'),
    text: fc.nat(999).map((n) => `{"value": ${n}}`)
  }),
  fc.record({path: inSome('t.config.cjs'), text: requiring('part')}),
  fc.record({
    path: inSome('part.json'),
    text: fc.nat(999).map((n) => `[${n}]`)
  }),
  fc.record({
    path: inSome('part.js', 'part/index.js'),
    text: fc.nat(999).map((n) => `exports.n = ${n}`)
  })
]

const write = fc.oneof(...writes)
const link = fc.oneof(
  fc.record({
    path: inSome('.trc', 'base', 'text'),
    link: nearby('base', 'text')
  }),
  fc.record({
    path: inSome('part.json'),
    link: fc.constantFrom('../part.json', 'a/part.json')
  }),
  fc.record({
    path: fc.constantFrom('a/b', 'a/.config'),
    link: fc.constantFrom('.', '..', '../.config')
  })
)
const remove = fc.record({
  path: inSome(
    '.trc',
    '.config',
    't.config.cjs',
    'base',
    'text',
    'part',
    'part.js',
    'part.json'
  )
})
const add = has.links ? fc.oneof(write, write, write, link) : write

function create(createFinder, stopAt) {
  const finder = createFinder({
    tool: 't',
    execute: true,
    stopAt,
    transform(file) {
      const {fails, find, include, load, value} = file.data.config
      const beside = (name) => path.join(file.dirname, name)
      if (fails) throw Object.assign(new Error('no'), {code: fails})
      if (include) addDependency(file, beside(include))

      return [
        value,
        include &&
          fs.existsSync(beside(include)) &&
          fs.readFileSync(beside(include), 'utf8'),
        load && finder.loadSync(beside(load)).data.config,
        find &&
          beside(find).startsWith(stopAt) &&
          finder.findSync(beside(find))?.data.config
      ]
    }
  })

  return finder
}

async function resultOf(finder, method, page) {
  try {
    const configs = [await finder[method](new VFile({path: page}))].flat()
    return JSON.stringify(
      configs.map((each) => [each?.path, each?.data.config])
    )
  } catch (error) {
    if (error.source !== 'vfile-seek') throw error
    // The text for a cycle depends on where it was entered.
    return 'broken ' + error.file
  }
}

test('a change that matters was published, and `invalidate` of it is enough', async () => {
  const changes = {all: 0, broken: 0}

  await check(
    fc.array(add, {minLength: 10, maxLength: 20}),
    fc.array(fc.oneof(add, add, remove), {minLength: 10}),
    fc.constantFrom('find', 'findSync', 'findAll', 'findAllSync'),
    async (setup, steps, method) => {
      const at = build(setup)
      const page = at('a/b/page.md')
      const cached = create(createConfigFinder, at())
      let result
      const lookUp = async () =>
        (
          await published(async () => {
            result = await resultOf(
              create(createPluginFinder, at()),
              method,
              page
            )
          })
        ).find((message) => message.path === page)

      let {files, missing} = await lookUp()
      assert.equal(await resultOf(cached, method, page), result)

      for (const step of steps) {
        const changed = apply(at, step)
        if (!changed) continue
        const before = result
        const listed = [...files, ...missing]
        ;({files, missing} = await lookUp())

        if (result !== before) {
          changes.all++
          if (before.startsWith('broken')) changes.broken++
          const isAffected = (each) =>
            (each + path.sep).startsWith(changed + path.sep)
          assert.ok(listed.some(isAffected), `${changed} is not in ${listed}`)
        }

        cached.invalidate(changed)
        assert.equal(await resultOf(cached, method, page), result)
      }
    }
  )

  assert.ok(changes.all > changes.broken && changes.broken > 0)
})

test.run()
