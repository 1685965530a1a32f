// `npm run example`, in a copy of the checkout that has not installed the example yet.
// The site of the guide needs the same packages, so it is tested here too.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {filesOf, firstExampleOf} from '../support/examples.js'
import {checkout, output} from '../support/process.js'
import {spawnServer} from '../support/server.js'
import {until, withoutSeek, write} from '../support/site.js'
import {tree} from '../support/tree.js'

/** What the page tells its reader to edit, with the text there before and after. */
const edits = [
  ['docs/example/.siterc.yaml', 'Hello from the config', 'Good evening'],
  ['docs/example/tip.txt', 'Water the plants', 'Feed the birds'],
  ['docs/example/pages/apples.md', 'Apples', 'Quinces']
]

function copyCheckout() {
  const at = tree({'.git/HEAD': ''})
  const tracked = output('git', ['ls-files', 'docs/example']).trim().split('\n')

  for (const name of [...tracked, 'package.json', 'dist']) {
    fs.cpSync(path.join(checkout, name), at(name), {recursive: true})
  }

  fs.symlinkSync(path.join(checkout, 'node_modules'), at('node_modules'))
  return at
}

function edit(file, change) {
  fs.writeFileSync(file, change(fs.readFileSync(file, 'utf8')))
}

/** `read` gives each printed line only once. The result gives all that it has read so far. */
function accumulate(read) {
  let all = ''
  return async () => (all += await read())
}

/** `work` gets a function that returns the compiled page, and what Vite has printed since the last call. */
async function withExample(at, work, page = 'index.mdx') {
  const server = await spawnServer(
    'npm',
    ['run', 'example', '--', '--host', '127.0.0.1'],
    ['/', `/${page}?import`],
    {cwd: at(), env: {...process.env, NO_COLOR: '1', NO_UPDATE_NOTIFIER: '1'}}
  )

  try {
    await until(server.read, 'MDXContent', 180_000)
    await work(server.read)
  } finally {
    await server.close()
  }
}

test('the page follows each file that it tells its reader to edit', () => {
  const at = copyCheckout()
  const lockfile = () =>
    fs.readFileSync(at('docs/example/package-lock.json'), 'utf8')
  const lockfileBefore = lockfile()

  return withExample(at, async (read) => {
    for (const [name, before, after] of edits) {
      const page = await read()
      assert.ok(page.includes(name) && page.includes(before), page)

      const readAll = accumulate(read)
      edit(at(name), (text) => text.replace(before, after))
      await until(readAll, after)
      // Vite prints this when it tells the browser.
      await until(readAll, 'page reload')
    }

    fs.writeFileSync(at('docs/example/pages/plums.md'), '# Plums')
    await until(read, 'Plums')
    assert.equal(lockfile(), lockfileBefore)
  })
})

test('an error in the config is not shown at a line of the page', () => {
  const at = copyCheckout()

  return withExample(at, async (read) => {
    const readAll = accumulate(read)
    write(at('docs/example'), {'.siterc.yaml': 'greeting: ['})
    await until(readAll, 'File: ')
    const all = await readAll()
    assert.match(all, /\.siterc\.yaml` at 1:12/)
    assert.doesNotMatch(all, /index\.mdx:1:12/)

    write(at('docs/example'), {'.siterc.yaml': 'greeting: Mended'})
    await until(read, 'Mended')
  })
})

test('the page goes stale without `seek`, as it says', () => {
  const at = copyCheckout()
  edit(at('docs/example/vite.config.js'), withoutSeek)

  return withExample(at, async (read) => {
    for (const [name, before, after] of edits) {
      edit(at(name), (text) => text.replace(before, after))
    }

    await sleep(2500)
    const page = await read()
    for (const [, before] of edits) assert.ok(page.includes(before), page)
  })
})

test('in the site of the guide, the page follows its config', () => {
  const at = copyCheckout()
  const guide = 'docs/plugins.md'
  const files = filesOf(guide)

  write(at('docs/example'), {
    'remark-footer.js': files['remark-footer.js'],
    'vite.config.js': files['vite.config.js'],
    'index.html': firstExampleOf(guide, 'html'),
    '.footerrc': firstExampleOf(guide, 'text'),
    'page.mdx': '# Hello'
  })

  return withExample(
    at,
    async (read) => {
      await until(read, 'Thanks for reading.')
      write(at('docs/example'), {'.footerrc': 'text: Goodbye.'})
      await until(read, 'Goodbye.')
    },
    'page.mdx'
  )
})

test('the packed package has the manual, and not the example', () => {
  const flags = ['--dry-run', '--json', '--ignore-scripts']
  const [{files}] = JSON.parse(output('npm', ['pack', ...flags]))
  const packed = files.map((file) => file.path)
  const manual = fs
    .readdirSync(path.join(checkout, 'docs'))
    .filter((name) => name !== 'example')

  assert.deepEqual(
    packed.filter((name) => name.startsWith('docs/')).sort(),
    manual.map((name) => 'docs/' + name).sort()
  )
})

test.run()
