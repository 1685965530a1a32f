// What decides which file an import gets: symlinks, other names, and `package.json`.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {createRequire} from 'node:module'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {test as anywhere} from 'uvu'
import {createPluginFinder} from 'vfile-seek/plugin'
import {forEachFinder, options} from '../support/modules.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const test = testWith('`module.register`', 'links')
const importers = (specifier) => [
  {'t.config.mjs': `export {default} from '${specifier}'`},
  {'t.config.cjs': `module.exports = require('${specifier}')`}
]
const workspace = (manifest, more) => ({
  'node_modules/p': {link: '../p'},
  'p/package.json': JSON.stringify(manifest),
  ...more
})
const lists = async (at, finder) => {
  const {files, missing} = await finder.explain(at())
  return {files: at.names(files), missing: at.names(missing)}
}

test('a symlink that is imported is listed, and followed when it changes', async () => {
  for (const config of importers('./base.cjs')) {
    const entries = {
      ...config,
      'base.cjs': {link: '1.cjs'},
      '1.cjs': 'module.exports = 1',
      '2.cjs': 'module.exports = 2'
    }

    await forEachFinder(entries, async ({at, finder, value, write}) => {
      assert.equal(await value(), 1)
      assert.ok((await lists(at, finder)).files.includes('base.cjs'))

      write('base.cjs', undefined)
      fs.symlinkSync('2.cjs', at('base.cjs'))
      assert.equal(await value(), 2)

      write('base.cjs', undefined)
      fs.symlinkSync('gone.cjs', at('base.cjs'))
      await assert.rejects(value(), /Cannot find/)
      assert.ok((await lists(at, finder)).missing.includes('gone.cjs'))

      write('base.cjs', undefined)
      write('base.cjs', 'module.exports = 3')
      assert.equal(await value(), 3)
    })
  }
})

test('a name that comes first for `require` takes over when it appears', async () => {
  const entries = {
    't.config.cjs': "module.exports = require('./a')",
    'a/index.json': '1'
  }

  await forEachFinder(entries, async ({value, write}) => {
    for (const [index, name] of [
      'a/index.json',
      'a/index.js',
      'a.json',
      'a.js'
    ].entries()) {
      write(
        name,
        name.endsWith('js') ? 'module.exports = ' + index : String(index)
      )
      assert.equal(await value(), index)
    }
  })
})

test('a path that an import of an import misses counts too', async () => {
  const entries = {
    't.config.cjs': "module.exports = require('./a.cjs')",
    'a.cjs':
      "try { module.exports = require('./b.json') } catch { module.exports = 1 }"
  }

  await forEachFinder(entries, async ({value, write}) => {
    assert.equal(await value(), 1)
    write('b.json', '2')
    assert.equal(await value(), 2)
  })
})

test('a workspace package that is not built yet is followed', async () => {
  for (const [specifier, manifest] of [
    ['p', {exports: './dist/index.js'}],
    ['p/index', {exports: {'./*': './dist/*.js'}}],
    ['p', {main: 'dist/index.js'}],
    ['p', {main: 'dist'}],
    ['p/dist/index.js', {}]
  ]) {
    for (const config of importers(specifier)) {
      await forEachFinder(
        {...config, ...workspace(manifest)},
        async ({at, finder, value, write}) => {
          await assert.rejects(value(), /Cannot find/)
          assert.ok(
            (await lists(at, finder)).missing.includes('p/dist/index.js')
          )
          fs.mkdirSync(at('p/dist'))
          write('p/dist/index.js', 'module.exports = 1')
          assert.equal(await value(), 1)
        }
      )
    }
  }
})

test('a `package.json` that decides is listed, and a change to that field asks for a restart', async () => {
  const files = {'a.cjs': 'module.exports = 1', 'b.cjs': 'module.exports = 2'}

  for (const [specifier, toManifest] of [
    ['self', (name) => ({name: 'self', exports: name})],
    ['#a', (name) => ({imports: {'#a': name}})]
  ]) {
    for (const config of importers(specifier)) {
      const entries = {
        ...config,
        ...files,
        'package.json': JSON.stringify(toManifest('./a.cjs'))
      }

      await forEachFinder(entries, async ({at, finder, value, write}) => {
        assert.equal(await value(), 1)
        assert.ok((await lists(at, finder)).files.includes('package.json'))
        write(
          'package.json',
          JSON.stringify({...toManifest('./a.cjs'), version: '2.0.0'})
        )
        assert.equal(await value(), 1)
        write('package.json', JSON.stringify(toManifest('./b.cjs')))
        await assert.rejects(
          value(),
          /package\.json`: its `(ex|im)ports` has changed, .* restart/
        )
      })
    }
  }
})

test('an edit of `package.json` that leads an import to the same file needs no restart', async () => {
  const pattern = {'#src/*': './src/*.cjs'}
  const [a, b] = ['./src/a.cjs', './src/b.cjs']

  for (const [specifier, before, after] of [
    ['#src/a', {imports: pattern}, {imports: {...pattern, '#other': b}}],
    [
      '#src/a',
      {imports: pattern},
      {imports: {'#*': b, '#*/*': b, ...pattern, '#src/*.js': b}}
    ],
    ['#src/a', {imports: pattern}, {imports: {'#src/a': a}}],
    [
      '#a',
      {imports: {'#a': a}},
      {imports: {'#a': {types: b, node: [{browser: b}, a]}}}
    ],
    ['p', {exports: {default: a}}, {exports: {'.': a, './b': b}}],
    ['p', {main: 'src/a.cjs'}, {main: a}],
    ['p', {main: a}, {exports: a}],
    ['p', {exports: a}, {main: a}]
  ]) {
    await editManifest(specifier, before, after, async (value) =>
      assert.equal(await value(), 1)
    )
  }
})

test('one that leads it elsewhere asks for a restart', async () => {
  const pattern = {'#src/*': './src/*.cjs'}
  const [a, b] = ['./src/a.cjs', './src/b.cjs']

  for (const [specifier, before, after] of [
    ['#src/a', {imports: pattern}, {imports: {...pattern, '#src/a': b}}],
    [
      '#src/a',
      {imports: {'#*': './*.cjs'}},
      {imports: {'#*': './*.cjs', '#src/*': b}}
    ],
    ['#src/a', {imports: pattern}, {imports: {'#src/*': [null]}}],
    ['#src/a', {imports: pattern}, {imports: {'#lib/*': a}}],
    ['#a', {imports: {'#a': a}}, {imports: {'#a': {node: b, default: a}}}],
    ['#a', {imports: {'#a': a}}, {imports: {'#a': {browser: a}}}],
    ['#a', {imports: {'#a': a}}, {imports: {'#a': 'other'}}],
    ['p', {exports: ['bad:a', a]}, {exports: ['bad:a', b]}],
    [
      '#src/a.cjs',
      {imports: {'#src/*': './src/*'}},
      {imports: {'#src/*': './src/*', '#src/*.cjs': b}}
    ],
    ['p', {main: a}, {main: b}],
    ['p', {main: a}, {main: a, exports: b}]
  ]) {
    await editManifest(specifier, before, after, (value) =>
      assert.rejects(value(), /restart the process$/)
    )
  }
})

/** Load a config that imports `src/a.cjs` by a manifest, edit that, and call `check`. */
async function editManifest(specifier, before, after, check) {
  const base = specifier === 'p' ? 'p/' : ''

  for (const config of importers(specifier)) {
    const entries = {
      ...config,
      ...workspace({}),
      [base + 'package.json']: JSON.stringify(before),
      [base + 'src/a.cjs']: 'module.exports = 1',
      [base + 'src/b.cjs']: 'module.exports = 2'
    }

    await forEachFinder(entries, async ({value, write}) => {
      assert.equal(await value(), 1)
      write(base + 'package.json', JSON.stringify(after))
      await check(value)

      // Also when the config runs again for a reason of its own.
      const [[name, text]] = Object.entries(config)
      write(name, text + '\n')
      await check(value)
    })
  }
}

test('a config that takes the place of a symlink is run, and not the old target', async () => {
  const entries = {
    't.config.js': {link: 'old.js'},
    'old.js': "require('./a.js')\nmodule.exports = 1",
    'a.js': "require('./t.config.js')"
  }

  for (const method of ['find', 'findSync']) {
    await forEachFinder(
      entries,
      async ({at, finder, write}) => {
        assert.equal(finder.findSync(at()).data.config, 1)
        write('t.config.js', undefined)
        write('t.config.js', 'module.exports = 2')
        assert.equal((await finder[method](at())).data.config, 2)
      },
      [method]
    )
  }
})

test('a symlink that a module of the host has required is followed', async () => {
  const entries = {
    ...importers('./a.cjs')[1],
    'a.cjs': "module.exports = require('./b.json')",
    'b.json': {link: '1.json'},
    '1.json': '1'
  }

  await forEachFinder(entries, async ({at, value, write}) => {
    createRequire(at())(at('a.cjs'))
    assert.equal(await value(), 1)
    write('b.json', undefined)
    write('b.json', '2')
    assert.equal(await value(), 2)
  })
})

testWith('`require` of ES modules')(
  'an import that a failed load has left unlinked can be required',
  async () => {
    const entries = {
      't.config.cjs': "require('./a.mjs')",
      'a.mjs': "import './b.mjs'\nimport './gone.mjs'",
      'b.mjs': 'export default 1'
    }

    await forEachFinder(entries, async ({value, write}) => {
      await assert.rejects(value(), /Cannot find/)
      write('t.config.cjs', "module.exports = require('./b.mjs').default")
      assert.equal(await value(), 1)
    })
  }
)

test('a new `type` that Node.js cannot see asks for a restart', async () => {
  const entries = {
    ...importers('p')[0],
    ...workspace({type: 'commonjs'}, {'p/index.js': 'module.exports = 1'})
  }

  await forEachFinder(entries, async ({value, write}) => {
    assert.equal(await value(), 1)
    write('p/package.json', '{"type": "module"}')
    write('p/index.js', 'export default 2')
    await assert.rejects(value(), /its `type` has changed/)
  })
})

test('`import.meta.resolve` gives a URL without a query', async () => {
  const entries = {
    't.config.mjs':
      "export default ['./x.json', './y.cjs'].map((name) => import.meta.resolve(name))",
    'x.json': '1',
    'y.cjs': ''
  }

  await forEachFinder(entries, async ({at, value, write}) => {
    const urls = ['x.json', 'y.cjs'].map((name) => pathToFileURL(at(name)).href)
    assert.deepEqual(await value(), urls)
    write('x.json', '2')
    assert.deepEqual(await value(), urls)
  })
})

test('the imports of a module that the host has loaded are found in its text', async () => {
  const createRequire = "import {createRequire} from 'node:module'\n"

  for (const text of [
    "import {\n  // it's\n  default as b\n} from './p/b.cjs'",
    "/* it's */ import b from './p/b.cjs'",
    "import b from 'p'",
    "const {default: b} = await import('./p/b.cjs')",
    createRequire +
      "const b = createRequire(import.meta.dirname + '/')('./p/b.cjs')",
    createRequire +
      "const require = createRequire(import.meta.dirname + '/'), b = require('./p/b.cjs')"
  ]) {
    const entries = {
      ...importers('./a.mjs')[0],
      ...workspace(
        {exports: {import: './b.cjs'}},
        {'p/b.cjs': 'module.exports = 1'}
      ),
      'a.mjs':
        text +
        "\nexport default b\n// require('./unused.cjs')\nimport 'node:fs'"
    }

    await forEachFinder(
      entries,
      async ({at, value, write}) => {
        await import(pathToFileURL(at('a.mjs')))

        for (const expected of [1, 2, 3]) {
          write('p/b.cjs', 'module.exports = ' + expected)
          assert.equal(await value(), expected, text)
        }
      },
      ['find']
    )
  }
})

test('a module of the host is run again if one of its imports was edited for another config', async () => {
  const at = tree({
    'one/t.config.mjs': "export {default} from '../b.mjs'",
    'two/t.config.mjs': "export {default} from '../a.mjs'",
    'a.mjs': "export {default} from './b.mjs'",
    'b.mjs': 'export default 1'
  })
  const value = async (name) =>
    (await createPluginFinder(options).find(at(name))).data.config
  await import(pathToFileURL(at('a.mjs')))
  assert.equal(await value('one'), 1)
  fs.writeFileSync(at('b.mjs'), 'export default 2')
  assert.deepEqual([await value('one'), await value('two')], [2, 2])
})

test('an import that is still loading when the config fails is followed', async () => {
  const entries = {
    't.config.mjs': "import './gone.mjs'\nexport {default} from './a.mjs'",
    'a.mjs': "export {default} from './b.mjs'",
    'b.mjs': "export {default} from './c.mjs'",
    'c.mjs': 'export default 1'
  }

  await forEachFinder(entries, async ({at, finder, value, write}) => {
    await assert.rejects(value(), /Cannot find/)
    assert.ok((await lists(at, finder)).files.includes('c.mjs'))
    write('c.mjs', 'export default 2')
    write('gone.mjs', '')
    assert.equal(await value(), 2)
  })
})

test('a URL that names no path is reported by Node.js', async () => {
  const at = tree({'t.config.mjs': "import './a%2Fb.mjs'"})
  await assert.rejects(
    createPluginFinder(options).find(at()),
    /must not include encoded/
  )
})

testWith('links')(
  'a symlink to a file whose name ends in the letters `ts` is not TypeScript',
  async () => {
    const entries = {
      't.config.cjs': {link: path.join('shared', 'defaults')},
      'shared/defaults': 'module.exports = 1'
    }
    await forEachFinder(entries, async ({value}) =>
      assert.equal(await value(), 1)
    )
  }
)

test('neither the files of a package nor a `require` of the host are part of a config', async () => {
  const at = tree({
    't.config.cjs':
      "require('./node_modules/p')\nmodule.exports = new Promise(setImmediate).then(() => 1)",
    'node_modules/p/index.js': '',
    'a.json': '1'
  })
  const require = createRequire(at('host') + path.sep)
  const explained = createPluginFinder({
    names: 't.config.cjs',
    execute: true
  }).explain(at())
  let isDone = false
  void explained.then(() => (isDone = true))

  while (!isDone) {
    await new Promise(setImmediate).then(() => require('../a.json'))
  }
  assert.deepEqual(await explained, {
    files: [at('t.config.cjs')],
    missing: [],
    skipped: []
  })
})

test('a `package.json` that Node.js has not kept needs no restart', async () => {
  await forEachFinder(importers('./p')[1], async ({at, value, write}) => {
    await assert.rejects(value(), /Cannot find/)
    fs.mkdirSync(at('p'))
    write('p/a.js', 'module.exports = 1')
    write('p/package.json', '{')
    await assert.rejects(value(), /package\.json/)
    write('p/package.json', '{"main": "a.js"}')
    assert.equal(await value(), 1)
  })
})

anywhere.run()
