// Where no hook sees an import, only the text of a module shows it.

import assert from 'node:assert/strict'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {options} from '../support/modules.js'
import {tree} from '../support/tree.js'

/** Whether `a.cjs` counts as an import of a config that fails before it can load anything. */
async function isFound(name, text) {
  const at = tree({[name]: text + '\n)', 'a.cjs': ''})
  const finder = createConfigFinder({...options, names: name})
  return (await finder.explain(at())).files.includes(at('a.cjs'))
}

test('an import is found, however it is written', async () => {
  for (const text of [
    "import './a.cjs'",
    'if(x){}import{é as b}from"./a.cjs"',
    "import b /* c */ from // d\n'./a.cjs'",
    "export * as b from './a.cjs'",
    "import type from './a.cjs'",
    "const b = /['`]/; import './a.cjs'",
    "import './\\x61.cjs'",
    'await import(`./a.cjs`, {})',
    "`${await import('./a.cjs')}`",
    "export default {...require('./a.cjs')}",
    "module.require('./a.cjs')",
    "createRequire(import.meta.url)('./a.cjs')"
  ]) {
    assert.ok(await isFound('t.mjs', text), text)
  }
})

test('a comment, a string, a type or a method is not an import', async () => {
  for (const text of [
    "// import './a.cjs'",
    "/** @type {import('./a.cjs')} */",
    "const b = `\nimport './a.cjs'`",
    "import './\\xa.cjs'",
    "import(`${'./a.cjs'}x`)",
    "other.require('./a.cjs')",
    "import type {B} from './a.cjs'",
    "let b: import('./a.cjs').B, c: typeof import('./a.cjs')"
  ]) {
    assert.ok(!(await isFound('t.mts', text)), text)
  }
})

test.run()
