// Which instance of a module a look-up gets, and loads that overlap.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import Module from 'node:module'
import {join} from 'node:path'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {forEachFinder, options} from '../support/modules.js'
import {
  asProgram,
  checkout,
  inProcess,
  manifest,
  output
} from '../support/process.js'
import {has, testWith} from '../support/system.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'

const withRequire = testWith('`require` of ES modules')
const withHooks = testWith('`module.register`', '`require` of ES modules')

/** In a new process with these flags: the config that a method gives. */
function valueIn(flags, method, path) {
  async function work({method, path}) {
    const {createConfigFinder} = await import('vfile-seek')
    const {default: seek} = await import('vfile-seek/plugin')
    const options = {tool: 't', execute: true, stopAt: path}
    if (method !== 'plugin') {
      return (await createConfigFinder(options)[method](path)).data.config
    }
    const file = {cwd: path, data: {}, history: [], messages: []}
    await seek({t: options})({}, file)
    return file.data.t.value
  }

  return JSON.parse(
    output(process.execPath, [...flags, ...asProgram(work, {method, path})])
  )
}

withRequire(
  'a module from before the process started is loaded by plain `require`',
  () => {
    const at = tree({'t.config.mjs': 'export default import.meta.url'})
    assert.match(valueIn([], 'findSync', at()), /config\.mjs$/)
  }
)

withRequire(
  'until its file changes, a config is the instance that the host has',
  () => {
    for (const [name, start] of [
      ['a.mjs', 'export default'],
      ['a.cjs', 'module.exports ='],
      ['a.js', 'module.exports =']
    ]) {
      for (const method of ['load', 'loadSync']) {
        const text = start + ' new Set([1])'
        const path = tree({[name]: text})(name)
        const same = inProcess(
          async ({method, path, text, url}) => {
            const {writeFileSync} = await import('node:fs')
            const {createPluginFinder} = await import('vfile-seek/plugin')
            const finder = createPluginFinder({tool: 't', execute: true})
            const {default: ofHost} = await import(url)
            const first = (await finder[method](path)).data.config
            writeFileSync(path, text.replace('1', '2'))
            return [
              first === ofHost,
              ...(await finder[method](path)).data.config
            ]
          },
          {method, path, text, url: pathToFileURL(path)}
        )
        assert.deepEqual(same, [true, 2], name + method)
      }
    }
  }
)

test('only an `await` at the top level makes a second instance of a config', () => {
  for (const [text, runs] of [
    ['{async a() { await 1 }}', 1],
    ['{a: async ({b}, c) => { for (;;) { await 1 } }}', 1],
    ['{a: await 1}', 2],
    ['{async: true, a: {b: await 1}}', 2],
    ['{a: async () => 1, b: {c: await 1}}', 2]
  ]) {
    const source = `globalThis.runs++\nexport default ${text}`
    const url = pathToFileURL(tree({'t.mjs': source})('t.mjs'))
    const count = inProcess(async (url) => {
      const {createConfigFinder} = await import('vfile-seek')
      globalThis.runs = 0
      await import(url)
      await createConfigFinder({names: [], execute: true}).load(url)
      return globalThis.runs
    }, url)
    assert.equal(count, runs, text)
  }
})

test('a look-up leaves code coverage intact', () => {
  const at = tree()
  const work = async (path) => {
    const {writeFileSync} = await import('node:fs')
    const {createConfigFinder} = await import('vfile-seek')
    writeFileSync(path, 'debugger; export default 1')
    const finder = createConfigFinder({names: [], execute: true})
    return (await finder.load(path)).data.config
  }
  fs.writeFileSync(at('host.mjs'), 'export default (a) => (a ? 1 : 2)')
  const host = JSON.stringify(pathToFileURL(at('host.mjs')))
  const source = `import pick from ${host}
    pick(1)
    pick(await (${work})(${JSON.stringify(at('t.mjs'))}))`
  output(process.execPath, ['--input-type=module', '--eval', source], {
    env: {...process.env, NODE_V8_COVERAGE: at('coverage')}
  })

  const {functions} = fs
    .readdirSync(at('coverage'))
    .flatMap(
      (name) => JSON.parse(fs.readFileSync(at('coverage/' + name))).result
    )
    .find(({url}) => url.endsWith('host.mjs'))
  // The function was called twice, and its second branch never.
  assert.deepEqual(
    functions.at(-1).ranges.map(({count}) => count),
    [2, 0]
  )
})

test('a config that exports a promise runs once, however often a sync method asks', async () => {
  const at = tree({
    't.config.cjs': 'module.exports = Promise.resolve(++globalThis.runs)'
  })
  const finder = createPluginFinder(options)
  globalThis.runs = 0

  for (let count = 0; count < 3; count++) {
    assert.throws(() => finder.findSync(at()), /exports a promise/)
  }

  assert.equal((await finder.find(at())).data.config, 1)
  delete globalThis.runs
})

testWith('module hooks')(
  'a config of the host is followed through its imports',
  () => {
    const at = tree({
      't.config.mjs': "export {default} from './a.mjs'",
      'a.mjs': 'export default 1'
    })
    const values = inProcess(
      async ({directory, url}) => {
        const {writeFileSync} = await import('node:fs')
        const {createPluginFinder} = await import('vfile-seek/plugin')
        const {findSync} = createPluginFinder({tool: 't', execute: true})
        await import(url)
        const first = findSync(directory).data.config
        writeFileSync(directory + '/a.mjs', 'export default 2')
        return [first, findSync(directory).data.config]
      },
      {directory: at(), url: pathToFileURL(at('t.config.mjs'))}
    )
    assert.deepEqual(values, [1, 2])
  }
)

test('an old import stays the instance of the host through edits and errors of the others', () => {
  for (const [name, text] of [
    [
      'a.mjs',
      "import './c.mjs'\nexport default new Set([async () => { await 1 }]) // require"
    ],
    [
      'a.mjs',
      "import {createRequire} from 'node:module'\nconst require = createRequire(import.meta.url)\nexport default new Set([require('./c.json')])"
    ],
    ['a.cjs', "module.exports = new Set([require('./c'), {import(name) {}}])"],
    ['a.cjs', "try { require('./gone') } catch { module.exports = new Set() }"]
  ]) {
    const at = tree({
      't.mjs': `import a from './${name}'\nimport b from './b.mjs'\nexport default [a, b]`,
      [name]: text,
      'b.mjs': 'export default 1',
      'c.mjs': '',
      'c.json': '1'
    })
    const results = inProcess(
      async ({directory, texts, url}) => {
        const {writeFileSync} = await import('node:fs')
        const {createPluginFinder} = await import('vfile-seek/plugin')
        const {load} = createPluginFinder({names: [], execute: true})
        const {default: ofHost} = await import(url)
        const results = []

        for (const text of texts) {
          if (text) writeFileSync(directory + '/b.mjs', text)
          const file = await load(directory + '/t.mjs').catch(() => {})
          if (file) {
            results.push(file.data.config[0] === ofHost && file.data.config[1])
          }
        }

        return results
      },
      {
        directory: at(),
        texts: ['', '{,', 'throw 1; export default 0', 'export default 2'],
        url: pathToFileURL(at(name))
      }
    )
    assert.deepEqual(results, has['`module.register`'] ? [1, 2] : [1], text)
  }
})

test('the URL of a copy has the version of the package, so releases share none', async () => {
  const at = tree({'t.config.mjs': ''})
  const {find} = createPluginFinder(options)
  await find(at())
  fs.writeFileSync(at('t.config.mjs'), 'export default import.meta.url')
  assert.ok(
    (await find(at())).data.config.includes(`?vfile-seek-${manifest.version}=`)
  )
})

withRequire('an import of the config may import it back', async () => {
  const entries = {
    't.config.mjs': "import {one} from './a.mjs'\nexport default one",
    'a.mjs':
      "import config from './t.config.mjs'\nexport const one = 1, later = () => config"
  }
  await forEachFinder(entries, async ({value}) =>
    assert.equal(await value(), 1)
  )
})

withRequire(
  'a sync look-up during an `import` of the same modules leaves no broken config',
  () => {
    for (const first of ['find', 'host']) {
      for (const ticks of [0, 1, 2, 3, 4, 6, 9]) {
        const at = tree({
          't.config.mjs': "export {default} from './a.mjs'",
          'a.mjs': "export {default} from './b.mjs'",
          'b.mjs': 'export default 1'
        })
        const value = inProcess(
          async ({directory, first, ticks, url}) => {
            const {readFile} = await import('node:fs/promises')
            const {createConfigFinder} = await import('vfile-seek')
            const [one, two] = [1, 2].map(() =>
              createConfigFinder({tool: 't', execute: true})
            )
            const pending = first === 'find' ? one.find(directory) : import(url)
            for (let n = 0; n < ticks; n++) {
              await (first === 'find'
                ? readFile(new URL(url))
                : new Promise(setImmediate))
            }

            try {
              two.findSync(directory)
            } catch (error) {
              if (!error.reason.endsWith('use an async method')) throw error
            }

            await pending
            return (await two.find(directory)).data.config
          },
          {
            directory: at(),
            first,
            ticks,
            url: pathToFileURL(at('t.config.mjs'))
          }
        )
        assert.equal(value, 1)
      }
    }
  }
)

withHooks(
  'a load that ends does not stop another from being followed',
  async () => {
    const at = tree({
      'slow/t.config.mjs':
        "await new Promise((resolve) => (globalThis.resume = resolve))\nconst name = './a.mjs'\nexport default (await import(name)).default",
      'slow/a.mjs': 'export default 1',
      'quick/t.config.mjs': 'export default 2'
    })
    const finder = createConfigFinder(options)
    const slow = finder.explain(at('slow'))
    await waitUntil(() => globalThis.resume)
    await finder.find(at('quick'))
    globalThis.resume()
    assert.deepEqual(at.names((await slow).files), [
      'slow/t.config.mjs',
      'slow/a.mjs'
    ])
  }
)

withHooks('an import that was just saved is not trusted by its stats', () => {
  const at = tree({
    't.config.cjs': "module.exports = require('./a.json')",
    'a.json': '1'
  })
  const {statSync} = fs
  const stats = statSync(at('a.json'))
  const value = () => createPluginFinder(options).findSync(at()).data.config

  // A file system with coarse timestamps gives a second save the same ones.
  fs.statSync = (path, ...rest) =>
    path === at('a.json') ? stats : statSync(path, ...rest)

  try {
    assert.deepEqual([value(), value()], [1, 1])
    fs.writeFileSync(at('a.json'), '2')
    assert.equal(value(), 2)
  } finally {
    fs.statSync = statSync
  }
})

test('a file that was CommonJS is reloaded by `require`, which can free it', async () => {
  const text = (n) => `module.exports = [${n}, Boolean(module.parent)]`
  const at = tree({'t.config.js': text(1)})
  const {find} = createPluginFinder(options)
  await find(at())
  fs.writeFileSync(at('t.config.js'), text(2))
  assert.deepEqual((await find(at())).data.config, [2, true])
})

testWith('`module.register`')(
  'the default plugin loads an ES module under an async loader',
  () => {
    const at = tree({
      't.config.mjs': "export {default} from './a.mjs'",
      'a.mjs': 'export default 1',
      'hooks.mjs':
        'export const resolve = (name, context, next) => next(name, context)',
      'register.mjs':
        "import {register} from 'node:module'\nregister('./hooks.mjs', import.meta.url)"
    })
    assert.equal(
      valueIn(
        ['--import', pathToFileURL(at('register.mjs')).href],
        'plugin',
        at()
      ),
      1
    )
  }
)

/** A project whose loader provides a package, an extension, a scheme and a format. */
function withLoader(entries) {
  const at = tree({
    ...entries,
    'one.mjs': 'export default 1',
    'one.txt': '',
    'hooks.mjs': `
      export function resolve(name, context, next) {
        const isOwn = ['own', 'own/sub', '#own', 'own:one', './one'].includes(name)
        return next(isOwn ? new URL('one.mjs', import.meta.url).href : name, context)
      }
      export function load(url, context, next) {
        return url.includes('.txt')
          ? {format: 'module', source: 'export default 1', shortCircuit: true}
          : next(url, context)
      }`,
    'register.mjs':
      "import {register} from 'node:module'\nregister('./hooks.mjs', import.meta.url)"
  })
  return {at, flags: ['--import', pathToFileURL(at('register.mjs')).href]}
}

testWith('`module.register`')(
  'the default plugin loads what only an async loader provides',
  () => {
    for (const name of [
      'own',
      'own/sub',
      '#own',
      'own:one',
      './one',
      './one.txt'
    ]) {
      const text = `export {default} from '${name}'`

      for (const entries of [
        {'t.config.mjs': text},
        {'t.config.mjs': "export {default} from './a.mjs'", 'a.mjs': text}
      ]) {
        const {at, flags} = withLoader(entries)
        assert.equal(valueIn(flags, 'plugin', at()), 1, name)
      }
    }
  }
)

testWith('`module.register`', '`require` of ES modules')(
  'the default plugin stays sync for an import that the loader lacks too',
  () => {
    async function work(cwd) {
      const {default: seek} = await import('vfile-seek/plugin')
      const transformer = seek({t: {tool: 't', execute: true}})

      try {
        return transformer({}, new (await import('vfile')).VFile({cwd})).catch(
          () => 'async'
        )
      } catch (error) {
        return error.reason
      }
    }

    for (const name of ['other', './other.mjs']) {
      const {at, flags} = withLoader({'t.config.mjs': `import '${name}'`})
      const printed = output(process.execPath, [
        ...flags,
        ...asProgram(work, at())
      ])
      assert.match(printed, /Cannot find/)
    }
  }
)

/** The text of a config that runs `code` in its first run alone. */
const lookingItselfUp = (code) => `
  import {createConfigFinder} from '${pathToFileURL(join(checkout, manifest.main))}'
  if (!globalThis.hasStarted) {
    globalThis.hasStarted = true
    const finder = createConfigFinder({tool: 't', execute: true})
    ${code}
  }
  export default 'found'`

function assertFindsItself(code) {
  const at = tree({
    't.config.mjs': lookingItselfUp(code),
    'static.mjs': "import './t.config.mjs'",
    'dynamic.mjs': "await import('./t.config.mjs')"
  })

  for (const script of ['t.config.mjs', 'static.mjs', 'dynamic.mjs']) {
    assert.equal(output(process.execPath, [at(script)]), 'found\n', script)
  }
}

test('a config that is being evaluated can await a look-up that finds itself', () => {
  const lookUp = 'console.log((await finder.find(import.meta.url)).data.config)'
  assertFindsItself(lookUp)
  // It does not wait for the process to run out of work.
  assertFindsItself(
    `const timer = setTimeout(() => process.exit(1), 60_000)\n${lookUp}\nclearTimeout(timer)`
  )
})

withRequire('it can do that with a sync method too', () => {
  assertFindsItself('console.log(finder.findSync(import.meta.url).data.config)')
})

withHooks(
  'the imports of CommonJS that the host has required are followed',
  () => {
    const at = tree({
      't.config.cjs': "module.exports = require('./a.json')",
      'a.json': '1'
    })
    const values = inProcess(async (path) => {
      const {writeFileSync} = await import('node:fs')
      const {createRequire} = await import('node:module')
      const {createPluginFinder} = await import('vfile-seek/plugin')
      const {loadSync} = createPluginFinder({names: [], execute: true})
      const first = [createRequire(path)(path), loadSync(path).data.config]
      writeFileSync(path.replace('t.config.cjs', 'a.json'), '2')
      return [...first, loadSync(path).data.config]
    }, at('t.config.cjs'))
    assert.deepEqual(values, [1, 1, 2])
  }
)

testWith('`require` of ES modules')(
  'a module loads with read access to the project alone',
  () => {
    const at = tree({
      't.config.mjs': "export {default} from './a.mjs'",
      'a.mjs': 'export default 1'
    })
    const flag = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission'
    const flags = [
      flag,
      ...[at(), checkout].map((path) => '--allow-fs-read=' + path)
    ]
    const {NODE_V8_COVERAGE} = process.env
    // It would have to write.
    delete process.env.NODE_V8_COVERAGE

    try {
      for (const method of ['find', 'findSync']) {
        assert.equal(valueIn(flags, method, at()), 1)
      }
    } finally {
      if (NODE_V8_COVERAGE) Object.assign(process.env, {NODE_V8_COVERAGE})
    }
  }
)

withRequire(
  'a Node.js whose `_compile` does something else gives an error, and no value',
  async () => {
    const at = tree({'t.config.mjs': 'export default 1'})
    const finder = createConfigFinder(options)
    const {_compile} = Module.prototype
    Module.prototype._compile = () => {}

    try {
      assert.throws(() => finder.findSync(at()), /use an async method/)
    } finally {
      Module.prototype._compile = _compile
    }

    assert.equal((await finder.find(at())).data.config, 1)
  }
)

withHooks('a config that another has imported is not run again', async () => {
  const counting = (n) => `export default new Set([${n}])`
  const at = tree({
    't.config.mjs': "export {default} from './a/t.config.mjs'",
    'a/t.config.mjs': counting(1)
  })
  const value = async (name) =>
    (await createPluginFinder(options).find(at(name))).data.config
  await value('.')
  fs.writeFileSync(at('a/t.config.mjs'), counting(2))
  assert.equal(await value('.'), await value('a'))
})

test('a config that the host is still running is not its unfinished exports', () => {
  const at = tree({
    't.config.cjs': 'module.exports = globalThis.during?.() ?? 1'
  })
  const value = inProcess(async (path) => {
    const {createRequire} = await import('node:module')
    const {createConfigFinder} = await import('vfile-seek')

    globalThis.during = () => {
      delete globalThis.during
      return [
        createConfigFinder({names: [], execute: true}).loadSync(path).data
          .config
      ]
    }

    return createRequire(path)(path)
  }, at('t.config.cjs'))
  assert.deepEqual(value, [1])
})

test('where `realpath` is denied, the native one is asked', async () => {
  const at = tree({'t.config.cjs': 'module.exports = 1'})
  const {realpath} = fs
  const denied = Object.assign(new Error('denied'), {code: 'ERR_ACCESS_DENIED'})
  fs.realpath = Object.assign((_, done) => done(denied), {
    native: realpath.native
  })

  try {
    const finder = createConfigFinder(options)
    assert.equal((await finder.find(at())).data.config, 1)
    await assert.rejects(finder.load(at('gone')), {cause: denied})
  } finally {
    fs.realpath = realpath
  }
})

test('before `process.getBuiltinModule`, the modules of Node.js are required', () => {
  const {getBuiltinModule} = process
  process.getBuiltinModule = undefined

  try {
    assert.throws(() => createConfigFinder({tool: [1]}), /got \[ 1 \]$/)
  } finally {
    process.getBuiltinModule = getBuiltinModule
  }
})

test.run()
