import assert from 'node:assert/strict'
import fs from 'node:fs'
import Module from 'node:module'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {watchDisk} from '../support/disk.js'
import {savedForms} from '../support/finder.js'
import {inProcess} from '../support/process.js'
import {withRequireHook} from '../support/require-hook.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const create = () => createConfigFinder({tool: 'tool', execute: true})
const methods = ['load', 'loadSync']

/** In a new tree each time, as a module that has run is not run again. */
async function value(method, name, content, more) {
  const at = tree({[name]: content, ...more})
  return (await create()[method](at(name)))?.data.config
}

test('the default export, or `module.exports`', async () => {
  const asModule = {'package.json': '{"type": "module"}'}

  for (const method of methods) {
    for (const [name, content, expected, more] of [
      ['a.mjs', 'export default {a: 1}; export const b = 2', {a: 1}],
      ['a.cjs', 'exports.a = 1', {a: 1}],
      ['a.js', 'module.exports = [1]', [1]],
      ['a.js', 'export default 1', 1, asModule],
      ['a.cjs', 'exports.__esModule = true; exports.default = 1', 1],
      ['a.js', 'exports.__esModule = true; exports.default = 1', 1],
      [
        'a.mjs',
        "export {default} from './b.cjs'",
        2,
        {'b.cjs': 'module.exports = 2'}
      ],
      [
        'é #1?%20.mjs'.replace(process.platform === 'win32' ? '?' : '', ''),
        'export default 1',
        1
      ],
      ['a.mjs', '// note', {}],
      ['a.cjs', '', {}],
      ['a.mjs', 'export default undefined', undefined]
    ]) {
      assert.deepEqual(await value(method, name, content, more), expected)
    }

    assert.equal((await value(method, 'a.mjs', 'export default () => 1'))(), 1)
    await assert.rejects(
      value(method, 'a.mjs', 'export const a = 1'),
      /no default export/
    )
  }
})

test('a module may have any line endings, and must be UTF-8', async () => {
  for (const method of methods) {
    for (const [name, clean] of [
      ['a.mjs', '// note\nexport default "é"\n'],
      ['a.cjs', '// note\nmodule.exports = "é"\n']
    ]) {
      for (const saved of savedForms(clean)) {
        const result = value(method, name, saved)
        if (typeof saved === 'string') assert.equal(await result, 'é')
        else await assert.rejects(result, /has to be UTF-8/)
      }
    }
  }
})

test('TypeScript, where the runtime runs it', async () => {
  for (const method of methods) {
    const result = value(method, 'a.mts', 'export default 1 as number')
    if (process.features.typescript) assert.equal(await result, 1)
    else await assert.rejects(result, /does not run TypeScript/)
  }
})

test('what only an async method can load', async () => {
  for (const [name, content, reason] of [
    [
      'a.mjs',
      'export default await 1',
      /top-level `await`; use an async method/
    ],
    [
      'a.cjs',
      'module.exports = Promise.resolve(1)',
      /exports a promise; use an async/
    ]
  ]) {
    const path = tree({[name]: content})(name)
    const finder = create()
    assert.throws(() => finder.loadSync(path), {reason, file: path})
    assert.equal((await finder.load(path)).data.config, 1)
    assert.equal(finder.loadSync(path).data.config, 1)
  }
})

test('after an edit comes the new value, whichever methods are used', async () => {
  const orders = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) =>
    [1, 2, 4].map((bit) => (bits & bit ? 'findSync' : 'find'))
  )

  for (const [name, start] of [
    ['.toolrc.mjs', 'export default '],
    ['.toolrc.cjs', 'module.exports = '],
    ['.toolrc.js', 'module.exports = ']
  ]) {
    for (const order of orders) {
      const at = tree()
      const finder = create()

      for (const [step, method] of order.entries()) {
        fs.writeFileSync(at(name), start + step)
        finder.invalidate(at(name))

        assert.equal((await finder[method](at())).data.config, step)
      }
    }
  }
})

test('a module that is fixed does not keep its old error', async () => {
  for (const broken of [
    'throw new Error("old")',
    'export default {',
    "import './old.mjs'"
  ]) {
    for (const method of methods) {
      const path = tree({'a.mjs': broken})('a.mjs')
      await assert.rejects(async () => create()[method](path))
      fs.writeFileSync(path, 'export default 1')

      try {
        assert.equal(create().loadSync(path).data.config, 1)
      } catch (error) {
        assert.match(error.reason, /use an async method$/)
      }

      assert.equal((await create().load(path)).data.config, 1)
    }
  }
})

test('a text is run once, however many finders ask, and also at once', async () => {
  const path = tree({'a.mjs': 'export default ++globalThis.runs'})('a.mjs')
  globalThis.runs = 0
  await Promise.all([1, 2, 3].map(() => create().load(path)))
  await create().load(path)
  assert.equal(create().loadSync(path).data.config, 1)
  assert.equal(globalThis.runs, 1)
  delete globalThis.runs
})

test('a host with its own module cache throws after an edit', async () => {
  const path = tree({'a.cjs': 'module.exports = 1'})('a.cjs')
  const {createRequire} = Module
  // As in Jest, which the check of the installed package runs.
  const cache = new Proxy({}, {set: () => true})
  Module.createRequire = (from) => Object.assign(createRequire(from), {cache})

  try {
    assert.equal(await value('load', 'a.mjs', 'export default 1'), 1)
    await create().load(path)
    fs.writeFileSync(path, 'module.exports = 2')
    await assert.rejects(create().load(path), /cannot load a module anew/)
  } finally {
    Module.createRequire = createRequire
  }
})

test('an error in a module has its line and column', async () => {
  const head = [
    "import a, {\n  sep as b\n} from 'node:path'",
    "import 'node:url'; export * from 'node:os'",
    'export const c = import.meta.url; export {b}',
    ''
  ].join('\n')

  for (const method of methods) {
    for (const [name, content, reason, line, column] of [
      ['a.cjs', '\nmodule.exports = {a: 1 b}', /Unexpected identifier/, 2, 24],
      [
        'a.mjs',
        head + 'export default {a: 1 b}',
        /Unexpected identifier/,
        6,
        22
      ],
      [
        'a.mjs',
        'for await (const a of [await 1]);\n)',
        /Unexpected token/,
        2,
        1
      ],
      ['a.mjs', 'export default {\n', /end of input/, 2, 1],
      ['a.mjs', '\n  throw new Error("no")', /no$/, 2, 9],
      ['a.cjs', '\n  throw new Error("no")', /no$/, 2, 9],
      ['a.cjs', 'throw "no"', /no$/],
      ['a.mjs', "import './b.mjs'", /Unexpected token/]
    ]) {
      await assert.rejects(value(method, name, content, {'b.mjs': ')'}), {
        ruleId: 'parse',
        reason,
        line,
        column
      })
    }
  }
})

testWith('links')(
  'a module behind a link runs where it really is',
  async () => {
    for (const method of methods) {
      const at = tree({
        'real/a.cjs': 'module.exports = __dirname',
        'b.cjs': {link: 'c'}
      })
      fs.symlinkSync(at('real/a.cjs'), at('c'))
      assert.equal(
        (await create()[method](at('b.cjs'))).data.config,
        at('real')
      )
    }
  }
)

testWith('links')(
  'symlinks that become a loop while they are followed',
  async () => {
    const at = tree({'a.cjs': {link: 'b'}, b: ''})

    await watchDisk(
      () => assert.rejects(create().load(at('a.cjs')), /too many links/),
      (call) => {
        if (call.method !== 'lstat' || call.path !== at('a.cjs')) return
        fs.rmSync(at('b'))
        fs.symlinkSync('a.cjs', at('b'))
      }
    )
  }
)

const marking = 'globalThis.ran = true; module.exports = 1'

testWith('root user')(
  "another user's module is not run from a directory that anyone may write to",
  async () => {
    for (const method of ['find', 'findSync']) {
      for (const [entries, foreign, shared, runs] of [
        [{'a/.toolrc.cjs': marking}, 'a/.toolrc.cjs', 'a', false],
        [{'a/.config/toolrc.cjs': marking}, 'a/.config/toolrc.cjs', 'a', false],
        [
          {'a/.toolrc.cjs': {link: '../b.cjs'}, 'b.cjs': marking},
          'a/.toolrc.cjs',
          'a',
          false
        ],
        [
          {'a/.toolrc.cjs': {link: '../b.cjs'}, 'b.cjs': marking},
          'b.cjs',
          'a',
          false
        ],
        [
          {'a/.toolrc.cjs': {link: '../b.cjs'}, 'b.cjs': marking},
          'b.cjs',
          '.',
          false
        ],
        [
          {'a/.config': {link: '../b'}, 'b/toolrc.cjs': marking},
          'a/.config',
          'a',
          false
        ],
        [{'a/.toolrc.cjs': marking}, 'a/.toolrc.cjs', '.', true],
        [{'a/.toolrc.cjs': marking}, 'a', 'a', true]
      ]) {
        const at = tree(entries)
        fs.lchownSync(at(foreign), 4321, 4321)
        fs.chmodSync(at(shared), 0o777)
        globalThis.ran = false
        const result = (async () => create()[method](at('a/below')))()

        if (runs) await result
        else {
          await assert.rejects(result, {
            reason: `Cannot read config \`${at(Object.keys(entries)[0].replace(/g$/, 'g/toolrc.cjs'))}\`: it is not run, as anyone may write to \`${at(shared)}\`, and \`${at(foreign)}\` belongs to neither this user nor root`
          })
        }

        assert.equal(globalThis.ran, runs)
      }
    }

    delete globalThis.ran
  }
)

testWith('root user')(
  'the owner check applies to `load` too, and not to data',
  async () => {
    const at = tree({'a.cjs': '', 'a.json': '1'})
    fs.chmodSync(at(), 0o777)
    for (const name of ['a.cjs', 'a.json']) fs.chownSync(at(name), 4321, 4321)
    await assert.rejects(create().load(at('a.cjs')), /it is not run/)
    assert.equal((await create().load(at('a.json'))).data.config, 1)
  }
)

test('a system without user ids has no such check', async () => {
  const {geteuid} = process
  process.geteuid = undefined

  try {
    assert.equal(await value('load', 'a.cjs', 'module.exports = 1'), 1)
  } finally {
    process.geteuid = geteuid
  }
})

test('a syntax error is located in a module with much prose about imports', async () => {
  // A pattern that backtracks would take hours for this.
  const prose =
    '// we import this and export that\n/* ' +
    'import export '.repeat(1e5) +
    '*/\n'
  const content = prose + ' '.repeat(1e5) + '\nexport default {a: 1 b}'
  await assert.rejects(value('load', 'a.mjs', content), {line: 4, column: 22})
})

test('a module that another one imported never gives its old value', async () => {
  for (const name of ['t.config.mjs', 't.config.js']) {
    const at = tree({
      'package.json': '{"type": "module"}',
      [name]: 'export default "old"',
      'p/t.config.mjs': `export {default} from '../${name}'`
    })
    const options = {tool: 't', execute: true}
    const finder = createConfigFinder(options)
    assert.equal((await finder.find(at('p'))).data.config, 'old')

    fs.writeFileSync(at(name), 'export default "new"')
    finder.invalidate(at(name))
    assert.equal(finder.findSync(at()).data.config, 'new')
    assert.equal((await finder.find(at())).data.config, 'new')
    assert.equal(createConfigFinder(options).findSync(at()).data.config, 'new')
  }
})

test('under a `require` hook, an imported module does not give its old value', async () => {
  const path = tree({'a.mjs': 'export default "old"'})('a.mjs')
  await import(pathToFileURL(path))
  fs.writeFileSync(path, 'export default "new"')
  await withRequireHook(() => {
    assert.equal(create().loadSync(path).data.config, 'new')
  })
})

test('under a `require` hook, a module from before the process started runs once', () => {
  const at = tree({'a.mjs': 'export default ++globalThis.runs'})
  const runs = inProcess(async (path) => {
    const {createConfigFinder} = await import('vfile-seek')
    const {createRequire} = await import('node:module')
    const {extensions} = createRequire(path)
    extensions['.ts'] = extensions['.js']
    globalThis.runs = 0
    const finder = createConfigFinder({tool: 'tool', execute: true})
    return finder.loadSync(path).data.config
  }, at('a.mjs'))
  assert.equal(runs, 1)
})

test('under a `require` hook, a fixed ES module does not keep its error', async () => {
  const path = tree({'a.mjs': 'throw new Error("old")'})('a.mjs')

  await withRequireHook(async () => {
    assert.throws(() => create().loadSync(path), /old$/)
    fs.writeFileSync(path, 'export default 1')
    assert.equal(create().loadSync(path).data.config, 1)
    assert.equal((await create().load(path)).data.config, 1)
  })
})

/**
 * Save a module again, as an editor does: empty it once this package has read
 * it, and write the text back once Node.js has.
 */
function savingAgain(path, times, load) {
  const text = fs.readFileSync(path)
  let isEmpty = false

  return watchDisk(load, (call) => {
    if (call.path !== path) return

    if (call.method === 'stat' && isEmpty) {
      fs.writeFileSync(path, text)
      isEmpty = false
    } else if (call.method === 'lstat' && !isEmpty && times > 0) {
      fs.writeFileSync(path, '')
      isEmpty = true
      times--
    }
  })
}

test('a module that is saved while it loads gives its value', async () => {
  for (const method of methods) {
    for (const [name, text] of [
      ['a.mjs', 'export default 1'],
      ['a.cjs', 'module.exports = 1'],
      ['a.js', 'module.exports = 1']
    ]) {
      const path = tree({[name]: text})(name)
      await savingAgain(path, 1, async () => {
        assert.equal((await create()[method](path)).data.config, 1)
      })
      assert.equal((await create().load(path)).data.config, 1)
    }
  }
})

test('a module that is saved all the time fails, and loads in the next look-up', async () => {
  const path = tree({'a.mjs': 'export default 1'})('a.mjs')
  const finder = create()
  await savingAgain(path, 3, () =>
    assert.rejects(finder.load(path), /changed while it was being loaded/)
  )
  assert.equal((await finder.load(path)).data.config, 1)
})

test('where `require` cannot load a URL, a sync method throws after an edit', async () => {
  const at = tree({'a.mjs': 'export default 1'})
  // As on Deno, which the check of the installed package runs.
  const asDeno = {configurable: true, value: '2'}
  Object.defineProperty(process.versions, 'deno', asDeno)

  try {
    assert.equal(create().loadSync(at('a.mjs')).data.config, 1)
    fs.writeFileSync(at('a.mjs'), 'export default 2')
    assert.throws(() => create().loadSync(at('a.mjs')), /use an async method/)
    assert.equal((await create().load(at('a.mjs'))).data.config, 2)
  } finally {
    delete process.versions.deno
  }
})

test('a module that exports `undefined` is skipped', async () => {
  assert.equal(
    await value('load', 'a.mjs', 'export default undefined'),
    undefined
  )
})

test('where `require` loads no ES module, a sync method says to use an async one', () => {
  async function work(path) {
    const {createConfigFinder} = await import('vfile-seek')

    try {
      return createConfigFinder({tool: 't', execute: true}).loadSync(path)
    } catch (error) {
      return error.reason
    }
  }

  const env = {...process.env, NODE_OPTIONS: '--no-experimental-require-module'}
  const path = tree({'a.mjs': 'export default 1'})('a.mjs')
  assert.match(
    inProcess(work, path, {env}),
    /`require` cannot load it \(.*\); use an async method$/
  )
})

test.run()
