// The one line of `docs/hosts.md` under the real Next.js, Docusaurus and Astro.
// Astro needs Node.js 22 or later. `node test/sites/index.js <word>` runs some of the tests.

import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {fileURLToPath} from 'node:url'
import {test} from 'uvu'
import {checkout, output, run} from '../support/process.js'
import {
  createSite,
  examples,
  ids,
  installPackage,
  withoutLine,
  write
} from '../support/site.js'
import {tree} from '../support/tree.js'

const here = (name) => fileURLToPath(new URL(name, import.meta.url))
const env = {
  ...process.env,
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  ASTRO_TELEMETRY_DISABLED: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NO_COLOR: '1',
  NO_UPDATE_NOTIFIER: '1',
  NODE_OPTIONS: '--require ' + JSON.stringify(here('offline.cjs'))
}

// Turbopack follows no symlink out of the site, so `node_modules` moves from site to site.
let modules = tree()('node_modules')
if (run('cp', ['-al', here('node_modules'), modules]).status !== 0) {
  fs.cpSync(here('node_modules'), modules, {
    recursive: true,
    verbatimSymlinks: true
  })
}
installPackage(path.dirname(modules))

function site({files, toPagePath}, edit = String) {
  const at = tree({
    '.git/HEAD': '',
    'site/package.json': '{"name": "site", "type": "module"}',
    'site/package-lock.json': '{}'
  })

  for (const [name, text] of Object.entries(files)) {
    write(at('site'), {[name]: edit(text)})
  }

  fs.renameSync(modules, (modules = at('site/node_modules')))

  for (const cache of ['.cache', '.astro', '.vite']) {
    fs.rmSync(path.join(modules, cache), {force: true, recursive: true})
  }

  return createSite(at(), toPagePath)
}

const command = (directory, [name, ...parameters]) => [
  path.join(directory, 'node_modules/.bin', name),
  ...parameters
]

/** Build, and return all the HTML, or what was printed for an error. */
const buildWith = (parameters, outDirectory) => (cwd) => {
  const {status, stdout, stderr} = run(
    process.execPath,
    command(cwd, parameters),
    {cwd, env}
  )
  if (status !== 0) return stdout + stderr

  return fs
    .readdirSync(path.join(cwd, outDirectory), {recursive: true})
    .filter((name) => name.endsWith('.html'))
    .map((name) => fs.readFileSync(path.join(cwd, outDirectory, name), 'utf8'))
    .join()
}

/** Start a dev server. `read` gives its responses, and what it has printed since the last. */
const serveWith = (parameters, urls) => async (cwd) => {
  const port = await freePort()
  const child = spawn(
    process.execPath,
    [...command(cwd, parameters), '--port', port],
    {cwd, detached: true, env}
  )
  const closed = once(child, 'close')
  const kill = () => run('kill', ['-KILL', '--', '-' + child.pid])
  let printed = ''

  process.on('exit', kill)
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => (printed += chunk))
  }

  const get = (url) =>
    fetch(`http://127.0.0.1:${port}${url}`, {
      signal: AbortSignal.timeout(90_000)
    }).then((response) => response.text(), String)

  return {
    async read() {
      const texts = await Promise.all(urls.map(get))
      const log = printed
      printed = ''
      return log + texts.join()
    },
    async close() {
      // This gives the host time to write its cache.
      process.kill(-child.pid, 'SIGINT')
      await Promise.race([closed, sleep(10_000, undefined, {ref: false})])
      kill()
      process.off('exit', kill)
    }
  }
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const {port} = server.address()
  await once(server.close(), 'close')
  return String(port)
}

const importAll = (from) =>
  ids.map((id) => `import P${id} from '${from}/${id}.mdx'\n`).join('')
const renderAll = `<div>${ids.map((id) => `<P${id} />`).join('')}</div>`

const next = (flag) => ({
  files: {
    'next.config.js': examples['next.config.js'].replace(
      'pageExtensions',
      'experimental: {agentUpgrade: false, turbopackFileSystemCacheForBuild: true}, $&'
    ),
    'mdx-components.jsx': 'export const useMDXComponents = () => ({})',
    'app/layout.jsx':
      'export default function Layout({children}) { return <html><body>{children}</body></html> }',
    'app/page.jsx': `${importAll('../content')}export default function Page() { return ${renderAll} }`
  },
  toPagePath: (id) => `content/${id}.mdx`,
  build: buildWith(['next', 'build', flag], '.next/server/app'),
  serve: serveWith(['next', 'dev', flag, '--hostname', '127.0.0.1'], ['/'])
})

const docusaurus = (faster) => ({
  files: {
    'package.json': '{"name": "site"}',
    'docusaurus.config.js': `
      import remarkFooter from 'remark-footer'
      export default {
        title: 'Site',
        url: 'http://127.0.0.1',
        baseUrl: '/',
        onBrokenLinks: 'ignore',
        future: ${faster ? '{faster: true, v4: true}' : '{}'},
        presets: [['classic', {blog: false, docs: false, pages: {remarkPlugins: [remarkFooter]}}]],
        plugins: ['vfile-seek/docusaurus']
      }`,
    // The dev server renders nothing, so a test reads the pages in its main script.
    'src/theme/Root.js': `${importAll('../pages')}
      export default function Root({children}) { return globalThis.all ? ${renderAll} : children }`
  },
  toPagePath: (id) => `src/pages/${id}.mdx`,
  build: buildWith(['docusaurus', 'build', '--no-minify'], 'build'),
  serve: serveWith(
    ['docusaurus', 'start', '--no-open', '--host', '127.0.0.1'],
    ['/main.js']
  )
})

const astro = {
  files: {
    'astro.config.js': `
      import {unified} from '@astrojs/markdown-remark'
      import mdx from '@astrojs/mdx'
      import remarkFooter from 'remark-footer'
      import seek from 'vfile-seek/vite'
      export default {
        integrations: [mdx()],
        markdown: {processor: unified({remarkPlugins: [remarkFooter]})},
        vite: {plugins: [seek()]}
      }`,
    'src/content.config.js': examples['src/content.config.js'],
    'src/pages/index.astro': `---
      import {getCollection, render} from 'astro:content'
      const pages = await Promise.all((await getCollection('pages')).map(render))
      ---
      {pages.map(({Content}) => <Content />)}`.replaceAll('\n      ', '\n')
  },
  toPagePath: (id) => `pages/${id}.${id.startsWith('above') ? 'md' : 'mdx'}`,
  build: buildWith(['astro', 'build'], 'dist'),
  serve: serveWith(['astro', 'dev', '--host', '127.0.0.1'], ['/'])
}

const hosts = {
  'Next.js with Turbopack': next('--turbopack'),
  'Next.js with webpack': next('--webpack'),
  Docusaurus: docusaurus(false),
  'Docusaurus with `future.faster`': docusaurus(true),
  Astro: astro
}

function maybe(title, work) {
  if (new RegExp(process.argv[2] ?? '').test(title)) test(title, work)
}

for (const [name, host] of Object.entries(hosts)) {
  maybe(`${name}: the dev server follows each change`, () =>
    site(host).assertFollowsWhileRunning(host.serve)
  )

  maybe(`${name}: the dev server follows changes from while it was down`, () =>
    site(host).assertFollowsAfterRestart(host.serve)
  )

  maybe(`${name}: a second build follows each change`, () =>
    site(host).assertFollowsBetweenRuns(host.build)
  )

  maybe(`${name}: the dev server goes stale without the line`, () =>
    site(host, withoutLine).assertStaleWhileRunning(host.serve)
  )

  // Astro compiles deferred pages in each build.
  if (host === astro) continue

  maybe(`${name}: a second build is stale without the line`, () =>
    site(host, withoutLine).assertStaleBetweenRuns(host.build)
  )
}

maybe(
  'Next.js builds from another directory, with no `.git` and no config',
  () => {
    const {directory} = site(hosts['Next.js with Turbopack'])
    const root = path.dirname(directory)

    for (const name of fs.readdirSync(root).filter((each) => each !== 'site')) {
      fs.rmSync(path.join(root, name), {recursive: true})
    }

    for (const text of ['none', 'added']) {
      output(process.execPath, command(directory, ['next', 'build', 'site']), {
        cwd: root,
        env
      })
      const html = fs.readFileSync(
        path.join(directory, '.next/server/app/index.html'),
        'utf8'
      )
      assert.ok(html.includes(`aboveedit=${text};`), text)
      write(root, {'aboveedit.yml': 'text: added'})
    }
  }
)

maybe('the types fit the config of each host, without a cast', () => {
  const {directory} = site({
    files: {
      'hosts.ts': `
        import type {Config} from '@docusaurus/types'
        import createMDX from '@next/mdx'
        import type {AstroUserConfig} from 'astro'
        import type {NextConfig} from 'next'
        import forDocusaurus from 'vfile-seek/docusaurus'
        import forNext from 'vfile-seek/next'
        import forVite from 'vfile-seek/vite'

        export const a: AstroUserConfig = {vite: {plugins: [forVite()]}}
        export const b: Config['plugins'] = [forDocusaurus]
        export const c: NextConfig = forNext(createMDX()({}))`
    }
  })
  const flags = [
    '--strict',
    '--noEmit',
    '--skipLibCheck',
    '--module',
    'preserve'
  ]
  const compiler = path.join(checkout, 'node_modules/.bin/tsc')
  assert.equal(output(compiler, [...flags, 'hosts.ts'], {cwd: directory}), '')
})

test.run()
