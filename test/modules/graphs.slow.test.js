// Random graphs of a config and its imports, compared with a new process after each change.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {setImmediate as nextTurn} from 'node:timers/promises'
import fc from 'fast-check'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {checkShare} from '../support/arbitraries.js'
import {options} from '../support/modules.js'
import {inProcess, skipCoverageOfPrograms} from '../support/process.js'
import {has} from '../support/system.js'
import {tree} from '../support/tree.js'

skipCoverageOfPrograms()

const size = 5
const kinds = ['esm.mjs', 'esm.js', 'cjs.cjs', 'cjs.js', 'json.json']
if (process.features.typescript) kinds.push('esm.mts', 'cjs.cts')

/** A file imports only later ones, so a graph has no cycle. */
const content = fc.record({
  imports: fc.subarray([1, 2, 3, 4]),
  state: fc.constantFrom(...Array(6).fill('ok'), 'syntax', 'throws', 'gone')
})

const step = fc.record({
  // Without hooks, only the config itself is reloaded.
  index: fc.nat(has['module hooks'] ? size - 1 : 0),
  content,
  method: fc.constantFrom('load', 'loadSync')
})

const graph = fc.record({
  first: fc.constantFrom(...kinds.filter((kind) => kind !== 'json.json')),
  others: fc.array(fc.constantFrom(...kinds), {minLength: 4, maxLength: 4}),
  edges: fc.array(fc.subarray([1, 2, 3, 4]), {minLength: 5, maxLength: 5}),
  steps: fc.array(step, {minLength: 5, maxLength: 5})
})

function toText(names, index, {imports, state}, value) {
  const name = names[index]
  if (state === 'syntax') return '{,'
  if (name.endsWith('json')) return `{"f${index}": ${value}}`

  const isEsm = name.includes('esm')
  const used = imports.filter((each) => each > index)
  const attributes = (each) =>
    names[each].endsWith('json') ? " with {type: 'json'}" : ''
  const toImport = (each) =>
    `import i${each} from './${names[each]}'${attributes(each)}\n`
  const toSpread = (each) =>
    isEsm
      ? `...i${each}`
      : `...require('./${names[each]}')${names[each].includes('esm') ? '.default' : ''}`

  return [
    ...(isEsm ? used.map(toImport) : []),
    state === 'throws' ? 'throw new Error("no")\n' : '',
    isEsm ? 'export default ' : 'module.exports = ',
    `{${[...used.map(toSpread), `f${index}: ${value}`]}}`
  ].join('')
}

function inNewProcess(path) {
  return inProcess(async (file) => {
    const {createRequire} = await import('node:module')

    try {
      const exports = createRequire(file)(file)
      return exports.default ?? exports
    } catch {
      return 'error'
    }
  }, path)
}

test('after each change, the answer is that of a new process', () =>
  checkShare(0.2, graph, async ({edges, first, others, steps}) => {
    const names = [first, ...others].map((kind, index) => `${index}-${kind}`)
    const at = tree()
    const shared = createConfigFinder(options)
    const finders = [shared, createPluginFinder(options)]
    let value = 0

    for (const [index, imports] of edges.entries()) {
      write(index, {imports, state: 'ok'})
    }

    for (const [count, {content, index, method}] of steps.entries()) {
      if (count > 0) write(index, content)
      const expected = inNewProcess(at(names[0]))

      for (const finder of count % 2 ? finders : finders.toReversed()) {
        const actual = await (async () => finder[method](at(names[0])))().then(
          (file) => JSON.parse(JSON.stringify(file.data.config)),
          (error) => (error.source === 'vfile-seek' ? 'error' : error)
        )
        assert.deepEqual(actual, expected)
      }

      await nextTurn()
    }

    function write(index, content) {
      const path = at(names[index])
      if (content.state === 'gone') fs.rmSync(path, {force: true})
      else fs.writeFileSync(path, toText(names, index, content, value++))
      shared.invalidate(path)
    }
  }))

test.run()
