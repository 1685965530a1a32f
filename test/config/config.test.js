import assert from 'node:assert/strict'
import fs from 'node:fs'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createConfigFinder} from 'vfile-seek'
import yaml from 'yaml'
import {both} from '../support/both.js'
import {describe, systemError, watchDisk} from '../support/disk.js'
import {load, search} from '../support/finder.js'
import {testWith} from '../support/system.js'
import {pipe, project, tree} from '../support/tree.js'

const parseYaml = (file) => yaml.parse(String(file))

test('names by priority, then the package field; nearest and all', async () => {
  const at = tree({
    'package.json': '{"tool": null}',
    'a/package.json': '{"tool": "passed over"}',
    'a/second': '2',
    'a/b/package.json': '{"other": 1}',
    'a/b/c/second': '"passed over"',
    'a/b/c/first': '{"a": 1}'
  })
  const options = {
    names: ['package.json', 'first', 'second'],
    packageField: 'tool',
    stopAt: at()
  }
  const found = await search(
    'findAll',
    options,
    new VFile({cwd: at(), path: 'a/b/c/x.md'})
  )

  assert.deepEqual(at.names(found), ['a/b/c/first', 'a/second', 'package.json'])
  assert.deepEqual(
    found.map((each) => each.data.config),
    [{a: 1}, 2, null]
  )
  assert.ok(found[0] instanceof VFile)
  assert.equal(found[0].value, '{"a": 1}')
  assert.equal(at.names(await search('find', options, at('a/b'))), 'a/second')
})

test('a package field has to be its own, and is always JSON', async () => {
  for (const content of ['{}', 'null', '']) {
    const at = tree({'package.json': content})
    assert.equal(
      await search('find', {packageField: 'constructor', stopAt: at()}, at()),
      undefined
    )
  }

  const at = tree({'package.json': '{"tool": 1}'})
  assert.equal(
    (await search('find', {packageField: 'tool', parse: () => 2}, at())).data
      .config,
    1
  )
  assert.deepEqual(
    (await search('find', {names: 'package.json'}, at())).data.config,
    {tool: 1}
  )
})

test('a dotted package field, unless a field has that very name', async () => {
  for (const [content, expected] of [
    ['{"config": {"tool": {}}}', {}],
    ['{"config": {"tool": 1}, "config.tool": null}', null],
    ['{"config": {"tool": 1,}} // note', 1],
    ['{"config": null}', undefined],
    ['{"config": "tool"}', undefined]
  ]) {
    const at = tree({'package.json': content})
    const options = {packageField: 'config.tool', stopAt: at()}
    assert.deepEqual(
      (await search('find', options, at()))?.data.config,
      expected
    )
  }
})

test('`tool` stands for its names in order, with modules only under `execute`', async () => {
  const endings = [
    '',
    '.json',
    '.jsonc',
    '.cjs',
    '.mjs',
    '.js',
    '.yaml',
    '.yml'
  ]
  const names = [
    ...endings.map((ending) => '.spellrc' + ending),
    ...endings.map((ending) => '.config/spellrc' + ending),
    ...['cjs', 'mjs', 'js'].map((ending) => 'spell.config.' + ending),
    'package.json'
  ]

  for (const execute of [true, false]) {
    const at = tree({
      ...Object.fromEntries(names.map((name) => [name, ''])),
      'package.json': '{"spell": {}}'
    })
    const found = []
    let config

    while (
      (config = await search(
        'find',
        {tool: 'spell', execute, stopAt: at()},
        at()
      ))
    ) {
      found.push(at.names(config))
      fs.rmSync(config.path)
    }

    assert.deepEqual(
      found,
      names.filter((name) => execute || !name.endsWith('js'))
    )
  }
})

test('`names` and `packageField` outrank those of `tool`', async () => {
  const at = tree({'.spellrc': '1', 'package.json': '{"spell": 2, "own": 3}'})
  const value = async (options) =>
    (await search('find', {tool: 'spell', ...options}, at())).data.config
  assert.equal(await value({names: 'other'}), 2)
  assert.equal(await value({names: [], packageField: 'own'}), 3)
})

test('`rootField` ends `findAll`, and nothing above it is looked at', async () => {
  const at = tree({
    'package.json': '{',
    'a/.toolrc': '{"root": true}',
    'a/b/.toolrc': '{"root": "true"}',
    'a/b/c/d/.toolrc': 'null'
  })
  const options = {tool: 'tool', rootField: 'root'}
  const calls = await watchDisk(async () => {
    assert.deepEqual(
      at.names(await search('findAll', options, at('a/b/c/d'))),
      ['a/b/c/d/.toolrc', 'a/b/.toolrc', 'a/.toolrc']
    )
  })
  assert.ok(calls.every((call) => call.path.startsWith(at('a'))))
})

testWith('links')(
  'a broken symlink or a symlink loop counts as a broken config',
  async () => {
    for (const [link, code] of [
      ['gone', 'ENOENT'],
      ['../.toolrc/below', 'ENOTDIR'],
      ['.toolrc', 'ELOOP']
    ]) {
      const at = tree({'.toolrc': '1', 'a/.toolrc': {link}})

      for (const method of ['find', 'findSync']) {
        await assert.rejects(
          async () => createConfigFinder({tool: 'tool'})[method](at('a')),
          (error) => {
            assert.ok(
              error.reason.startsWith(
                `Cannot read config \`${at('a/.toolrc')}\``
              )
            )
            return error.cause.code === code
          }
        )
      }
    }

    const at = tree({'.toolrc': '1', 'a/.toolrc': {link: '.'}})
    assert.equal(
      at.names(await search('find', {tool: 'tool'}, at('a'))),
      '.toolrc'
    )
  }
)

test('`load` reads one file as a search would, and shares its memory', async () => {
  const at = tree({
    '.toolrc': 'width: 80',
    'other.jsonc': '[1,]',
    'broken.yml': 'a: [',
    'package.json': '{"tool": 1}',
    'a/package.json': '{}'
  })
  const finder = createConfigFinder({tool: 'tool', cwd: at()})
  const value = async (place) => (await both(finder).load(place))?.data.config

  assert.equal(await finder.load('.toolrc'), finder.findSync('.'))
  assert.deepEqual(await value(pathToFileURL(at('other.jsonc'))), [1])
  assert.equal(await value('package.json'), 1)
  assert.equal(await value('a/package.json'), undefined)
  await assert.rejects(value('broken.yml'), {ruleId: 'parse', line: 1})

  fs.writeFileSync(at('other.jsonc'), '2')
  assert.deepEqual(await value('other.jsonc'), [1])
  finder.invalidate('other.jsonc')
  assert.equal(await value('other.jsonc'), 2)

  const parse = (file) => (file.basename === '.toolrc' ? file.value : undefined)
  assert.equal(
    (await search('load', {tool: 'a', parse}, at('.toolrc'))).data.config,
    'width: 80'
  )
  assert.equal(
    await search('load', {tool: 'a', parse}, at('broken.yml')),
    undefined
  )
})

test('`load` of what is not there, or is not a file', async () => {
  const at = tree({'directory/': ''})

  for (const method of ['load', 'loadSync']) {
    const finder = createConfigFinder({tool: 'tool'})
    const load = async (place) => finder[method](place)

    await assert.rejects(load(at('late')), (error) => {
      assert.deepEqual([error.ruleId, error.file], ['read', at('late')])
      return error.cause.code === 'ENOENT'
    })
    await assert.rejects(load(at('directory')), /not a regular file/)
    await assert.rejects(load('/'), /not a regular file/)

    fs.writeFileSync(at('late'), '1')
    assert.equal((await load(at('late'))).data.config, 1)
    fs.rmSync(at('late'))
  }
})

test('a `package.json` may be a whole config for one directory, and a field for another', () => {
  const at = tree({'a/package.json': '{"tool": 1}'})
  const finder = createConfigFinder({
    names: 'a/package.json',
    packageField: 'tool',
    stopAt: at()
  })
  assert.deepEqual(
    [at('a'), at()].map((from) => finder.findSync(from).data.config),
    [1, {tool: 1}]
  )
})

test('`cwd`, `stopAt` and `boundary`', async () => {
  const at = project({rc: '1', 'a/rc': '2'})

  for (const options of [
    {stopAt: 'a'},
    {boundary: '.config'},
    {stopAt: (directory) => directory === at('a')}
  ]) {
    const found = await search(
      'findAll',
      {names: 'rc', cwd: at(), ...options},
      'a/b'
    )
    assert.deepEqual(at.names(found), ['a/rc'])
  }

  const finder = createConfigFinder({names: 'rc', stopAt: '.'})
  const count = (cwd) =>
    finder.findAllSync(new VFile({cwd, path: at('a/x.md')})).length
  assert.deepEqual([count(at()), count(at('a'))], [2, 1])
})

testWith('links', 'pipes')(
  'what is not a regular file is skipped, and not opened',
  async () => {
    const at = project({
      'a/b/.toolrc': pipe,
      real: '1',
      '.toolrc': {link: 'real'}
    })
    const calls = await watchDisk(async () => {
      const found = await search(
        'find',
        {names: ['.config/tool.json', '.toolrc']},
        at('a/b')
      )
      assert.equal(at.names(found), '.toolrc')
    })
    const reads = calls.filter((call) => call.method === 'readFile')
    assert.deepEqual(describe(at, reads), [
      'readFile .toolrc',
      'readFile .toolrc'
    ])
  }
)

test('`parse` may be async, and may say "keep looking"', async () => {
  const at = tree({rc: 'far', 'a/rc': 'near'})
  const parse = (file) => (file.value === 'near' ? undefined : file.value)
  assert.equal(
    (await search('find', {names: 'rc', parse}, at('a'))).data.config,
    'far'
  )

  const finder = createConfigFinder({
    names: 'rc',
    parse: async (file) => parse(file)
  })
  assert.throws(() => finder.findSync(at('a')), {
    name: 'TypeError',
    message: /`parse`.*promise/
  })
  assert.equal((await finder.find(at('a'))).data.config, 'far')
})

test('each config is read and parsed once, broken or not', async () => {
  const at = tree({rc: '{}', 'a/b/': '', 'broken/rc': '{'})
  const parsed = []
  const finder = createConfigFinder({
    names: 'rc',
    stopAt: at(),
    parse: (file) => parsed.push(file) && JSON.parse(file.value)
  })

  const calls = await watchDisk(async () => {
    const found = await Promise.all(
      ['.', 'a', 'a/b', 'a'].map((start) => finder.find(at(start)))
    )
    finder.invalidate(at('a/x.md'))
    found.push(finder.findSync(at('a/b')), ...(await finder.findAll(at())))
    assert.equal(new Set(found).size, 1)
    await assert.rejects(finder.find(at('broken')), {ruleId: 'parse'})
    assert.throws(() => finder.findAllSync(at('broken')), {ruleId: 'parse'})
  })

  assert.deepEqual(at.names(parsed), ['rc', 'broken/rc'])
  assert.equal(calls.filter((call) => call.method === 'readFile').length, 2)
})

test('a sync call that overtakes an async one leaves one VFile', async () => {
  const at = tree({rc: '{}'})
  const finder = createConfigFinder({names: 'rc'})
  let overtaker

  await watchDisk(
    async () => assert.equal(await finder.find(at()), overtaker),
    async (call) => {
      if (call.sync || call.method !== 'readFile') return
      overtaker = finder.findSync(at())
    }
  )

  assert.equal(await finder.find(at()), overtaker)
  assert.equal(finder.findAllSync(at())[0], overtaker)
})

test('a system error inside `parse` is not cached', async () => {
  const at = tree({rc: ''})

  for (const method of ['find', 'findSync']) {
    const errors = [
      systemError('EMFILE'),
      new Error('Wrapped', {cause: systemError('EIO')})
    ]
    const finder = createConfigFinder({
      names: 'rc',
      parse() {
        if (errors.length > 0) throw errors.shift()
        return 1
      }
    })
    const find = async () => finder[method](at())

    await assert.rejects(find, /EMFILE/)
    await assert.rejects(find, /Wrapped/)
    assert.equal((await find()).data.config, 1)
  }
})

test('a config that is added, edited, fixed or removed, then reported', async () => {
  for (const report of ['invalidate', 'clear']) {
    const at = tree({rc: '1', 'a/': ''})
    const finder = createConfigFinder({names: 'rc', cwd: at()})
    const after = async (content) => {
      if (content) fs.writeFileSync(at('a/rc'), content)
      else fs.rmSync(at('a/rc'), {force: true})
      finder[report]('a/rc')
      return (await both(finder).find('a')).data.config
    }

    assert.deepEqual(
      [await after(), await after('2'), await after('3')],
      [1, 2, 3]
    )
    await assert.rejects(after('{'), {fatal: true})
    assert.deepEqual([await after('4'), await after()], [4, 1])
  }
})

test('a change that is reported while a config is being parsed', () => {
  const at = tree({rc: 'old'})
  const finder = createConfigFinder({
    names: 'rc',
    parse(file) {
      fs.writeFileSync(file.path, 'new')
      finder.invalidate(file.path)
      return file.value
    }
  })
  assert.equal(finder.findSync(at()).data.config, 'old')
  assert.equal(finder.findSync(at()).data.config, 'new')
})

const utf16 = (text) => Buffer.from(text, 'utf16le')

const notText = /^Cannot decode .*: it is not valid text; save it as UTF-8$/

test('a replacement character in UTF-8 is text', async () => {
  assert.equal((await load('"\uFFFD"')).data.config, '\uFFFD')
})

function throwAsInBun() {
  throw Object.defineProperty(new Error('no good'), 'line', {value: 700})
}

test('a config of no use fails with a message that names it and the cause', async () => {
  const throwing = (fields) => ({
    parse() {
      throw Object.assign(new Error('no good'), fields)
    }
  })

  for (const [content, options, pattern, line, column] of [
    [
      '{\r\n  "a": 1\r\n  "b": 2\r\n}',
      {},
      /^Cannot parse .* at 3:3: Expected ','/,
      3,
      3
    ],
    ['{"a": ', {}, /^Cannot parse .*end of JSON/, 1, 7],
    [Buffer.from('{\n"é": 1}', 'latin1'), {}, notText, 2, 2],
    [utf16('{}'), {}, notText, 1, 2],
    [Buffer.from('fffe00007b0000007d000000', 'hex'), {}, notText, 1, 1],
    [utf16('\uFEFF"\uD800"'), {}, notText, 1, 2],
    ['{\n1', {parse: (file) => JSON.parse(file.value)}, /JSON/, 2, 1],
    ['a: 1\na: 2\n', {parse: parseYaml}, /unique/, 2, 1],
    ['', throwing({mark: {line: 1, column: 0}}), /no good$/, 2, 1],
    ['', throwing({lineNumber: 4, columnNumber: 5}), /no good$/, 4, 5],
    ['', throwing({line: 6}), /no good$/, 6, 1],
    ['', {parse: throwAsInBun}, /`: no good$/],
    [
      '',
      {parse: (file) => file.fail('mine', {line: 7, column: 8})},
      /mine$/,
      7,
      8
    ],
    ['1234', {maxSize: 3}, /^Cannot read .*4 bytes, more than `maxSize`/]
  ]) {
    const at = tree({rc: '{}', 'a/rc': content})

    await assert.rejects(
      search('find', {names: 'rc', ...options}, at('a')),
      (error) => {
        assert.ok(error instanceof new VFile().message('').constructor)
        assert.match(error.reason, pattern)
        assert.ok(error.reason.includes(at('a/rc')))
        assert.deepEqual(
          [error.fatal, error.file, error.source, error.line, error.column],
          [true, at('a/rc'), 'vfile-seek', line, column]
        )
        return error.cause instanceof Error
      }
    )
  }

  const at = tree({rc: '', 'package.json': '{'})
  const finder = createConfigFinder({
    names: 'rc',
    parse: () => Promise.reject('text')
  })
  await assert.rejects(finder.find(at()), {reason: /: text$/, cause: 'text'})
  await assert.rejects(search('find', {packageField: 'tool'}, at()), {
    file: at('package.json')
  })
})

test('a config past `maxSize` is not read', async () => {
  const calls = await watchDisk(() =>
    assert.rejects(load('1234', {maxSize: 3}))
  )
  assert.deepEqual(
    new Set(calls.map((call) => call.method)),
    new Set(['lstat', 'stat'])
  )
})

test('a failure at any disk call is reported, and not cached', async () => {
  const at = tree({rc: '1', 'a/rc': '2'})

  for (const method of ['find', 'findSync']) {
    for (const [failing, code] of [
      ['lstat', 'EIO'],
      ['stat', 'ESTALE'],
      ['readFile', 'EMFILE'],
      ['readFile', 'EACCES']
    ]) {
      const finder = createConfigFinder({names: 'rc'})
      const error = systemError(code)

      await watchDisk(
        () =>
          assert.rejects(
            async () => finder[method](at('a')),
            failing === 'lstat' ? error : {cause: error, file: at('a/rc')}
          ),
        (call) => call.method === failing && call.path === at('a/rc') && error
      )
      assert.equal((await finder[method](at('a'))).data.config, 2)
    }
  }
})

test('a config that vanishes before it is read is not there', async () => {
  const at = tree({rc: '1', 'a/rc': '2'})
  await watchDisk(
    async () =>
      assert.equal(
        (await search('find', {names: 'rc'}, at('a'))).data.config,
        1
      ),
    (call) =>
      void (call.method === 'readFile' && fs.rmSync(at('a/rc'), {force: true}))
  )
})

test('bad arguments', async () => {
  for (const [options, name] of [
    [undefined, 'names'],
    ['rc', 'options'],
    [{names: [/rc/]}, 'names'],
    ...['', '.spell', '@scope/spell', 'a\0'].map((tool) => [{tool}, 'tool']),
    [{tool: 'a', execute: 'yes'}, 'execute'],
    [{tool: 'a', rootField: ''}, 'rootField'],
    ...[
      'tool',
      'packageField',
      'rootField',
      'parse',
      'cwd',
      'stopAt',
      'boundary',
      'maxSize'
    ].map((name) => [{names: 'rc', [name]: true}, name])
  ]) {
    assert.throws(() => createConfigFinder(options), {
      name: 'TypeError',
      message: new RegExp(`^Expected \`${name}\``)
    })
  }

  await assert.rejects(search('findAll', {names: 'rc'}, 1), {
    name: 'TypeError',
    message: /`from`/
  })
  await assert.rejects(search('load', {names: 'rc'}), {
    name: 'TypeError',
    message: /`place`/
  })
})

test.run()
