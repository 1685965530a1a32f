import assert from 'node:assert/strict'
import fs from 'node:fs'
import {pathToFileURL} from 'node:url'
import {test as anywhere} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {systemError, watchDisk} from '../support/disk.js'
import {forEachFinder, options} from '../support/modules.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const test = testWith('`module.register`')
const from = (name) => `export {default} from './${name}'`
const required = (name) => `module.exports = require('./${name}')`
const viaCreateRequire = (name) =>
  `import {createRequire} from 'node:module'\nexport default createRequire(import.meta.url)('./${name}')`

/** The text of a file whose value is `value`. */
function exporting(name, value) {
  if (name.endsWith('.json')) return String(value)
  if (name.endsWith('.cjs')) return 'module.exports = ' + value
  return `export default ${value}${name.endsWith('ts') ? ' as number' : ''}`
}

const chains = [
  [{'t.config.mjs': from('a.mjs')}, 'a.mjs'],
  [{'t.config.mjs': from('a.js'), 'a.js': from('b.mjs')}, 'b.mjs'],
  [{'t.config.mjs': from('a.cjs'), 'a.cjs': required('b.cjs')}, 'b.cjs'],
  [{'t.config.mjs': from('a.json') + " with {type: 'json'}"}, 'a.json'],
  [{'t.config.mjs': viaCreateRequire('a.json')}, 'a.json'],
  [{'t.config.cjs': required('a')}, 'a.json'],
  [{'t.config.js': required('a'), 'a.js': required('b.json')}, 'b.json'],
  [{'t.config.cjs': required('a.mjs'), 'a.mjs': from('b.mjs')}, 'b.mjs'],
  ...(process.features.typescript
    ? [[{'t.config.mts': from('a.mts')}, 'a.mts']]
    : [])
]

test('an import is listed, and followed through edits, breaks and repairs', async () => {
  for (const [importers, leaf] of chains) {
    const entries = {...importers, [leaf]: exporting(leaf, 1)}
    const [config] = Object.keys(entries)

    await forEachFinder(entries, async ({at, finder, value, write}) => {
      const explain = () => finder.explain(at())
      assert.equal(await value(), 1)
      assert.deepEqual(at.names((await explain()).files), Object.keys(entries))

      write(leaf, exporting(leaf, 2))
      assert.equal(await value(), 2)

      // The import is still followed after a run in which it came from a cache.
      write(config, entries[config] + '\n')
      assert.equal(await value(), 2)

      write(leaf, exporting(leaf, '{,'))
      await assert.rejects(value(), ({reason}) => reason.includes(at(leaf)))
      assert.deepEqual(at.names((await explain()).files), Object.keys(entries))

      write(leaf, undefined)
      await assert.rejects(value(), /Cannot find/)
      assert.ok((await explain()).missing.includes(at(leaf)))

      write(leaf, exporting(leaf, 3))
      assert.equal(await value(), 3)
    })
  }
})

test('only a changed file and its importers run again', async () => {
  const counting = (name) => `globalThis.ran.push('${name}')\n`
  const entries = {
    't.config.mjs': `${counting('config')}import './same.mjs'; import './same.cjs'\n${from('between.mjs')}`,
    'same.mjs': counting('same.mjs'),
    'same.cjs': counting('same.cjs'),
    'between.mjs': counting('between') + from('leaf.mjs'),
    'leaf.mjs': counting('leaf') + 'export default 1'
  }

  await forEachFinder(entries, async ({value, write}) => {
    globalThis.ran = []
    await value()
    assert.equal(globalThis.ran.splice(0).length, 5)

    write('leaf.mjs', entries['leaf.mjs'])
    await value()
    assert.deepEqual(globalThis.ran, [])

    write('leaf.mjs', counting('leaf') + 'export default 2')
    assert.equal(await value(), 2)
    assert.deepEqual(globalThis.ran.splice(0), ['leaf', 'between', 'config'])

    write('leaf.mjs', 'throw new Error("no"); export default 3')
    await assert.rejects(value())
    write('leaf.mjs', 'export default 4')
    assert.equal(await value(), 4)
    assert.deepEqual(globalThis.ran, ['between', 'config'])
  })

  delete globalThis.ran
})

test('the imports of a file that the host has are followed', async () => {
  for (const [name, text, leaf] of [
    ['a.mjs', "import b from './b.mjs'\nexport default new Set([b])", 'b.mjs'],
    ['a.cjs', "module.exports = new Set([require('./b.cjs')])", 'b.cjs']
  ]) {
    const entries = {
      't.config.mjs': from(name),
      [name]: text,
      [leaf]: exporting(leaf, 1)
    }

    await forEachFinder(entries, async ({at, value, write}) => {
      await import(pathToFileURL(at(name)))
      assert.deepEqual(await value(), new Set([1]))
      write(leaf, exporting(leaf, 2))
      assert.deepEqual(await value(), new Set([2]))
    })
  }
})

test('a changed ES module has the same shape for `require` as before', async () => {
  for (const text of [
    'export const a = 1',
    'export default 1; export const a = 1',
    'const a = {b: 1}; export {a as "module.exports"}'
  ]) {
    const entries = {
      't.config.cjs': "exports.fields = {...require('./a.js')}",
      'a.js': text
    }

    await forEachFinder(entries, async ({value, write}) => {
      const before = JSON.stringify(await value())
      write('a.js', text.replaceAll('1', '2'))
      assert.equal(JSON.stringify(await value()), before.replaceAll('1', '2'))
    })
  }
})

test('an optional import is loaded once it exists', async () => {
  const entries = {
    't.config.cjs': `try { ${required('local')} } catch { module.exports = 1 }`
  }

  await forEachFinder(entries, async ({value, write}) => {
    assert.equal(await value(), 1)
    write('local.json', '2')
    assert.equal(await value(), 2)
  })
})

test('an import that an exported promise makes is followed', async () => {
  const entries = {
    't.config.cjs': "module.exports = import('./a.mjs').then((a) => a.default)",
    'a.mjs': 'export default 1'
  }

  await forEachFinder(
    entries,
    async ({value, write}) => {
      assert.equal(await value(), 1)
      write('a.mjs', 'export default 2')
      assert.equal(await value(), 2)
    },
    ['find']
  )
})

test('an import that fails for a cause outside its text runs again', async () => {
  const at = tree({
    't.config.mjs': from('a.mjs'),
    'a.mjs': 'export default globalThis.later.value'
  })
  const finder = createPluginFinder(options)
  await assert.rejects(finder.find(at()))
  globalThis.later = {value: 1}
  assert.equal((await finder.find(at())).data.config, 1)
  delete globalThis.later
})

test('an import that is saved during the load is loaded again', async () => {
  const at = tree({
    't.config.cjs': `${required('a.json')}; globalThis.save?.()`,
    'a.json': '1'
  })
  const finder = createPluginFinder(options)

  globalThis.save = () => fs.writeFileSync(at('a.json'), '22')
  assert.equal(finder.findSync(at()).data.config, 1)
  delete globalThis.save
  assert.equal(finder.findSync(at()).data.config, 22)
})

testWith('links')(
  'a package is not followed, unless its real path is local',
  async () => {
    const at = tree({
      't.config.cjs': "module.exports = [require('a'), require('b')]",
      'node_modules/a/index.js': 'module.exports = 1',
      'node_modules/b': {link: '../packages/b'},
      'packages/b/index.js': 'module.exports = 2'
    })
    const {files} = await createConfigFinder(options).explain(at())
    assert.deepEqual(at.names(files), [
      't.config.cjs',
      'packages/b/index.js',
      'node_modules/b/index.js',
      'node_modules/b'
    ])
  }
)

test('`invalidate` reloads a config for its imports, and not for other files', async () => {
  const at = tree({'t.config.cjs': required('a/b.json'), 'a/b.json': '1'})
  const finder = createConfigFinder(options)
  const before = await finder.find(at())

  fs.writeFileSync(at('a/b.json'), '2')
  finder.invalidate(at('a/other.md'))
  assert.equal(await finder.find(at()), before)
  finder.invalidate(at('a'))
  assert.equal((await finder.find(at())).data.config, 2)
})

test('a plugin finder sees an edit when it has the config in its cache', async () => {
  const at = tree({'t.config.mjs': from('a.mjs'), 'a.mjs': 'export default 1'})
  const finder = createPluginFinder(options)
  const {now} = Date
  const later = now() + 60_000
  Date.now = () => later

  try {
    assert.equal((await finder.find(at())).data.config, 1)
    assert.equal((await finder.find(at())).data.config, 1)
    fs.writeFileSync(at('a.mjs'), 'export default 22')
    assert.equal((await finder.find(at())).data.config, 22)
  } finally {
    Date.now = now
  }
})

test('after a load, the imports of the host are left alone', async () => {
  const at = tree({
    't.config.mjs': from('a.mjs'),
    'a.mjs': 'export default (name) => import(name)',
    'b.mjs': ''
  })
  const finder = createPluginFinder(options)
  await (await finder.find(at())).data.config('./b.mjs')
  assert.ok(!(await finder.explain(at())).files.includes(at('b.mjs')))
})

test('an import that can no longer be read counts as changed', async () => {
  const at = tree({'t.config.cjs': required('a.json'), 'a.json': '1'})
  const find = () => createPluginFinder(options).findSync(at()).data.config
  assert.equal(find(), 1)
  fs.writeFileSync(at('a.json'), '2')

  // Node.js reads a module with an encoding, and this package without one.
  const isOurs = ({method, path}, encoding) =>
    method === 'readFile' &&
    path === at('a.json') &&
    typeof encoding !== 'string'

  await watchDisk(
    () => assert.equal(find(), 2),
    (call, encoding) => isOurs(call, encoding) && systemError('EACCES')
  )
  fs.writeFileSync(at('a.json'), '33')
  assert.equal(find(), 33)
})

test('look-ups that see a changed import at the same time run it once', async () => {
  const counting = (value) =>
    `globalThis.shared = (globalThis.shared ?? 0) + 1\nmodule.exports = ${value}`
  const at = tree({'t.config.cjs': required('a.cjs'), 'a.cjs': counting(1)})
  const create = () => createConfigFinder(options)
  await create().find(at())
  fs.writeFileSync(at('a.cjs'), counting(2))

  // The sync look-up runs while the async one is comparing the import.
  let sync
  await watchDisk(
    async () => assert.equal((await create().find(at())).data.config, 2),
    (call) => {
      if (call.sync || call.path !== at('a.cjs')) return
      sync ??= create().findSync(at())
    }
  )
  assert.deepEqual([sync.data.config, globalThis.shared], [2, 2])
})

test('a missing import is listed under each name that it could have', async () => {
  const at = tree({
    't.config.cjs': `for (const id of ['./a', './node_modules/b.js', 'c']) {
      try { require(id) } catch {}
    }`,
    'a/': ''
  })
  const finder = createPluginFinder({names: 't.config.cjs', execute: true})
  const {missing} = await finder.explain(at())
  assert.deepEqual(at.names(missing), [
    'a/package.json',
    'a.js',
    'a.json',
    'a/index.js',
    'a/index.json'
  ])
})

test('`require` of a changed file gives what Node.js would', async () => {
  for (const [name, toText] of [
    ['a.mjs', (n) => `const n = ${n}\nexport {n as 'module.exports'}`],
    ['a.js', (n) => `// import a from 'a'\nmodule.exports = ${n}`],
    ['a.cjs', (n) => `require('./a.cjs')\nmodule.exports = ${n}`],
    ...(process.features.typescript
      ? [['a.ts', (n) => `module.exports = ${n} as number // import`]]
      : [])
  ]) {
    const entries = {'t.config.cjs': required(name), [name]: toText(1)}

    await forEachFinder(entries, async ({value, write}) => {
      assert.equal(await value(), 1)
      write(name, toText(2))
      assert.equal(await value(), 2)
    })
  }
})

test('an import that is saved with the same text does not run again', async () => {
  const text = 'module.exports = Math.random()'
  const at = tree({'t.config.cjs': required('a.cjs'), 'a.cjs': text})
  const find = () => createPluginFinder(options).findSync(at()).data.config
  const first = find()
  const {now} = Date

  for (const aheadMs of [0, 60_000]) {
    Date.now = () => now() + aheadMs
    fs.writeFileSync(at('a.cjs'), text)

    try {
      assert.deepEqual([find(), find()], [first, first])
    } finally {
      Date.now = now
    }
  }
})

anywhere('a syntax error in a package is located in that package', async () => {
  const at = tree({
    't.config.mjs': "import 'p'",
    'node_modules/p/package.json': '{"main": "a.mjs"}',
    'node_modules/p/a.mjs': 'export default 1 1'
  })
  await assert.rejects(createConfigFinder(options).find(at()), {
    reason: /in its import `.*a\.mjs` at 1:18/
  })
})

anywhere.run()
