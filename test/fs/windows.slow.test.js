import assert from 'node:assert/strict'
import {test} from 'uvu'
import {inProcess} from '../support/process.js'

const preload = new URL('../support/fake-windows.js', import.meta.url)
const onWindows = (work, input) =>
  inProcess(work, input, {
    env: {...process.env, NODE_OPTIONS: '--import=' + preload}
  })

// In this file `|` stands for a backslash.
const back = (value) =>
  JSON.parse(JSON.stringify(value).replaceAll('|', '\\\\'))

test('which directories an upward search visits', () => {
  const rows = back([
    ['C:|', null, 'C:|'],
    ['C:|x|y', null, 'C:|x|y C:|x C:|'],
    ['C:/x/y/', null, 'C:|x|y C:|x C:|'],
    ['x', null, 'C:|work|x C:|work C:|'],
    ['|x', null, 'C:|x C:|'],
    ['||server|share|a', null, '||server|share|a ||server|share|'],
    ['//server/share', null, '||server|share|'],
    ['||?|C:|x', null, '||?|C:|x ||?|C:|'],
    ['||?|C:|', null, '||?|C:|'],
    [
      '||?|UNC|server|share|a',
      null,
      '||?|UNC|server|share|a ||?|UNC|server|share|'
    ],
    ['||?|UNC|server|share', null, '||?|UNC|server|share|'],
    ['C:|x|y', 'c:|X', 'C:|x|y C:|x'],
    ['C:|x|y', 'c:/x/', 'C:|x|y C:|x'],
    ['C:|x|y', 'D:|x', 'C:|x|y C:|x C:|'],
    ['||?|C:|x|y', 'c:|x', '||?|C:|x|y ||?|C:|x'],
    [
      '||server|share|a|b',
      '||?|UNC|SERVER|share|a',
      '||server|share|a|b ||server|share|a'
    ]
  ])

  const visited = onWindows(async (rows) => {
    const {findUpSync} = await import('vfile-seek/string')

    return rows.map(([cwd, stopAt]) => {
      const seen = []
      findUpSync((directory) => void seen.push(directory), {cwd, stopAt})
      return [cwd, stopAt, seen.join(' ')]
    })
  }, rows)

  assert.deepEqual(visited, rows)
})

test('names, roots and letter case', () => {
  const found = onWindows(async () => {
    const {findDownAllSync, findUpAllSync} = await import('vfile-seek')
    const {findDownSync, findUpSync} = await import('vfile-seek/string')
    const paths = (files) => files.map((file) => file.path).join(' ')
    disk.write('C:\\x\\y\\readme.md')
    disk.write('C:\\x\\.config\\tool.json')
    disk.write('C:\\root.txt')
    disk.write('\\\\server\\share\\root.txt')

    return [
      findUpSync('root.txt', {cwd: 'C:/x/y'}),
      findUpSync('root.txt', {cwd: '\\\\?\\UNC\\server\\share\\a'}),
      findUpSync('.config/tool.json', {cwd: 'C:\\x\\y'}),
      findDownSync('README.md', {cwd: 'C:\\x'}),
      paths(findUpAllSync('.config\\tool.json', 'C:\\x\\y')),
      paths(findUpAllSync(['README.md', /\.md$/], 'C:\\x\\y')),
      paths(findUpAllSync(/^y$/i, 'C:\\x\\Y')),
      paths(findDownAllSync(['README.MD', '.config/tool.json'], 'C:\\'))
    ]
  })

  assert.deepEqual(
    found,
    back([
      'C:|root.txt',
      '||?|UNC|server|share|root.txt',
      'C:|x|.config|tool.json',
      'C:|x|y|README.md',
      'C:|x|.config|tool.json',
      'C:|x|y|readme.md',
      'C:|x|Y',
      'C:|x|.config|tool.json C:|x|y|readme.md'
    ])
  )
})

test('reparse points, `\\\\?\\` roots, and the order of names with emoji', () => {
  const [later, now] = onWindows(async () => {
    const api = await import('vfile-seek')
    const paths = async (files) => (await files).map((file) => file.path)
    disk.write('C:\\.toolrc')
    disk.write('C:\\a\\.toolrc')
    disk.write('C:\\a\\cloud\\cloud.md')
    disk.write('C:\\b\\😀')
    disk.write('C:\\b\\ｚ')
    const seen = []

    for (const form of ['', 'Sync']) {
      const down = api['findDownAll' + form]
      seen.push([
        await paths(down('.md', {from: 'C:\\a', allowSymlinks: false})),
        await paths(api['findUpAll' + form]('.toolrc', '\\\\?\\C:\\a\\b')),
        await paths(down(/./, 'C:\\b'))
      ])
    }

    return seen
  })

  assert.deepEqual(now, later)
  assert.deepEqual(
    now,
    back([
      ['C:|a|cloud|cloud.md'],
      ['||?|C:|a|.toolrc', '||?|C:|.toolrc'],
      ['C:|b|ｚ', 'C:|b|😀']
    ])
  )
})

test('ignore rules have forward slashes', () => {
  const seen = onWindows(async () => {
    const {findDownAllSync} = await import('vfile-seek')
    disk.write('C:\\a\\.gitignore', 'b/*.md\n!b/kept.md')
    disk.write('C:\\a\\b\\kept.md')
    disk.write('C:\\a\\b\\out.md')
    const options = {from: 'C:\\a', ignoreFiles: '.gitignore'}
    return findDownAllSync('.md', options).map((file) => file.path)
  })

  assert.deepEqual(seen, back(['C:|a|b|kept.md']))
})

test('`invalidate` with another spelling', () => {
  const seen = onWindows(async () => {
    const {createCache, createConfigFinder, findUpSync} =
      await import('vfile-seek')
    const cache = createCache()
    const finder = createConfigFinder({names: 'rc'})
    const look = () => [
      findUpSync('rc', {from: 'C:\\x\\y', cache}).path,
      finder.findSync('C:\\x\\y').data.config
    ]
    disk.write('C:\\rc', '1')
    const seen = [look()]

    for (const [file, content, reported] of [
      ['C:\\x\\rc', '2', 'c:/X/RC'],
      ['C:\\x\\y\\rc', '3', '\\\\?\\c:\\X\\Y'],
      ['C:\\x\\y\\rc', '4', 'c:\\'],
      ['C:\\x\\y\\rc', '5', 'c:/X/y/RC'],
      // Another volume: the config is kept.
      ['C:\\x\\y\\rc', '6', 'D:\\x\\y\\rc']
    ]) {
      disk.write(file, content)
      cache.invalidate(reported)
      finder.invalidate(reported)
      seen.push(look())
    }

    return seen
  })

  assert.deepEqual(
    seen,
    back([
      ['C:|rc', 1],
      ['C:|x|rc', 2],
      ['C:|x|y|rc', 3],
      ['C:|x|y|rc', 4],
      ['C:|x|y|rc', 5],
      ['C:|x|y|rc', 5]
    ])
  )
})

test('a plugin finder does not rely on the timestamps of directories', () => {
  const values = onWindows(async () => {
    const {createPluginFinder} = await import('vfile-seek/plugin')
    const finder = createPluginFinder({names: 'rc'})
    // The fake disk has no timestamps, so it looks old and never changes them.
    disk.write('C:\\a\\file')

    return ['C:\\rc', 'C:\\a\\rc'].map((path, index) => {
      disk.write(path, String(index))
      return finder.findSync('C:\\a').data.config
    })
  })

  assert.deepEqual(values, [0, 1])
})

test.run()
