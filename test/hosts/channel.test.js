import assert from 'node:assert/strict'
import fs from 'node:fs'
import {remark} from 'remark'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createConfigFinder} from 'vfile-seek'
import seek, {createPluginFinder} from 'vfile-seek/plugin'
import {published} from '../support/channel.js'
import {runningFileSet} from '../support/engine.js'
import {tree} from '../support/tree.js'

const options = {names: 'rc.json', boundary: '.git'}

test('each search of a plugin finder publishes the lists of `explain`', async () => {
  const at = tree({'.git/': '', 'a/rc.json': '1', 'a/b/x.md': ''})
  const path = at('a/b/x.md')
  const nearest = {path, files: [at('a/rc.json')], missing: [at('a/b/rc.json')]}
  const all = {...nearest, missing: [...nearest.missing, at('rc.json')]}

  // With a `fileSet`, the second search is answered from the cache.
  for (const fileSet of [undefined, await runningFileSet()]) {
    const finder = createPluginFinder(options, fileSet)
    const messages = await published(async () => {
      await finder.find(new VFile({cwd: at(), path: 'a/b/x.md'}))
      finder.findSync(path)
      await finder.findAll(path)
    })
    assert.deepEqual(messages, [nearest, nearest, all])
  }

  const messages = await published(() =>
    remark().use(seek, {tool: options}).processSync({path})
  )
  assert.deepEqual(messages, [nearest])
})

test('a broken config is published before the call throws', async () => {
  const at = tree({'.git/': '', 'rc.json': '{'})
  const finder = createPluginFinder({...options, report: true})
  const file = new VFile({path: at('x.md')})

  await published(async (messages) => {
    assert.throws(() => finder.findSync(file), {ruleId: 'parse'})
    assert.deepEqual(messages.pop().files, [at('rc.json')])
    await assert.rejects(finder.find(file), {ruleId: 'parse'})
    assert.deepEqual(messages.pop().files, [at('rc.json')])
  })
})

test('what `transform` loads is published, also if it is missing', async () => {
  const at = tree({
    '.git/': '',
    'x.md': '',
    'rc.json': '{"extends": "base.json"}'
  })
  const finder = createPluginFinder({
    ...options,
    transform: ({data: {config}}) =>
      config.extends && finder.loadSync(at(config.extends)).data.config
  })

  await published((messages) => {
    assert.throws(() => finder.findSync(at('x.md')))
    assert.deepEqual(messages.pop().missing, [at('base.json')])
    fs.writeFileSync(at('base.json'), '{}')
    finder.findSync(at('x.md'))
    assert.deepEqual(messages.pop().files, [at('rc.json'), at('base.json')])
  })
})

test('nothing is published without a document, or by a config finder', async () => {
  const at = tree({'.git/': '', 'rc.json': '1'})
  const finder = createPluginFinder(options)

  const messages = await published(async () => {
    await finder.find(new VFile({cwd: at()}))
    await finder.load(at('rc.json'))
    await createConfigFinder(options).find(at('x.md'))
  })
  assert.deepEqual(messages, [])
})

test('with `report`, a subscriber changes nothing about the messages of a file', async () => {
  const at = tree({'.git/': '', '.trc.js': '', '.trc.yml': 'a: 1', 'x.md': ''})
  const file = new VFile({path: at('x.md')})
  const finder = createPluginFinder({tool: 't', report: true})

  const [{files}] = await published(() => finder.find(file))
  assert.deepEqual(files, [at('.trc.yml')])
  assert.deepEqual(
    file.messages.map(({ruleId}) => ruleId),
    ['execute']
  )
})

test.run()
