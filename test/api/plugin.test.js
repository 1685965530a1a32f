import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {PassThrough} from 'node:stream'
import {text} from 'node:stream/consumers'
import {rehype} from 'rehype'
import {remark} from 'remark'
import {engine} from 'unified-engine'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createConfigFinder} from 'vfile-seek'
import * as api from 'vfile-seek/plugin'
import {describe, watchDisk} from '../support/disk.js'
import {installed} from '../support/installed.js'
import {checkout, run} from '../support/process.js'
import {slashed, tree} from '../support/tree.js'

const seek = api.default
const tool = {names: ['.toolrc'], packageField: 'tool', boundary: '.git'}
const doc = (at, name = 'a/x.md') =>
  new VFile({cwd: at(), path: name, value: 'x'})

test('exports', () => {
  assert.deepEqual(Object.keys(api), [
    'addDependency',
    'createPluginFinder',
    'default'
  ])
})

test('remark and rehype, under `process` and `processSync`', async () => {
  const at = tree({
    '.git/': '',
    'a/.toolrc': '{"a": 1}',
    'broken/.toolrc': '{\n1'
  })

  for (const base of [remark, rehype]) {
    for (const method of ['process', 'processSync']) {
      const processor = base()
        .use(seek, {tool})
        .use(() => (_, file) => void (file.data.later = file.data.tool?.value))
      const {data} = await processor[method](doc(at))
      assert.deepEqual(data, {
        tool: {path: at('a/.toolrc'), value: {a: 1}},
        later: {a: 1}
      })
      assert.ok(!('tool' in (await processor[method](doc(at, 'x.md'))).data))

      const broken = doc(at, 'broken/x.md')
      await assert.rejects(
        async () => processor[method](broken),
        (error) => {
          assert.deepEqual(broken.messages, [error])
          assert.ok(error.reason.includes(at('broken/.toolrc') + '` at 2:1'))
          assert.deepEqual(
            [error.fatal, error.line, error.cause.line],
            [true, undefined, 2]
          )
          return true
        }
      )
    }
  }
})

test('two presets each get their key, with options or with a finder', () => {
  const at = tree({'.toolrc': '1', '.otherrc': '2'})
  const processor = remark()
    .use({plugins: [[seek, {tool, other: {names: 'replaced'}}]]})
    .use({plugins: [[seek, {other: createConfigFinder({names: '.otherrc'})}]]})
  const {data} = processor().processSync(doc(at))
  assert.deepEqual([data.tool.value, data.other.value], [1, 2])
  assert.deepEqual(remark().use(seek).processSync('x').data, {})
})

test('a long-lived processor sees changes, unless it was given a finder', () => {
  const at = tree({'.git/': '', '.toolrc': '1'})
  const finder = createConfigFinder(tool)
  const processor = remark().use(seek, {fresh: tool, kept: finder})
  const file = doc(at)
  const values = () => {
    const {data} = processor.processSync(file)
    return [data.fresh?.value, data.kept?.value]
  }

  assert.deepEqual(values(), [1, 1])
  fs.writeFileSync(at('.toolrc'), '2')
  assert.deepEqual(values(), [2, 1])
  finder.invalidate(at('.toolrc'))
  assert.deepEqual(values(), [2, 2])
  fs.rmSync(at('.toolrc'))
  assert.deepEqual(values(), [undefined, 2])
})

function monorepo(more) {
  return tree({
    '.git/': '',
    '.toolrc': '"root"',
    'readme.md': 'x',
    'packages/a/package.json': '{"tool": "a"}',
    'packages/a/1.md': 'x',
    'packages/a/docs/2.md': 'x',
    'packages/a/docs/3.md': 'x',
    'packages/b/package.json': '{}',
    'packages/b/4.md': 'x',
    'packages/broken/.toolrc': '{\n  "a": 1\n  "b": 2\n}',
    'packages/broken/5.md': 'x',
    'packages/broken/6.md': 'x',
    ...more
  })
}

test('unified-engine: one call for each path in a run, and nothing cached for the next', async () => {
  // A second set of options must not cause a second call for the same path.
  const at = monorepo({
    'packages/b/.remarkrc':
      '{"plugins": [["./seek.mjs", {"extra": {"names": ".toolrc"}}]]}',
    'packages/b/seek.mjs': `export {default} from '${import.meta.resolve('vfile-seek/plugin')}'`
  })
  const plugins = [
    [seek, {tool: {...tool, parse: (file) => JSON.parse(file.value)}}]
  ]

  async function runEngine() {
    const streamError = new PassThrough()
    const {code, files} = await new Promise((resolve, reject) => {
      engine(
        {
          cwd: at(),
          files: ['.'],
          extensions: ['md'],
          processor: remark,
          plugins,
          rcName: '.remarkrc',
          streamError,
          color: false
        },
        (error, code, context) =>
          error ? reject(error) : resolve({code, ...context})
      )
    })
    const values = files.map(
      (file) =>
        `${file.stem}=${file.messages.length > 0 ? 'failed' : file.data.tool.value}`
    )
    return {
      code,
      values: values.sort().join(' '),
      report: await text(streamError.end())
    }
  }

  let first
  const calls = await watchDisk(async () => (first = await runEngine()))
  assert.equal(first.code, 1)
  assert.equal(first.values, '1=a 2=a 3=a 4=root 5=failed 6=failed readme=root')
  assert.ok(
    first.report.includes(
      `Cannot parse config \`${at('packages/broken/.toolrc')}\` at 3:3`
    )
  )

  // The engine makes no sync `lstat` calls of its own.
  const looks = describe(
    at,
    calls.filter((call) => call.sync && call.method === 'lstat')
  )
  assert.equal(new Set(looks).size, looks.length)
  assert.equal(looks.filter((look) => look.endsWith('.toolrc')).length, 6)
  const reads = describe(
    at,
    calls.filter(
      (call) => call.method === 'readFile' && /broken.\.toolrc$/.test(call.path)
    )
  )
  assert.equal(reads.length, 1)

  fs.writeFileSync(at('packages/broken/.toolrc'), '"mended"')
  fs.writeFileSync(at('.toolrc'), '"edited"')
  const second = await runEngine()
  assert.equal(second.code, 0)
  assert.equal(
    second.values,
    '1=a 2=a 3=a 4=edited 5=mended 6=mended readme=edited'
  )
})

test('remark-cli loads it by name from a JSON `.remarkrc`', () => {
  const at = monorepo({
    ...installed,
    '.remarkrc': JSON.stringify({
      plugins: [['vfile-seek/plugin', {tool}], './tell.mjs']
    }),
    'tell.mjs':
      "export default () => (_, file) => void file.info('tool is ' + file.data.tool.value)"
  })
  const cli = path.join(checkout, 'node_modules/remark-cli/cli.js')
  const {status, stderr} = run(process.execPath, [cli, '.', '--no-color'], {
    cwd: at()
  })

  assert.equal(status, 1)
  assert.match(slashed(stderr), /docs\/2\.md\n.*tool is a\n/)
  assert.match(stderr, /4\.md\n.*tool is root\n/)
  assert.match(
    slashed(stderr),
    /5\.md\n.*Cannot parse config .*broken\/\.toolrc/
  )
})

test('bad options fail when the plugin is attached', () => {
  for (const [options, message] of [
    ['tool', /`options`/],
    [{tool: '.toolrc'}, /`tool` to be finder options or a finder/],
    [{tool: {...createConfigFinder(tool)}}, /a finder from this version/],
    [{tool: {}}, /`names`/],
    [JSON.parse('{"__proto__": {"names": "rc"}}'), /__proto__/]
  ]) {
    assert.throws(() => remark().use(seek, options).freeze(), {
      name: 'TypeError',
      message
    })
  }
})

test('it is sync while it can be', async () => {
  const at = tree({
    'sync/.toolrc.mjs': 'export default 1',
    'late/.toolrc.mjs': 'export default await 2',
    'late/rc': '3',
    'broken/.toolrc.mjs': 'await 1; throw new Error("no good")'
  })
  const options = {tool: 'tool', execute: true}

  for (const given of [options, createConfigFinder(options)]) {
    const parsed = []
    const parse = async (file) => parsed.push(file) && file.value
    const processor = remark().use(seek, {
      tool: given,
      other: {names: 'rc', parse}
    })
    assert.equal(processor.processSync(doc(at, 'sync/x.md')).data.tool.value, 1)

    const {data} = await processor.process(doc(at, 'late/x.md'))
    assert.deepEqual(
      [data.tool.value, data.other.value, parsed.length],
      [2, '3', 1]
    )
    assert.throws(
      () => processor.processSync(doc(at, 'late/x.md')),
      /finished async/
    )
    await assert.rejects(processor.process(doc(at, 'broken/x.md')), /no good/)
  }
})

test('an ES module that is edited is seen by a long-lived processor', async () => {
  const at = tree()
  const processor = remark().use(seek, {tool: {tool: 'tool', execute: true}})

  for (const value of [1, 2, 3]) {
    fs.writeFileSync(at('.toolrc.mjs'), 'export default ' + value)
    assert.equal((await processor.process(doc(at))).data.tool.value, value)
  }
})

test('`false` switches a key off', () => {
  const at = tree({'.toolrc': '1'})
  const processor = remark()
    .use(seek, {tool, other: tool})
    .use(seek, {tool: false})
  assert.deepEqual(Object.keys(processor.processSync(doc(at)).data), ['other'])
})

test('each file gets its own plain objects and arrays, of any shape', () => {
  const at = tree({rc: ''})
  const shared = Object.assign(Object.create(null), {list: [1]})
  const config = JSON.parse(
    `{"__proto__": [], "deep": ${'['.repeat(1e5) + ']'.repeat(1e5)}}`
  )
  Object.assign(config, {
    a: shared,
    b: shared,
    kept: [new Map(), /a/, String, new VFile(), null, api],
    self: config
  })

  const finder = createConfigFinder({names: 'rc', parse: () => config})
  const {value} = remark().use(seek, {tool: finder}).processSync(doc(at))
    .data.tool

  assert.deepEqual(value.a, shared)
  assert.notEqual(value.a.list, shared.list)
  assert.equal(value.b, value.a)
  assert.equal(value.self, value)
  assert.ok(value.kept.every((each, index) => each === config.kept[index]))
  assert.notEqual(value.deep[0][0], config.deep[0][0])
  assert.notEqual(value.__proto__, config.__proto__)
  assert.equal(Object.getPrototypeOf(value), Object.prototype)
})

test('the causes of a failure stay, and other errors pass as they are', async () => {
  const at = tree({rc: ''})
  const cause = Object.assign(new RangeError('mine', {cause: 'text'}), {
    code: 'MINE'
  })
  const throwing = () => {
    throw cause
  }
  const process = (options) =>
    remark().use(seek, {tool: options}).process(doc(at))

  await assert.rejects(
    process({names: 'none', stopAt: throwing}),
    (error) => error === cause
  )
  await assert.rejects(process({names: 'rc', parse: throwing}), (error) => {
    const {code, message, cause: last} = error.cause.cause
    assert.deepEqual(
      [error.cause.file, code, message, last],
      [at('rc'), 'MINE', 'mine', 'text']
    )
    return error.cause.cause instanceof RangeError
  })
  assert.match(cause.stack, /\n +at /)

  // A reporter would follow this cycle forever.
  cause.cause = cause
  await assert.rejects(
    process({names: 'rc', parse: throwing}),
    (error) => error.cause.cause.cause === undefined
  )
})

test('the copy of a frozen config may be changed', () => {
  const config = Object.freeze({list: Object.freeze([1])})
  const {value} = remark()
    .use(seek, {tool: {names: 'rc', parse: () => config}})
    .processSync(doc(tree({rc: ''}))).data.tool

  value.list.push(2)
  value.added = 3
  assert.deepEqual(value, {list: [1, 2], added: 3})
})

test('an array under a symbol is copied too', () => {
  const symbol = Symbol('field')
  const config = {[symbol]: [1]}
  const {value} = remark()
    .use(seek, {tool: {names: 'rc', parse: () => config}})
    .processSync(doc(tree({rc: ''}))).data.tool

  assert.deepEqual(value[symbol], [1])
  assert.notEqual(value[symbol], config[symbol])
})

test.run()
