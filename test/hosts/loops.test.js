// Builds that change what their page follows. The host is Vite's dev server.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {findDownAllSync} from 'vfile-seek'
import {include} from '../support/include.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {withServer} from '../support/vite.js'

/** Compile a page now, and whenever the server is told of it. Returns a list of the results. */
function keepCompiling(server, page, compile) {
  const results = []
  const run = () => results.push(compile(new VFile({path: page})))
  server.watcher.on(
    'change',
    (changed) => changed === page && setImmediate(run)
  )
  run()
  return results
}

test('the rebuilds die down, with one warning, and a later save shows', () =>
  withServer(async (server) => {
    const at = tree({
      'a.log': '',
      'b.log': '',
      'generated/': '',
      'a.txt': 'old'
    })
    const toLogger = (name) => (file) => {
      include(file, at(name))
      fs.appendFileSync(at(name), '.')
      return include(file, at('a.txt'))
    }

    const pages = [
      keepCompiling(server, at('a.markdown'), toLogger('a.log')),
      keepCompiling(server, at('b.markdown'), toLogger('a.log')),
      keepCompiling(server, at('c.markdown'), toLogger('b.log')),
      keepCompiling(server, at('d.markdown'), (file) => {
        const found = findDownAllSync('.txt', {
          from: at('generated'),
          file,
          read: true
        })
        for (const {path} of found) fs.rmSync(path)
        fs.writeFileSync(at(`generated/${Math.random()}.txt`), '')
        return include(file, at('a.txt'))
      })
    ]

    // The first compilation, six at once, one after a second, and one after four more.
    await waitUntil(() => pages.every((results) => results.length >= 9))
    await sleep(1500)
    assert.deepEqual(
      pages.map((results) => results.length),
      [9, 9, 9, 9]
    )
    assert.deepEqual(
      server.warnings.map((text) => at.names(/`(.*)`/.exec(text)[1])).sort(),
      ['a.log', 'b.log', 'generated']
    )

    fs.writeFileSync(at('a.txt'), 'new')
    await waitUntil(
      () => pages.every((results) => results.at(-1) === 'new'),
      5000
    )

    // A save of the same file goes through too, if no build is near.
    await sleep(2500)
    fs.writeFileSync(at('b.log'), 'saved')
    server.watcher.emit('all', 'change', at('b.log'))
    await waitUntil(() => pages[2].length > 10, 5000)
  }))

test('a page ends up with all the files that a script adds over some seconds', () =>
  withServer(async (server) => {
    const at = tree({'notes/': ''})
    const counts = keepCompiling(
      server,
      at('page.md'),
      (file) => findDownAllSync('.txt', {from: at('notes'), file}).length
    )

    for (let index = 0; index < 30; index++) {
      await sleep(200)
      fs.writeFileSync(at(`notes/${index}.txt`), '')
    }

    await waitUntil(() => counts.at(-1) === 30)
  }))

test('a write at the end of a slow compilation counts as that of the build', () =>
  withServer(async (server) => {
    const at = tree({log: ''})
    const page = at('page.markdown')
    const {handler: onCompiled} = server.config.plugins.at(-1).transform
    const {now} = performance
    let skippedMs = 0
    performance.now = () => now.call(performance) + skippedMs

    try {
      // Each compilation seems to take two seconds, in which the tracker has a round.
      const results = keepCompiling(server, page, async (file) => {
        include(file, at('log'))
        skippedMs += 2000
        await sleep(200)
        fs.appendFileSync(at('log'), '.')
        onCompiled('', page)
      })
      await waitUntil(() => server.warnings.length > 0)
      assert.ok(results.length <= 9, String(results.length))
    } finally {
      performance.now = now
    }
  }))

test.run()
