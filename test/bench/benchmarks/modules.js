// Configs that are modules.

import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import v8 from 'node:v8'
import vm from 'node:vm'
import {VFile} from 'vfile'
import {createPluginFinder} from 'vfile-seek/plugin'
import {tree} from '../../support/tree.js'

const part = (value) => `export default ${value}`

function withImports(count) {
  const indexes = Array.from({length: count}, (_, index) => index)
  const imports = indexes.map(
    (n) => `import part${n} from './parts/${n}.mjs'\n`
  )
  const at = tree({
    '.toolrc.mjs': imports.join('') + part(count ? 'part0' : 0),
    ...Object.fromEntries(indexes.map((n) => [`parts/${n}.mjs`, part(n)])),
    'docs/page.md': ''
  })
  const finder = createPluginFinder({tool: 'tool', execute: true})
  const file = new VFile({path: at('docs/page.md')})
  return {at, find: async () => (await finder.find(file)).data.config}
}

export async function moduleImports() {
  const [none, ten, edited] = [0, 10, 10].map(withImports)
  // A plugin finder does not trust timestamps that are under 3 seconds old.
  await sleep(3100)

  return {
    title: 'one look-up of a plugin finder, for a module that has not changed',
    rounds: 21,
    calls: 100,
    contenders: {'no imports': none.find, '10 imports': ten.find},
    targets: [['10 imports', 'no imports']],
    after: () => memoryAfterEdits(edited)
  }
}

async function memoryAfterEdits({at, find}) {
  v8.setFlagsFromString('--expose-gc')
  const collect = vm.runInNewContext('gc')

  function heap() {
    collect()
    return process.memoryUsage().heapUsed / 1024 / 1024
  }

  await find()
  const before = heap()

  for (let edit = 1; edit <= 1000; edit++) {
    fs.writeFileSync(at('parts/0.mjs'), part(edit))
    if ((await find()) !== edit) throw new Error('An edit was missed')
  }

  return `${(heap() - before).toFixed(1)} MiB kept after 1,000 edits of an import`
}
