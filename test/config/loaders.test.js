import assert from 'node:assert/strict'
import fs from 'node:fs'
import {createRequire} from 'node:module'
import {pathToFileURL} from 'node:url'
import iarnaToml from '@iarna/toml'
import {createJiti} from 'jiti'
import json5 from 'json5'
import {parse as parseToml} from 'smol-toml'
import {test} from 'uvu'
import {parse as parseYaml} from 'yaml'
import {addDependency, createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {systemError, watchDisk} from '../support/disk.js'
import {savedForms, search} from '../support/finder.js'
import {has, testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const loaders = {
  '.toml': (_, text) => ({...parseToml(text)}),
  '.json5': (_, text) => json5.parse(text)
}

async function found(entries, options, from = '.') {
  const at = tree(entries)
  const file = await search(
    'find',
    {tool: 't', stopAt: at(), ...options},
    at(from)
  )
  return file && [at.names(file), file.data.config]
}

test('a new extension adds its names after all others, and the built-in formats stay', async () => {
  const toml = {'.trc.toml': 'a = 1'}

  for (const [entries, expected] of [
    [toml, ['.trc.toml', {a: 1}]],
    [{'.config/trc.json5': '{a: 0x2}'}, ['.config/trc.json5', {a: 2}]],
    [{...toml, '.trc.yml': 'a: 3'}, ['.trc.yml', {a: 3}]],
    [{...toml, 'package.json': '{"t": 4}'}, ['package.json', 4]]
  ]) {
    assert.deepEqual(await found(entries, {loaders}), expected)
  }

  assert.equal(await found(toml, {loaders, names: '.trc'}), undefined)
})

test('a file name wins over an extension, and `noExt` is for a name without one', async () => {
  const by = {
    '.toml': () => 'extension',
    'own.toml': () => 'name',
    noExt: () => 'none',
    '.json': null
  }
  const options = {loaders: by, names: ['own.toml', 'A.TOML', '.trc', 'a.json']}

  for (const [name, value] of [
    ['own.toml', 'name'],
    ['A.TOML', 'extension'],
    ['.trc', 'none'],
    ['a.json', 1]
  ]) {
    assert.deepEqual(await found({[name]: '1'}, options), [name, value])
  }
})

test('a loader gets the path, the text and the file, and may skip the file', async () => {
  for (const nothing of [undefined, null]) {
    const own = (path, text, file) =>
      text === 'skip' ? nothing : [path === file.path, text]
    const entries = {'a/.trc.x': 'skip', '.trc.x': '\uFEFFa\r\n'}
    assert.deepEqual(await found(entries, {loaders: {'.x': own}}, 'a'), [
      '.trc.x',
      [true, 'a\n']
    ])
  }
})

test('`packageField` and `transform` apply to what it returns', async () => {
  const own = {
    'package.json': (_, text) => (text === '{' ? undefined : json5.parse(text))
  }
  const entries = {
    'a/b/package.json': '{',
    'a/package.json': '{}',
    'package.json': '{t: 1}'
  }
  const transform = (file) => file.data.config + 1
  assert.deepEqual(await found(entries, {loaders: own, transform}, 'a/b'), [
    'package.json',
    2
  ])
})

test('it is cached, awaited and reported as `parse` is', async () => {
  const at = tree({'.trc.x': '', 'a/.trc.toml': 'a = 1\nb = = 2', words: ''})

  for (const [index, create] of [
    createConfigFinder,
    createPluginFinder
  ].entries()) {
    let calls = 0
    async function own(_path, _text, file) {
      addDependency(file, at('words'))
      return ++calls
    }

    const finder = create({tool: 't', loaders: {...loaders, '.x': own}})
    assert.throws(
      () => finder.findSync(at()),
      /Expected `loaders\['\.x'\]` to return its result/
    )
    assert.equal((await finder.find(at())).data.config, index + 1)
    assert.deepEqual(at.names((await finder.explain(at())).files), [
      '.trc.x',
      'words'
    ])
    await assert.rejects(finder.find(at('a')), {ruleId: 'parse', line: 2})
  }
})

test('jiti loads TypeScript with a path alias on any runtime, but only with `execute`', async () => {
  const at = tree({
    't.config.ts':
      "import {Size} from '@/size'\nexport default {size: Size.large as number}",
    'src/size.ts': 'export enum Size {small, large}'
  })
  const jiti = createJiti(import.meta.url, {
    alias: {'@': at('src')},
    fsCache: false,
    moduleCache: false
  })
  const options = {
    tool: 't',
    stopAt: at(),
    loaders: {'.ts': (path) => jiti.import(path, {default: true})}
  }

  const {data} = await createConfigFinder({...options, execute: true}).find(
    at()
  )
  assert.deepEqual(data.config, {size: 1})
  assert.equal(await createConfigFinder(options).find(at()), undefined)
  await assert.rejects(
    createConfigFinder(options).load(at('t.config.ts')),
    /only run with `execute/
  )
})

test('a script that a loader or `parse` runs gives its new value, and otherwise runs once', async () => {
  const jiti = createJiti(import.meta.url, {fsCache: false})
  const byJiti = (path) => jiti.import(path, {default: true})
  const require = createRequire(import.meta.url)

  for (const [name, start, more] of [
    ['t.config.ts', 'export default', {loaders: {'.ts': byJiti}}],
    ['t.config.tsx', 'export default', {loaders: {'.tsx': byJiti}}],
    ['t.config.ts', 'export default', {parse: (file) => byJiti(file.path)}],
    [
      't.config.cjs',
      'module.exports =',
      {loaders: {'.cjs': (path) => require(path)}}
    ]
  ]) {
    for (const create of [createConfigFinder, createPluginFinder]) {
      const at = tree({'real/': '', link: {link: 'real'}})
      const path = at(`${has.links ? 'link' : 'real'}/${name}`)
      const finder = create({names: [], execute: true, ...more})
      globalThis.runs = 0

      for (const value of [1, 2, 3]) {
        fs.writeFileSync(path, `${start} [${value}, ++globalThis.runs]`)

        for (const _ of [1, 2]) {
          finder.invalidate(path)
          assert.deepEqual(
            [...(await finder.load(path)).data.config],
            [value, value]
          )
        }
      }
    }
  }

  delete globalThis.runs
})

test('a script stays the instance that the host has until it is edited, and then runs once', async () => {
  const path = tree({'a.cjs': 'module.exports = {}'})('a.cjs')
  const require = createRequire(path)
  const options = {
    names: [],
    execute: true,
    loaders: {'.cjs': (given) => require(given)}
  }
  const load = async () =>
    (await createConfigFinder(options).load(path)).data.config
  const ofHost = require(path)
  assert.equal(await load(), ofHost)

  fs.writeFileSync(path, 'module.exports = [2]')
  const [one, two] = await Promise.all([load(), load()])
  assert.deepEqual(one, [2])
  assert.equal(one, two)
})

test('an edited script that an `import` is about to run is left to it', async () => {
  const at = tree({
    'a.cjs': '',
    'first.mjs': 'globalThis.lookUp()',
    'main.mjs': "import './first.mjs'\nexport {default} from './a.cjs'"
  })
  globalThis.lookUp = () =>
    createConfigFinder({names: [], parse: String}).loadSync(at('a.cjs'))
  globalThis.lookUp()
  fs.writeFileSync(at('a.cjs'), 'module.exports = 2')
  assert.equal((await import(pathToFileURL(at('main.mjs')))).default, 2)
  delete globalThis.lookUp
})

test('`packageField` applies to each form of a manifest in `names`', async () => {
  for (const [name, text, more] of [
    ['package.json5', '{name: "a", t: 0x1}', {loaders}],
    [
      'package.yml',
      'name: a\nt: 1',
      {loaders: {'.yml': (_, each) => parseYaml(each)}}
    ],
    ['package.yml', 'name: a\nt: 1', {}]
  ]) {
    const entries = {[name]: text, ['a/' + name]: '{}', '.trc': '[2]'}
    assert.deepEqual(await found(entries, {...more, names: name}, 'a'), [
      name,
      1
    ])
    assert.deepEqual(await found(entries, {names: name, parse: String}), [
      name,
      text
    ])

    const finder = createConfigFinder({
      ...more,
      tool: 't',
      names: ['.trc', name]
    })
    assert.deepEqual(finder.explainSync(tree(entries)()).skipped, [])
  }
})

test('a blank file is `{}` if its loader throws, as in the built-in formats', async () => {
  for (const text of ['', ...savedForms(' \n\t\n')]) {
    assert.deepEqual(await found({'.trc.json5': text}, {loaders}), [
      '.trc.json5',
      {}
    ])
  }

  const at = tree({'package.json5': '', blank: '', broken: '{'})
  const loadBlank = (noExt) =>
    createConfigFinder({names: [], loaders: {noExt}}).load(at('blank'))
  assert.deepEqual(
    (await loadBlank(async (_, text) => json5.parse(text))).data.config,
    {}
  )
  assert.equal((await loadBlank(() => 1)).data.config, 1)
  assert.equal(
    await found({'package.json5': ''}, {loaders, names: 'package.json5'}),
    undefined
  )

  for (const [loader, reason] of [
    [(_path, _text, file) => file.fail('it is empty'), /it is empty$/],
    [() => assert.fail(systemError('EMFILE')), /EMFILE/],
    [() => createConfigFinder({names: []}).load(at('broken')), /broken`/]
  ]) {
    await assert.rejects(loadBlank(loader), {reason})
  }
})

test('an error with `line` and `col` has no position, as they may count from 0', async () => {
  const loaders = {'.toml': (_, text) => iarnaToml.parse(text)}
  await assert.rejects(found({'.trc.toml': 'a = 1\nb = = 2'}, {loaders}), {
    ruleId: 'parse',
    reason: /row 2, col 5/,
    line: undefined
  })
})

testWith('root user')(
  'a loader for a module is not called for a file of another user',
  async () => {
    const at = tree({'t.config.js': ''})
    fs.chmodSync(at(), 0o777)
    fs.chownSync(at('t.config.js'), 12_345, 12_345)
    const options = {tool: 't', execute: true, loaders: {'.js': assert.fail}}
    await assert.rejects(search('find', options, at()), {
      ruleId: 'read',
      reason: /it is not run/
    })
  }
)

test('bad loaders are a `TypeError`', () => {
  for (const more of [
    {loaders: []},
    {loaders: {'.a': 1}},
    {loaders: {'a/b': String}},
    {loaders, parse: String}
  ]) {
    assert.throws(() => createConfigFinder({tool: 't', ...more}), {
      name: 'TypeError',
      message: /^Expected `loaders/
    })
  }
})

test('with `names: []`, a finder only loads', async () => {
  const at = tree({'a.toml': 'a = 1', 'package.json': '{}'})
  const finder = createConfigFinder({names: [], loaders})
  assert.deepEqual(
    await watchDisk(async () =>
      assert.deepEqual(await finder.findAll(at()), [])
    ),
    []
  )
  assert.deepEqual(finder.loadSync(at('a.toml')).data.config, {a: 1})
})

test.run()
