// Which edits of `imports` ask for a restart. A new process shows where an import leads.

import assert from 'node:assert/strict'
import fc from 'fast-check'
import {test} from 'uvu'
import {checkShare} from '../support/arbitraries.js'
import {asProgram, output, skipCoverageOfPrograms} from '../support/process.js'
import {tree} from '../support/tree.js'

skipCoverageOfPrograms()

const file = fc.constantFrom('./a.cjs', './b.cjs', './*.cjs', '../a.cjs', 'b')
const condition = fc.constantFrom(
  'default',
  'import',
  'require',
  'node',
  'module-sync',
  'node-addons',
  'own',
  'types'
)
const {target} = fc.letrec((tie) => ({
  target: fc.oneof(
    {maxDepth: 2},
    {arbitrary: file, weight: 4},
    {arbitrary: fc.constant(null), weight: 1},
    {arbitrary: fc.array(tie('target'), {maxLength: 2}), weight: 1},
    {
      arbitrary: fc.dictionary(condition, tie('target'), {maxKeys: 3}),
      weight: 3
    }
  )
}))
const key = fc.constantFrom('#x/a', '#x/*', '#x/*a', '#*', '#*/a', '#y/*')

/** Load the config, edit the manifest if there is an edit, and load it again. */
async function loadTwice({edited, manifest, path}) {
  const {writeFileSync} = await import('node:fs')
  const {createPluginFinder} = await import('vfile-seek/plugin')
  const {load} = createPluginFinder({names: [], execute: true})
  const value = () =>
    load(path).then(
      (each) => each.data.config,
      (error) => error.reason
    )
  const first = await value()
  if (edited) writeFileSync(manifest, edited)
  return [first, await value()]
}

test('a restart is asked for if, and only if, it gives another result', () =>
  checkShare(
    0.3,
    fc.constantFrom(
      ['t.mjs', "export {default} from '#x/a'"],
      ['t.cjs', "module.exports = require('#x/a')"]
    ),
    fc.constantFrom([], ['-C', 'own'], ['--conditions=own'], ['--no-addons']),
    fc.tuple(key, target),
    async ([name, text], flags, [addedKey, added]) => {
      const imports = {'#x/*': './*.cjs'}
      const at = tree({
        [name]: text,
        'a.cjs': 'module.exports = 1',
        'b.cjs': 'module.exports = 2',
        'node_modules/b/index.js': 'module.exports = 3',
        'package.json': JSON.stringify({imports})
      })
      const edited = JSON.stringify({
        imports: {...imports, [addedKey]: added}
      })
      const inProcess = (input) =>
        JSON.parse(
          output(process.execPath, [
            ...flags,
            ...asProgram(loadTwice, {...input, path: at(name)})
          ])
        )

      const [before, after] = inProcess({
        edited,
        manifest: at('package.json')
      })
      const [afterRestart] = inProcess({})
      assert.equal(before, 1)
      if (afterRestart === 1) assert.equal(after, 1)
      else assert.match(String(after), /restart the process$/)
    }
  ))

test.run()
