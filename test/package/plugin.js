// The plugin of `docs/plugins.md` with the packed package: in TypeScript, a browser,
// the language server, ESLint and mdsvex, and with integrations that a site writes itself.

import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {fileURLToPath, pathToFileURL} from 'node:url'
import {buildSync} from 'esbuild'
import {test} from 'uvu'
import {createServer} from 'vite'
import {createMessageConnection} from 'vscode-jsonrpc/node'
import {filesOf} from '../support/examples.js'
import {checkout, inProcess, output, run} from '../support/process.js'
import {tree} from '../support/tree.js'

const examples = filesOf('docs/plugins.md')
const integrations = filesOf('test/package/own-integrations.md')
const inPlugin = ([file]) => file.startsWith('remark-footer/')

// Those integrations need a plugin that exports its finder.
examples['remark-footer/index.ts'] += 'export {finder}\n'

// The hosts are linked from this directory. The package is installed for real.
const base = tree({
  'package.json': '{"type": "module"}',
  ...Object.fromEntries(Object.entries(examples).filter(inPlugin))
})
output('npm', ['pack', '--pack-destination', base()])
const tarball = fs.readdirSync(base()).find((name) => name.endsWith('.tgz'))
output('npm', ['install', '--prefer-offline', '--no-audit', base(tarball)], {
  cwd: base()
})
fs.symlinkSync(base('remark-footer'), base('node_modules/remark-footer'))

for (const name of [
  '@mdx-js',
  '@types/mdast',
  'eslint',
  'eslint-plugin-mdx',
  'mdsvex',
  'remark',
  'unified',
  'unified-language-server',
  'webpack'
]) {
  const target = fileURLToPath(new URL('node_modules/' + name, import.meta.url))
  fs.symlinkSync(target, base('node_modules/' + name))
}

/** A repository with a site in it, and a config above the root of the site. */
function repository(name, more) {
  const at = (file = '.') => base(path.join(name, file))
  const entries = {
    '.git/HEAD': '',
    '.footerrc': 'text: first',
    'site/pages/page.mdx': '# One\n\nTwo\n\nThree and four\n',
    'site/node_modules/react/jsx-runtime.js': runtime,
    'site/node_modules/react/jsx-dev-runtime.js': runtime,
    'site/node_modules/react/package.json': '{}',
    ...Object.fromEntries(
      Object.entries(integrations).map(([file, code]) => ['site/' + file, code])
    ),
    ...more
  }

  for (const [file, text] of Object.entries(entries)) write(at(file), text)
  return at
}

const runtime = 'export let Fragment, jsx, jsxs, jsxDEV'
const broken = '# note\na: 1\ntext: a: b'
const brokenReason = /Cannot parse config `.*\.footerrc\.yaml` at 3:8: \w/

/** Each is a path, its new text or `undefined` to remove it, and the footer then. */
const changes = [
  ['.footerrc', 'text: edited', /"edited"/],
  ['site/pages/.footerrc.yaml', 'text: nearer', /"nearer"/],
  ['site/pages/.footerrc.yaml', broken, brokenReason],
  ['site/pages/.footerrc.yaml', 'text: mended', /"mended"/],
  ['site/pages/.footerrc.yaml', undefined, /"edited"/],
  ['.footerrc', undefined, /"no footer"/],
  ['.config/footerrc.yml', 'text: nested', /"nested"/],
  ['.footerrc.json', '{"text": "outside"}', /"outside"/]
]

function write(file, text) {
  fs.mkdirSync(path.dirname(file), {recursive: true})
  if (text === undefined) fs.rmSync(file)
  else fs.writeFileSync(file, text)
}

test('the plugin compiles in strict TypeScript, with the type of its config', () => {
  const usage = `
    import {remark} from 'remark'
    import remarkFooter, {finder} from './index.js'
    remark().use(remarkFooter)
    export const text: string | undefined = finder.findSync()?.data.config?.text
    // @ts-expect-error: the config has no such field.
    finder.findSync()?.data.config?.other`
  const cwd = base('remark-footer')
  fs.writeFileSync(path.join(cwd, 'usage.ts'), usage)
  const files = fs.readdirSync(cwd).filter((name) => name.endsWith('.ts'))
  const options = ['--strict', '--declaration', '--module', 'nodenext']
  const compiler = path.join(checkout, 'node_modules/.bin/tsc')
  assert.equal(output(compiler, [...options, ...files], {cwd}), '')
})

test('the plugin bundles for a browser, and runs without Node.js', async () => {
  const {outputFiles, warnings} = buildSync({
    bundle: true,
    format: 'esm',
    platform: 'browser',
    stdin: {
      contents: "export {default} from 'remark-footer'",
      resolveDir: base()
    },
    write: false
  })
  const [{text}] = outputFiles
  assert.deepEqual(warnings, [])
  assert.doesNotMatch(text, /node:|createPluginFinder/)

  const plugin = await import(
    'data:text/javascript,' + encodeURIComponent(text)
  )
  const root = {type: 'root', children: []}
  await plugin.default()(root, {})
  assert.equal(root.children[0].children[0].value, 'no footer')
})

test('under the dev server of Vite, a page follows its config', async () => {
  const at = repository('vite')
  const server = await createServer({
    logLevel: 'silent',
    optimizeDeps: {noDiscovery: true},
    root: at('site'),
    server: {host: '127.0.0.1', port: 0}
  })
  await server.listen()
  const url = server.resolvedUrls.local[0] + 'pages/page.mdx?import'
  let failure

  async function load() {
    try {
      return (await server.transformRequest('/pages/page.mdx')).code
    } catch (error) {
      failure = error
      return error.message
    }
  }

  try {
    assert.match(await (await fetch(url)).text(), /"first"/)

    for (const [file, text, expected] of changes) {
      // Neither watcher tells when it has started to watch a new path.
      await sleep(500)
      write(at(file), text)

      for (let tries = 0; !expected.test(await load()); tries++) {
        assert.ok(tries < 200, `${file}: still no ${expected}`)
        await sleep(50)
      }
    }

    // The line and column are the config's, so Vite must not point into the page.
    assert.deepEqual([failure.loc?.line, failure.frame], [undefined, undefined])
  } finally {
    await server.close()
  }
})

test('with the disk cache of webpack, the next build follows the config', async () => {
  const at = repository('webpack')

  async function build() {
    const {readFileSync} = await import('node:fs')
    const {promisify} = await import('node:util')
    const {default: webpack} = await import('webpack')
    const {default: config} = await import(process.cwd() + '/webpack.config.js')
    const entry = './pages/page.mdx'
    const compiler = webpack({
      ...config,
      devtool: false,
      entry,
      mode: 'development'
    })
    const stats = await promisify(compiler.run).call(compiler)
    await promisify(compiler.close).call(compiler)

    const {errors, modules} = stats.toJson()
    const {built} = modules.find((each) => each.name === entry)
    return {
      built,
      text: errors[0]?.message ?? readFileSync('dist/main.js', 'utf8')
    }
  }

  const rebuild = () => inProcess(build, undefined, {cwd: at('site')})

  // webpack does not cache a module whose files were written a moment ago.
  await sleep(2100)
  assert.match(rebuild().text, /"first"/)
  assert.equal(rebuild().built, false)

  for (const [file, text, expected] of changes) {
    write(at(file), text)
    assert.match(rebuild().text, expected)
  }
})

test('the language server shows the path, position and reason of a broken config', async () => {
  const at = repository('editor', {
    'server.js': `
      import {createUnifiedLanguageServer} from 'unified-language-server'
      createUnifiedLanguageServer({processorName: 'remark', processorSpecifier: 'remark', rcName: '.remarkrc'})`,
    'with/.remarkrc': '{"plugins": ["remark-footer"]}',
    'with/.footerrc.yaml': broken,
    'without/.remarkrc': '{"plugins": ["./plugin.js"]}',
    'without/.footerrc.yaml': broken,
    'without/plugin.js': `
      import {createPluginFinder} from 'vfile-seek/plugin'
      const finder = createPluginFinder({tool: 'footer'})
      export default () => async (_, file) => void (await finder.find(file))`
  })
  const child = spawn(process.execPath, [at('server.js'), '--stdio'])
  const connection = createMessageConnection(child.stdout, child.stdin)
  const toUri = (file) => pathToFileURL(at(file)).href
  connection.listen()

  const diagnose = (file) =>
    new Promise((resolve) => {
      connection.onNotification('textDocument/publishDiagnostics', (result) =>
        resolve(result.diagnostics)
      )
      connection.sendNotification('textDocument/didOpen', {
        textDocument: {
          uri: toUri(file),
          languageId: 'markdown',
          version: 1,
          text: ''
        }
      })
    })

  try {
    await connection.sendRequest('initialize', {
      capabilities: {},
      processId: null,
      rootUri: toUri('.')
    })

    for (const [directory, start] of [
      ['with', 'Cannot parse config'],
      ['without', 'Cannot process file']
    ]) {
      const [{message, range, severity}, ...others] = await diagnose(
        directory + '/a.md'
      )
      assert.ok(message.startsWith(start), message)
      assert.match(message, brokenReason)
      assert.deepEqual(
        [range.start, severity, others],
        [{line: 0, character: 0}, 1, []]
      )

      write(at(directory + '/.footerrc.yaml'), 'text: mended')
      assert.deepEqual(await diagnose(directory + '/b.md'), [])
    }
  } finally {
    connection.dispose()
    child.kill()
    await once(child, 'close')
  }
})

test('under ESLint, a page gets its own config, and a broken one is reported', () => {
  const at = repository('eslint', {
    'site/eslint.config.js': `
      import * as mdx from 'eslint-plugin-mdx'
      export default [{...mdx.flat, processor: mdx.createRemarkProcessor()}]`,
    'site/.remarkrc': '{"plugins": ["remark-footer", "./show.js"]}',
    'site/show.js':
      'export default () => (tree, file) => void file.message(tree.children.at(-1).children[0].value)',
    'site/pages/.footerrc.yaml': 'text: nearer'
  })
  const lint = () =>
    run(
      process.execPath,
      [base('node_modules/eslint/bin/eslint.js'), 'pages'],
      {
        cwd: at('site')
      }
    ).stdout

  assert.match(lint(), /warning +nearer/)
  write(at('site/pages/.footerrc.yaml'), broken)
  assert.match(lint(), brokenReason)
})

test('under mdsvex, a page gets its own config', () => {
  const at = repository('mdsvex', {'site/pages/.footerrc.yaml': 'text: nearer'})

  async function compile(filename) {
    const {mdsvex} = await import('mdsvex')
    const {default: remarkFooter} = await import('remark-footer')
    const {markup} = mdsvex({remarkPlugins: [remarkFooter]})
    return (await markup({content: '# One', filename})).code
  }

  const page = at('site/pages/page.svx')
  assert.match(inProcess(compile, page, {cwd: at('site')}), /<p>nearer/)
})

test.run()
