// Random graphs of a config and its imports. After each edit, each way to load the
// config is compared with a plain `import` in a new process.

import assert from 'node:assert/strict'
import fc from 'fast-check'
import {test} from 'uvu'
import {checkShare} from '../support/arbitraries.js'
import {hasAnyCycle, write} from '../support/module-graph.js'
import {inProcess, skipCoverageOfPrograms} from '../support/process.js'
import {has} from '../support/system.js'
import {tree} from '../support/tree.js'

skipCoverageOfPrograms()

const size = 5
const stepCount = 5
const scripts = ['esm.mjs', 'cjs.cjs', 'cjs.js']
// Node.js detects the syntax of a module since the versions that can `require` one.
if (process.features.require_module) scripts.push('esm.js')
if (process.features.typescript) {
  scripts.push('esm.mts', 'esm.ts', 'cjs.cts', 'cjs.ts')
}

const exactly = (length, item) =>
  fc.array(item, {minLength: length, maxLength: length})
const rarely = (usual, other) =>
  fc.oneof({arbitrary: usual, weight: 5}, {arbitrary: other, weight: 1})

const content = (...states) =>
  fc.record({
    imports: fc.shuffledSubarray([1, 2, 3, 4], {maxLength: 3}),
    closesCycle: rarely(fc.constant(false), fc.constant(true)),
    isComputed: rarely(fc.constant(false), fc.constant(true)),
    state: rarely(fc.constant('ok'), fc.constantFrom(...states)),
    isLink: rarely(fc.constant(false), fc.constant(has.links))
  })

const step = fc.record({
  index: fc.nat(size - 1),
  content: fc.oneof(
    content('awaits'),
    content('syntax', 'throws', 'gone'),
    content('throws')
  ),
  // Restore what the step before has replaced, in place of this edit.
  isUndo: rarely(fc.constant(false), fc.constant(true)),
  order: fc.shuffledSubarray(
    ['find', 'findSync', 'pluginFind', 'pluginFindSync', 'defaultPlugin'],
    {minLength: 3}
  )
})

const graph = fc.record({
  first: fc.constantFrom(...scripts),
  others: exactly(size - 1, fc.constantFrom(...scripts, 'json.json')),
  contents: exactly(size, content('awaits', 'throws', 'gone')),
  // The files that the host imports before the first look-up.
  ofHost: fc.subarray([0, 1, 2, 3, 4], {maxLength: 2}),
  isOld: fc.boolean(),
  steps: exactly(stepCount, step)
})

/** Keep the imports of later files. With `closesCycle`, keep the others too, and import the config. */
function withCycles({closesCycle, imports, ...rest}, index) {
  const kept = imports.filter((each) => closesCycle || each > index)
  return {...rest, imports: closesCycle && index > 0 ? [...kept, 0] : kept}
}

test('after each change, the answer is that of a new process', async () => {
  let values = 0

  await checkShare(
    0.2,
    graph,
    async ({contents, first, isOld, ofHost, others, steps}) => {
      const input = {
        contents: contents.map(withCycles),
        isOld,
        ofHost,
        names: [first, ...others].map((kind, index) => `${index}-${kind}`),
        root: tree()(),
        steps: steps.map((each) => ({
          ...each,
          content: withCycles(each.content, each.index)
        })),
        url: new URL('../support/module-graph.js', import.meta.url).href
      }

      // A cycle through an `await import()` never finishes.
      if (hasAnyCycle(input)) {
        for (const each of [
          ...input.contents,
          ...input.steps.map((one) => one.content)
        ]) {
          each.isComputed = false
        }
      }

      if (isOld) {
        for (const [index, each] of input.contents.entries()) {
          write(input, index, each)
        }
      }
      values += inProcess(
        async (given) => (await import(given.url)).play(given),
        input,
        {timeout: 30_000}
      )
    }
  )

  assert.ok(values > 0)
})

test.run()
