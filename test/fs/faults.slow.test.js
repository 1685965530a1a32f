import assert from 'node:assert/strict'
import fs from 'node:fs'
import {pathToFileURL} from 'node:url'
import {test} from 'uvu'
import * as api from 'vfile-seek'
import * as strings from 'vfile-seek/string'
import {file, string} from '../support/both.js'
import {systemError, watchDisk} from '../support/disk.js'
import {
  asProgram,
  checkout,
  inProcess,
  output,
  run
} from '../support/process.js'
import {testWith, windows} from '../support/system.js'
import {pipe, project, tree} from '../support/tree.js'

testWith('POSIX permissions')(
  'directories and files without permission, under a user other than root',
  () => {
    const at = tree({
      '.rc': '',
      name: '',
      secret: '',
      'unlisted/.rc': '',
      'unlisted/name': '',
      'unlisted/shut/.rc': '',
      'unlisted/shut/name': '',
      'unlisted/shut/locked/name': ''
    })
    fs.chmodSync(at('secret'), 0o000)
    fs.chmodSync(at('unlisted/shut/locked'), 0o000)
    fs.chmodSync(at('unlisted/shut'), 0o444)
    fs.chmodSync(at('unlisted'), 0o111)

    const seen = inProcess(async (root) => {
      const api = await import('vfile-seek')
      const strings = await import('vfile-seek/string')
      const from = root + '/unlisted/shut/locked'
      const isRoot = process.getuid() === 0
      const seen = []
      if (isRoot) process.seteuid(65534)

      for (const form of ['', 'Sync']) {
        const up = (test) => api['findUpAll' + form](test, {from, stopAt: root})
        const attempt = async (work) => work()

        seen.push({
          name: await up('name'),
          dotted: await up('.rc'),
          pattern: await up(/^name/),
          down: await api['findDownAll' + form]('name', root),
          string: await strings['findUpMultiple' + form]('name', {cwd: from}),
          read: await attempt(() =>
            api['findUp' + form]('secret', {from, read: true})
          ).catch((error) => error.code)
        })
      }

      // Coverage is written at exit.
      if (isRoot) process.seteuid(0)
      return seen.map((row) =>
        Object.values(row).map(
          (each) => each.map?.((one) => one.path ?? one) ?? each
        )
      )
    }, at())

    // Restore the permissions, so that the directories can be removed.
    for (const name of ['unlisted', 'unlisted/shut', 'unlisted/shut/locked']) {
      fs.chmodSync(at(name), 0o755)
    }

    const names = [at('unlisted/name'), at('name')]
    const expected = [
      names,
      [at('unlisted/.rc'), at('.rc')],
      [at('name')],
      names.toReversed(),
      names,
      'EACCES'
    ]
    assert.deepEqual(seen, [expected, expected])
  }
)

test('link loops and names that are too long count as absent', async () => {
  const at = project({loop: {link: 'loop'}})
  const long = 'x'.repeat(5000)

  for (const start of ['loop/in', long]) {
    assert.equal(
      at.names(await file.findUp(/^package/, at(start))),
      'package.json'
    )
    assert.equal(
      at.names(
        await string.findUp([long, 'loop', 'package.json'], {cwd: at(start)})
      ),
      'package.json'
    )
  }
})

test('each system error at each disk call reaches the caller, and is not cached', async () => {
  const at = project({'a/link.md': {link: 'b/x.md'}})
  const options = {from: at('a/b'), boundary: '.git', read: true, type: 'file'}
  const codes = ['EIO', 'EMFILE', 'ENFILE', 'ENOMEM', 'ESTALE', 'ETIMEDOUT']
  const methods = new Set()

  for (const form of ['', 'Sync']) {
    for (const search of [
      (more) =>
        api['findUpAll' + form](['.md', 'b', 'a/b'], {...options, ...more}),
      (more) =>
        api['findDownAll' + form]('.md', {...options, from: at(), ...more}),
      (more) =>
        strings['findUp' + form](['no', 'link.md'], {cwd: at('a/b'), ...more}),
      () => strings['pathExists' + form](at())
    ]) {
      const expected = await search({})

      for (const fresh of [() => ({}), () => ({cache: api.createCache()})]) {
        const {length} = await watchDisk(() => search(fresh()))

        for (let failing = 0; failing < length; failing++) {
          for (const error of codes.map(systemError)) {
            const more = fresh()
            let count = 0

            await watchDisk(
              () =>
                assert.rejects(
                  async () => search(more),
                  (thrown) => thrown === error
                ),
              (call) => count++ === failing && methods.add(call.method) && error
            )
            assert.deepEqual(await search(more), expected)
          }
        }
      }
    }
  }

  assert.deepEqual([...methods].sort(), [
    'lstat',
    'readFile',
    'readdir',
    'stat'
  ])
})

test('a listing that fails for one entry loses only that entry', async () => {
  const at = tree({
    'outer.sln': '',
    'p/inner.sln': '',
    'p/gone': '',
    'p/in/deep.sln': ''
  })
  const failure = (code) =>
    Object.assign(systemError(code), {syscall: 'lstat', path: at('p/gone')})

  // As Node.js does where the file system reports no entry types.
  const withoutKinds = (code) => (call, options) => {
    if (call.path === at('p/gone')) return failure(code)
    if (options?.withFileTypes && call.path === at('p')) {
      return failure('ENOENT')
    }
  }

  await watchDisk(async () => {
    assert.equal(at.names(await file.findUp('.sln', at('p'))), 'p/inner.sln')
    assert.deepEqual(at.names(await file.findDownAll(/./, at('p'))), [
      'p/in',
      'p/inner.sln',
      'p/in/deep.sln'
    ])
  }, withoutKinds('ENOENT'))

  await watchDisk(
    () => assert.rejects(file.findUp('.sln', at('p')), {code: 'EIO'}),
    withoutKinds('EIO')
  )
})

testWith('ulimit')(
  'thousands of searches with `read` under a low limit of open files',
  () => {
    const at = project()
    const program = asProgram(async (from) => {
      // In steps, because a build for coverage has more files than may be open.
      for (const name of ['/string', '/plugin']) {
        await import('vfile-seek' + name)
      }
      const {findUp} = await import('vfile-seek')
      const searches = Array.from({length: 20_000}, (_, index) =>
        findUp(index % 2 ? '.md' : 'package.json', {from, read: true})
      )
      return [...new Set((await Promise.all(searches)).map(String))]
    }, at('a/b'))

    const printed = output('sh', [
      '-c',
      'ulimit -n 48 && exec "$@"',
      'sh',
      process.execPath,
      ...program
    ])
    assert.deepEqual(JSON.parse(printed), ['{}', '# x'])
  }
)

test('a tree hundreds of levels deep, and a start thousands deep', async () => {
  const bottom = 'd/'.repeat(400)
  const at = tree({top: '', [bottom + 'bottom']: ''})

  for (const strategy of ['breadth', 'depth']) {
    assert.equal(
      (await file.findDown('bottom', {from: at(), strategy})).path,
      at(bottom + 'bottom')
    )
  }

  assert.equal(at.names(await file.findUp(/^top/, at(bottom))), 'top')
  assert.equal(
    await string.findUp('top', {cwd: at('d/'.repeat(12_000))}),
    at('top')
  )
})

testWith('pipes')('special files are never opened', async () => {
  const at = tree({pipe, device: {link: '/dev/zero'}})
  const calls = await watchDisk(async () => {
    const found = await file.findDownAll(/./, {from: at(), read: true})
    assert.deepEqual(
      found.map((each) => each.value),
      [undefined, undefined]
    )
  })
  assert.deepEqual(
    calls.filter((call) => call.method === 'readFile'),
    []
  )
})

test('a file that vanishes or grows between being found and being read', async () => {
  for (const search of [api.findUp, api.findUpSync]) {
    const race = async (method, change) => {
      const at = tree({name: 'far', 'a/name': 'near'})
      let found
      await watchDisk(
        async () =>
          (found = await search('name', {
            from: at('a'),
            read: true,
            maxSize: 4
          })),
        (call) =>
          void (
            call.method === method &&
            call.path === at('a/name') &&
            change(call.path)
          )
      )
      return String(found)
    }

    assert.equal(await race('stat', fs.rmSync), 'far')
    assert.equal(await race('readFile', fs.rmSync), 'far')
    await assert.rejects(
      race('readFile', (path) => fs.appendFileSync(path, 'er')),
      /has 6 bytes/
    )
  }
})

testWith('removal of a working directory')(
  'an absolute start works when the working directory is gone',
  () => {
    const at = project({'gone/': ''})
    const found = inProcess(async (root) => {
      const {rmdirSync} = await import('node:fs')
      const api = await import('vfile-seek')
      const strings = await import('vfile-seek/string')
      process.chdir(root + '/gone')
      rmdirSync(root + '/gone')

      return [
        (await api.findUp('package.json', root + '/a')).path,
        api.findDownSync((seen) => seen.stem === 'package', root).path,
        strings.findUpSync('package.json', {cwd: root + '/a', stopAt: '..'}),
        api.createConfigFinder({names: 'package.json'}).findSync(root).path
      ]
    }, at())

    assert.deepEqual(found, Array(4).fill(at('package.json')))
  }
)

test('under the permission model a search climbs out without error', () => {
  const at = project()
  const program = asProgram(async (from) => {
    const api = await import('vfile-seek')
    const found = []

    for (const search of [api.findUpAll, api.findUpAllSync]) {
      for (const wanted of [
        ['x.md', 'package.json'],
        ['.md', '.json'],
        (seen) => /\.(md|json)$/.test(seen.path)
      ]) {
        found.push((await search(wanted, from)).map((each) => each.path))
      }
    }

    return found
  }, at('a/b'))
  const flags = process.allowedNodeEnvironmentFlags

  const {stdout, stderr} = run(
    process.execPath,
    [
      flags.has('--permission') ? '--permission' : '--experimental-permission',
      '--allow-fs-read=' + checkout,
      '--allow-fs-read=' + at('a'),
      ...program
    ],
    // The permission model does not allow collecting coverage.
    {env: {...process.env, NODE_V8_COVERAGE: ''}}
  )

  assert.equal(
    stdout,
    JSON.stringify(Array(6).fill([at('a/b/x.md')])) + '\n',
    stderr
  )
})

test('odd names', async () => {
  for (const name of [
    'a b',
    '100%',
    '%20',
    '#',
    '日本語',
    'é',
    '__proto__',
    'constructor',
    '-x',
    ...(windows ? [] : ['?', 'a\nb', 'a\\b', 'file:'])
  ]) {
    const at = tree({[`${name}/${name}/${name}`]: 'text'})
    const expected = at(`${name}/${name}/${name}`)
    const start = at(`${name}/${name}/in`)

    for (const place of [
      start,
      pathToFileURL(start),
      pathToFileURL(start).href
    ]) {
      assert.equal((await file.findUp(name, place)).path, at(`${name}/${name}`))
      assert.equal(await string.findUp(name, {cwd: place}), expected)
    }

    assert.equal(
      (await file.findDown(name, {from: at(), type: 'file'})).path,
      expected
    )
    assert.equal(await string.findDown(name, {cwd: at(), depth: 2}), expected)
  }
})

testWith('names of any bytes')(
  'a name that is not UTF-8 never yields a path that does not exist',
  async () => {
    const at = tree({'a.md': '', 'z\uFFFD.md': ''})
    fs.writeFileSync(Buffer.from(at('b\xE9.md'), 'latin1'), '')
    assert.deepEqual(at.names(await file.findDownAll('.md', at())), [
      'a.md',
      'z\uFFFD.md'
    ])
  }
)

test.run()
