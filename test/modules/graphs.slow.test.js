// Random graphs of a config and its imports. After each edit, each way to load the
// config is compared with a plain `import` in a new process.

import assert from 'node:assert/strict'
import fc from 'fast-check'
import {test} from 'uvu'
import {checkShare} from '../support/arbitraries.js'
import {write} from '../support/module-graph.js'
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

// On Node.js 20, CommonJS that throws under an ES module ends the process, as the manual says.
const imported = process.features.require_module
  ? scripts
  : ['cjs.cjs', 'cjs.js']

const exactly = (length, item) =>
  fc.array(item, {minLength: length, maxLength: length})
const rarely = (usual, other) =>
  fc.oneof({arbitrary: usual, weight: 5}, {arbitrary: other, weight: 1})

const content = (...states) =>
  fc.record({
    imports: fc.shuffledSubarray([1, 2, 3, 4], {maxLength: 3}),
    closesCycle: rarely(fc.constant(false), fc.constant(true)),
    state: rarely(fc.constant('ok'), fc.constantFrom(...states)),
    isLink: rarely(fc.constant(false), fc.constant(has.links))
  })

const step = fc.record({
  // Without hooks, only the config itself is reloaded.
  index: fc.nat(has['module hooks'] ? size - 1 : 0),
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
  others: exactly(size - 1, fc.constantFrom(...imported, 'json.json')),
  contents: exactly(
    size,
    content('awaits', ...(has['module hooks'] ? ['throws', 'gone'] : []))
  ),
  isOld: fc.boolean(),
  steps: exactly(stepCount, step)
})

/** Keep the imports of later files. With `closesCycle`, keep the others too, and import the config. */
function withCycles({closesCycle, imports, ...rest}, index) {
  // Without hooks, an import runs once: it keeps its first error, and the first config.
  const hasCycle = closesCycle && has['module hooks']
  const kept = imports.filter((each) => hasCycle || each > index)
  return {...rest, imports: hasCycle && index > 0 ? [...kept, 0] : kept}
}

test('after each change, the answer is that of a new process', async () => {
  let values = 0

  await checkShare(
    0.2,
    graph,
    async ({contents, first, isOld, others, steps}) => {
      const input = {
        contents: contents.map(withCycles),
        isOld,
        names: [first, ...others].map((kind, index) => `${index}-${kind}`),
        root: tree()(),
        steps: steps.map((each) => ({
          ...each,
          content: withCycles(each.content, each.index)
        })),
        url: new URL('../support/module-graph.js', import.meta.url).href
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
