import assert from 'node:assert/strict'
import fc from 'fast-check'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import yaml from 'yaml'
import {check} from '../../support/arbitraries.js'
import {load, savedForms} from '../../support/finder.js'
import {inProcess} from '../../support/process.js'
import {tree} from '../../support/tree.js'

const value = async (name, content) =>
  (await load(content, {}, name)).data.config
const commented = '{\n  // note\n  "width": 80, /* more */\n}\n'
const anyName = [
  '.toolrc',
  'tool.json',
  'tool.jsonc',
  '.toolrc.yml',
  'tool.YAML',
  'tool.conf'
]

test('JSON with comments and trailing commas, under any name', async () => {
  for (const name of [...anyName, 'package.json']) {
    assert.deepEqual(await value(name, commented), {width: 80})
    assert.deepEqual(await value(name, '// note\n["//", [1,],]'), ['//', [1]])
    assert.equal(await value(name, '"text"'), 'text')
  }
})

test('YAML 1.2, by its extension or without one', async () => {
  for (const name of [
    '.toolrc',
    '.config/toolrc',
    '.toolrc.yml',
    'tool.yaml'
  ]) {
    for (const [content, expected] of [
      ['width: 80', {width: 80}],
      ['# note\n- a\n- 0o10\n', ['a', 8]],
      [
        '%YAML 1.2\n---\na: no\nb: 2001-01-01\n...\n',
        {a: 'no', b: '2001-01-01'}
      ],
      ['a: &x [1]\nb: *x\nc: //host', {a: [1], b: [1], c: '//host'}],
      ['# note\n{a: http://b, c: "// d"}', {a: 'http://b', c: '// d'}]
    ]) {
      assert.deepEqual(await value(name, content), expected)
    }
  }

  assert.deepEqual(await value('a.yml', '{width: 80}'), {width: 80})
  assert.deepEqual(await value('a.yml', '/docs: 1'), {'/docs': 1})
  assert.equal(await value('a.yml', 'text'), 'text')
  assert.equal(await value('a.yml', '~'), null)
})

test('a file that is blank, or contains only comments', async () => {
  for (const name of anyName) {
    for (const content of [...savedForms(''), ' \r\n', '// a\n/* b */']) {
      assert.deepEqual(await value(name, content), {})
    }
  }

  for (const name of ['.toolrc', 'a.yml']) {
    assert.deepEqual(await value(name, '# note\n'), {})
    assert.deepEqual(await value(name, '---\n# note\n'), {})
  }
})

test('byte-order marks, encodings and line endings do not change a config', async () => {
  const expected = {name: 'é 日本 😀', text: 'a\nb\n'}
  const json = JSON.stringify(expected, undefined, 2)
  const inYaml = '# note\nname: é 日本 😀\ntext: |\n  a\n  b\n'

  for (const [name, clean, parse] of [
    ['a.json', json],
    ['.toolrc', `// note\n${json}\n`],
    ['.toolrc', inYaml],
    ['a.yaml', inYaml],
    ['a.own', inYaml, (file) => yaml.parse(file.value)]
  ]) {
    for (const saved of savedForms(clean)) {
      const found = await load(saved, {parse}, name)
      assert.deepEqual(found.data.config, expected)
      assert.equal(found.value, clean)
    }
  }
})

test('any JSON parses the same with a comment, and as YAML', () =>
  check(fc.jsonValue(), async (any) => {
    const text = JSON.stringify({any}, undefined, 1)
    const expected = JSON.parse(text)
    assert.deepEqual(await value('a.json', text + '// note'), expected)
    assert.deepEqual(await value('a.yaml', yaml.stringify(expected)), expected)
  }))

test('`__proto__` is a key like any other', async () => {
  for (const content of ['{"__proto__": {"a": 1},}', '__proto__: {a: 1}']) {
    assert.deepEqual(
      await value('.toolrc', content),
      JSON.parse('{"__proto__": {"a": 1}}')
    )
  }
})

test('each syntax error has a line and a column', async () => {
  for (const [name, content, reason, line, column] of [
    ['a.json', '{\n\n  "width": NaN\n}', /Expected JSON, got `NaN`$/, 3, 12],
    ['a.json', "{'a': 1}", /got `'a'`$/, 1, 2],
    ['a.json', '{"a": "b\n}', /ends on its line, got `"b`$/, 1, 7],
    ['a.json', '{"a": 1}}', /nothing more/, 1, 9],
    ['a.json', '{,}', /Expected a value/, 1, 2],
    ['a.json', '{} /* a\nb', /a comment that ends/, 1, 4],
    ['a.json', 'width: 80', /Expected JSON/, 1, 1],
    ['.toolrc', '# note\nwidth = 80', /mapping or list; pass `parse`/, 2, 1],
    ['.toolrc', '[tool]\nwidth = 80', /Expected JSON/, 1, 2],
    ['a.toml', 'width = 80', /read as JSON, so pass `parse`/, 1, 1],
    ['a.yml', 'a: 1\na: 2', /duplicated mapping key$/, 2, 1],
    ['a.yml', 'a:\n\tb: 1', /tab/, 2, 1],
    ['a.yml', 'a: *b', /alias/, 1, 5],
    ['a.yml', 'a: !!js/function b', /unknown/, 1, 4],
    ['a.yml', 'a: 1\n---\nb: 2', /one document/, 2, 1],
    ['a.yml', '---\na: 1\n...\nb: 2', /one document/, 3, 1],
    ['a.yml', '// note\n{"a" 1}', /Expected ':'/, 2, 6],
    ['a.yml', '{a: 1 // note\n}', /`#` to start a comment/, 1, 7],
    ['.toolrc', '# a\n{\n// note\n"a": 1}', /`#` to start a comment/, 3, 1]
  ]) {
    await assert.rejects(value(name, content), {
      ruleId: 'parse',
      reason,
      line,
      column
    })
  }
})

test('a module is not run without `execute`', async () => {
  for (const extension of ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'JS']) {
    await assert.rejects(
      value('a.' + extension, 'globalThis.ran = true'),
      /`execute: true`/
    )
  }

  assert.equal(globalThis.ran, undefined)
  assert.deepEqual(await value('a.js', '{"a": 1}'), {a: 1})
})

function once(name, content) {
  return createConfigFinder({tool: 'a'}).loadSync(tree({[name]: content})(name))
    .data.config
}

test('a parser is loaded on first need', () => {
  const at = tree({'a.json': '{}', 'b.json': '[1,]', 'c.yml': 'a: 1'})

  async function work(paths) {
    const {createConfigFinder} = await import('vfile-seek')
    const {cache} = (await import('node:module')).createRequire(paths[0])
    const finder = createConfigFinder({tool: 'a'})

    return paths.map((path) => {
      finder.loadSync(path)
      const loaded = Object.keys(cache).join()
      return ['jsonc-parser', 'js-yaml'].filter((name) => loaded.includes(name))
    })
  }

  assert.deepEqual(
    inProcess(
      work,
      ['a.json', 'c.yml', 'b.json'].map((name) => at(name))
    ),
    [[], ['js-yaml'], ['jsonc-parser', 'js-yaml']]
  )
})

test('without an extension, an object with bare keys or single quotes is YAML', async () => {
  for (const [content, expected] of [
    ["{semi: false, quote: 'x'}", {semi: false, quote: 'x'}],
    [
      '{\n  extends: airbnb,\n  rules: {"a": [2, null, -1.5e3, "b"]}\n}',
      {extends: 'airbnb', rules: {a: [2, null, -1500, 'b']}}
    ],
    ['{"a": 1, no-b: 0}', {a: 1, 'no-b': 0}],
    ["['a', b]", ['a', 'b']],
    ['{"a": 1 # note\n}', {a: 1}]
  ]) {
    assert.deepEqual(await value('.toolrc', content), expected)
  }
})

test('a typo in JSON stays an error, though YAML would accept it', async () => {
  for (const [content, reason, column] of [
    ['{"a": tru}', /got `tru`/, 7],
    ['{"a": NaN}', /got `NaN`/, 7],
    ['{"a": http://b}', /got `http`/, 7],
    ['{"a": }', /Expected a value/, 7],
    ['{"a": 1, b": 2}', /got `b`/, 10],
    ['[1 2]', /Expected ','/, 4],
    ['[tool]', /got `tool`/, 2],
    ['{b: 1, "a": [tru]}', /got `tru`/, 14],
    ['{b: 1, a": 2}', /got `a"`/, 8],
    ['{b: 1, a:2}', /a value after this key/, 11],
    ['{b: 1, [a]}', /a value after this key/, 1],
    ['{b: 1, // note\n}', /`#` to start a comment/, 8]
  ]) {
    await assert.rejects(value('.toolrc', content), {reason, line: 1, column})
  }

  assert.throws(() => once('.toolrc', '{' + ' '.repeat(5e6)), /not strict JSON/)
})

test('lines in brackets need not be indented, as in remark-cli and cosmiconfig', async () => {
  for (const [content, expected] of [
    ['plugins: [\n  a\n]\n', {plugins: ['a']}],
    [
      'a:\n  - b: {\n      c: 1\n    }\nd: |\n  ]\n',
      {a: [{b: {c: 1}}], d: ']\n'}
    ],
    [
      'a:\n  b: [\nc,\n  {\n    d: 1\n}, "e\nf"]',
      {a: {b: ['c', {d: 1}, 'e f']}}
    ]
  ]) {
    for (const name of ['.toolrc', '.toolrc.yml']) {
      assert.deepEqual(await value(name, content), expected)
    }
  }

  for (const [content, reason, line, column] of [
    ['a: [\n  b\n]\na: 1', /duplicated/, 4, 1],
    ['a: [\n  b\n, *c]', /alias/, 3, 4],
    ['a: [\n  b,\n', /deficient indentation/, 3, 1]
  ]) {
    await assert.rejects(value('a.yml', content), {reason, line, column})
  }
})

test('a marker after a tag and a byte-order mark starts a second document', async () => {
  await assert.rejects(value('a.yml', '!a \n\uFEFF---'), {
    reason: /at 2:1: Expected one document/
  })
})

test('a reason quotes no other line', async () => {
  await assert.rejects(value('a.yml', 'a: !<x\npassword: hunter2\nb: >'), {
    reason: /at 1:\d+: tag name cannot contain such characters: x$/
  })
})

test('a no-break space after a colon is named, on its line', async () => {
  for (const [content, line, column] of [
    ['a:\u00A01\nb: 2', 1, 3],
    ['a: 1\nb:\u00A02\nc: 3', 2, 3],
    ['a: 1\nb:\u00A02', 2, 3],
    ['a:\u00A01', 1, 3],
    ['a:\n  b:\u00A01', 2, 5]
  ]) {
    await assert.rejects(value('a.yml', content), {
      reason: /a no-break space \(U\+00A0\)$/,
      line,
      column
    })
  }

  await assert.rejects(value('a.yml', 'a:\u30001\nb: 2'), /space \(U\+3000\)$/)

  // In a value it is text, and not the cause of another error.
  const inText = 'a: |\n  Note:\u00A0b\nc:\n  - Note:\u00A0d\n'
  assert.deepEqual(await value('a.yml', inText), {
    a: 'Note:\u00A0b\n',
    c: ['Note:\u00A0d']
  })
  await assert.rejects(value('a.yml', inText + 'a: 1'), /duplicated/)
})

test('a key that is a mapping has its position, or none', async () => {
  await assert.rejects(value('a.yml', 'a: 1\nb: 2\nt: {{name}}'), {
    reason: /complex keys/,
    line: 3,
    column: 5
  })
  await assert.rejects(value('a.yml', 'a: &x [1]\n*x : 2'), {
    reason: /complex keys/,
    line: undefined
  })
})

test('`packageField` applies to a `package.yaml` in `names`', async () => {
  const read = async (text, options) =>
    (await load(text, {tool: 'tool', ...options}, 'package.yaml'))?.data.config

  assert.deepEqual(await read('name: a\ntool:\n  width: 80'), {width: 80})
  assert.equal(await read('name: a'), undefined)
  assert.equal(await read('a: {b: 1}', {packageField: 'a.b'}), 1)
  assert.deepEqual(await read('name: a', {tool: undefined}), {name: 'a'})
  assert.equal(await read('name: a', {parse: String}), 'name: a')
})

test('a block may end between two lists that are not indented', async () => {
  const text = 'a:\n  b:\n    c: [\n1\n]\n    d: 2\n  e: 3\nf: [\n4\n]'
  assert.deepEqual(await value('a.yml', text), {
    a: {b: {c: [1], d: 2}, e: 3},
    f: [4]
  })
})

test('a second document is an error, also after an indented marker', async () => {
  await assert.rejects(value('a.yml', ' --- a\n--- b'), /got a second/)
})

test.run()
