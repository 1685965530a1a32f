// The integrations of `docs/hosts.md` under the real Next.js, Docusaurus and Astro, each in
// its oldest and newest supported version, and under the hosts of `other-hosts.js`.
// Several of them need Node.js 22 or later.
//
// With the argument `between` and `TEST_ALL`, it installs and tries the versions of Next.js in between,
// and more set-ups. `support/hosts-test.js` has the other ways to choose tests.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {assertCacheIsNeverStale} from '../support/cache-life.js'
import {test, thorough} from '../support/hosts-test.js'
import {checkout, output} from '../support/process.js'
import {
  assertLosesNoSave,
  assertLosesNoSaveBetweenRuns
} from '../support/random-saves.js'
import {
  assertRebuildsDieDown,
  until,
  withoutSeek,
  write
} from '../support/site.js'
import {has} from '../support/system.js'
import {tree} from '../support/tree.js'
import {
  astro,
  docusaurus,
  fumadocs,
  fumadocsInVite,
  incrementalAstro,
  next,
  nextWithShortRule,
  sharedNext,
  starlight,
  versionOf,
  withSlowPages
} from './hosts.js'
import {reactRouter, rspress, svelteKit, vitest} from './other-hosts.js'
import {command, env, here, site} from './run.js'

const [newest, oldest] = [here('.'), here('oldest')]

/** Every host goes through the same list of changes. */
function follows(name, host, declare = thorough) {
  if (host.serve) {
    declare(`${name}: the dev server follows each change`, () =>
      site(host).assertFollowsWhileRunning(host.serve)
    )
  }

  if (!host.build) return
  declare(`${name}: a second build follows each change`, () =>
    site(host).assertFollowsBetweenRuns(host.build)
  )
}

/** The control: it shows that the other tests would fail if `seek` did nothing. */
function goesStale(name, host) {
  thorough(`${name}: the dev server goes stale without \`seek\``, () =>
    site(host, withoutSeek).assertStaleWhileRunning(host.serve)
  )
}

/** The control for a host that keeps a cache between builds. */
function secondBuildIsStale(name, host) {
  thorough(`${name}: a second build is stale without \`seek\``, () =>
    site(host, withoutSeek).assertStaleBetweenRuns(host.build)
  )
}

function losesNoSave(name, host) {
  const directory = () => site(withSlowPages(host)).directory

  thorough(`${name}: the dev server loses no save while pages compile`, () =>
    assertLosesNoSave(directory(), host.serve)
  )
  thorough(`${name}: a second build loses no save during the first`, () =>
    assertLosesNoSaveBetweenRuns(directory(), host.build)
  )
}

function nextHostsIn(installed) {
  const title = 'Next.js ' + versionOf(installed, 'next')
  return {
    [title + ' with turbopack']: next(installed, 'turbopack'),
    [title + ' with webpack']: next(installed, 'webpack')
  }
}

function hostsIn(installed) {
  const titled = (title, name) => `${title} ${versionOf(installed, name)}`
  return {
    ...nextHostsIn(installed),
    [titled('Docusaurus', '@docusaurus/core')]: docusaurus(installed, false),
    [titled('Astro', 'astro')]: astro(installed)
  }
}

if (process.argv[2]?.startsWith('between')) {
  for (const version of ['16.1.7', '16.3.8']) {
    const at = tree({'package.json': '{}'})
    const packages = [
      `next@${version}`,
      `@next/mdx@${version}`,
      '@mdx-js/loader@3.1.1',
      '@mdx-js/react@3.1.1',
      'react@19.3.1',
      'react-dom@19.3.1'
    ]
    output('npm', ['install', '--no-audit', ...packages], {cwd: at()})
    for (const [name, host] of Object.entries(nextHostsIn(at()))) {
      follows('between: ' + name, host)
    }

    losesNoSave(
      `between: Next.js ${version} with turbopack`,
      next(at(), 'turbopack')
    )
  }

  follows('between: Next.js 15 with a short rule', {
    ...nextWithShortRule(oldest),
    build: undefined
  })
  thorough(
    'between: Next.js 15 with turbopack: the dev server loses no save',
    () => {
      const host = next(oldest, 'turbopack')
      return assertLosesNoSave(site(withSlowPages(host)).directory, host.serve)
    }
  )
  losesNoSave('between: Next.js with webpack', next(newest, 'webpack'))
}

// The newest version of each host.
const mainHosts = hostsIn(newest)
const otherHosts = {
  'Fumadocs with turbopack': fumadocs(newest, 'turbopack'),
  Starlight: starlight(newest),
  'React Router': reactRouter,
  Rspress: rspress,
  SvelteKit: svelteKit
}

for (const [name, host] of Object.entries({...mainHosts, ...otherHosts})) {
  follows(name, host, test)
}

test('Vitest 5: a second run follows each change', () =>
  site(vitest).assertFollowsBetweenRuns(vitest.build))

// CI does not install the oldest versions.
if (has.TEST_ALL) {
  for (const [name, host] of Object.entries(hostsIn(oldest))) {
    follows(name, host)
  }
}

const fasterDocusaurus = {
  'Docusaurus with `future.faster`': docusaurus(newest, true)
}
const moreFumadocs = {
  'Fumadocs with webpack': {...fumadocs(newest, 'webpack'), build: undefined},
  'Fumadocs with Vite': fumadocsInVite(newest)
}

for (const [name, host] of Object.entries({
  ...fasterDocusaurus,
  ...moreFumadocs
})) {
  follows(name, host)
}

for (const [name, host] of Object.entries({
  ...mainHosts,
  ...fasterDocusaurus
})) {
  thorough(
    `${name}: the dev server follows changes from while it was down`,
    () => site(host).assertFollowsAfterRestart(host.serve)
  )

  goesStale(name, host)
  secondBuildIsStale(name, host)
}

follows('Next.js from above the app, with a shared config', sharedNext(newest))
follows('Next.js with a short rule', {
  ...nextWithShortRule(newest),
  build: undefined
})
losesNoSave('Next.js with turbopack', next(newest, 'turbopack'))

for (const [name, host] of Object.entries({...otherHosts, ...moreFumadocs})) {
  goesStale(name, host)
}

secondBuildIsStale('Rspress', rspress)

secondBuildIsStale('Vitest 5', vitest)

const warningsIn = (text) => text.match(/vfile-seek: .*/g) ?? []

follows('Astro with `deferRender`', astro(newest, 'deferRender: true'))
follows('Astro with `incrementalBuild`', {
  ...incrementalAstro(newest),
  serve: undefined
})

thorough(
  'Astro follows pages that it stored before `seek` was added',
  async () => {
    const host = astro(newest)
    const {directory} = site(host, withoutSeek)
    assert.match(await host.build(directory), /aboveedit=old;/)
    write(directory, {
      'astro.config.js': host.files['astro.config.js'],
      '../aboveedit.yml': 'text: new'
    })
    assert.match(await host.build(directory), /aboveedit=new;/)
  }
)

thorough(
  'Astro renders no stored page again after a fresh checkout',
  async () => {
    const host = astro(newest)
    const {directory} = site(host)
    const stored = () =>
      fs.readFileSync(
        path.join(directory, 'node_modules/.astro/data-store.json'),
        'utf8'
      )
    assert.deepEqual(warningsIn(await host.build(directory)), [])
    const before = stored()

    // A page that is rendered again would get a record with the new stats.
    write(directory, {
      '../aboveinclude.txt': 'old',
      '../aboveupname.bib': 'old'
    })
    assert.match(await host.build(directory), /aboveinclude=old;/)
    assert.equal(stored(), before)
  }
)

thorough(
  'Astro warns once of `incrementalBuild` with `deferRender`',
  async () => {
    const host = incrementalAstro(newest, 'deferRender: true')
    const {directory} = site(host)
    assert.match(
      warningsIn(await host.build(directory)).join('\n'),
      /^.*incrementalBuild.*$/
    )

    // The warning is only right for as long as the page is stale.
    write(directory, {'../aboveedit.yml': 'text: new'})
    assert.match(await host.build(directory), /aboveedit=old;/)
  }
)

thorough(
  'Turbopack shows the error of a page that fails right after a search',
  async () => {
    const host = next(newest, 'turbopack')
    const {directory} = site(host, (text) =>
      text.replace("'remark-footer'", "'remark-failing'")
    )
    write(directory, {
      'app/page.jsx': "export {default} from '../content/insideedit.mdx'",
      ...Object.fromEntries(
        ['a', 'b', 'c'].map((name) => [name + '.bin', name])
      ),
      'node_modules/remark-failing/package.json':
        '{"type": "module", "main": "index.js"}',
      'node_modules/remark-failing/index.js': `
      import {findUpAllSync} from 'vfile-seek'
      export default () => (tree, file) => {
        findUpAllSync(['a.bin', 'b.bin', 'c.bin'], file)
        file.fail('The plugin has failed')
      }`
    })
    assert.match(await host.build(directory), /The plugin has failed/)
  }
)

thorough('the cache of Turbopack is never stale in its whole life', () => {
  const host = next(newest, 'turbopack')
  const {directory} = site(withSlowPages(host))
  return assertCacheIsNeverStale(directory, {...host, survivesCheckout: true})
})

/** A site of Next.js with one page. Its plugin includes `a.txt` after it has run `code`. */
function smallNext(code) {
  const host = next(newest, 'turbopack')
  const {directory} = site(host, (text) =>
    text.replace("'remark-footer'", "'remark-small'")
  )
  write(directory, {
    'app/page.jsx': "export {default} from '../content/insideedit.mdx'",
    'a.txt': 'old',
    '../compiled': '',
    'node_modules/remark-small/package.json':
      '{"type": "module", "main": "index.js"}',
    'node_modules/remark-small/index.js': `
      import fs from 'node:fs'
      import path from 'node:path'
      import {addDependency} from 'vfile-seek/plugin'
      export default () => (tree, file) => {
        const at = (name) => path.resolve(file.dirname, '..', name)
        fs.appendFileSync(at('../compiled'), '.')
        ${code}
        addDependency(file, at('a.txt'))
        tree.children.push({type: 'paragraph', children: [{type: 'text', value: 'value=' + fs.readFileSync(at('a.txt')) + ';'}]})
      }`
  })
  return {directory, host}
}

for (const [title, code, entries] of [
  [
    'for a plugin that writes a file that it follows',
    "addDependency(file, at('log')); fs.appendFileSync(at('log'), '.')"
  ],
  [
    'on a mount that refuses `utimes`',
    "fs.utimesSync = () => { throw new Error('EPERM') }"
  ],
  [
    'if `node_modules/.cache` cannot be written to',
    '',
    {'node_modules/.cache': 'a file'}
  ]
]) {
  thorough(
    `the rebuilds of Turbopack die down, and a later save shows, ${title}`,
    async () => {
      const {directory, host} = smallNext(code)
      write(directory, entries ?? {})
      const server = await host.serve(directory)

      try {
        await until(server.read, 'value=old;', 90_000)
        await assertRebuildsDieDown(async () => {
          await server.read()
          return fs.statSync(path.join(directory, '../compiled')).size
        })
        write(directory, {'a.txt': 'new'})
        await until(server.read, 'value=new;', 10_000)
      } finally {
        await server.close()
      }
    }
  )
}

thorough(
  'Turbopack follows if this package is a symlink that leaves its root',
  async () => {
    const {directory, host} = smallNext('')
    const installed = path.join(directory, 'node_modules/vfile-seek')
    const outside = tree()('vfile-seek')
    fs.renameSync(installed, outside)
    fs.symlinkSync(outside, installed)

    try {
      for (const text of ['old', 'new']) {
        write(directory, {'a.txt': text})
        await until(() => host.build(directory), `value=${text};`, 0)
      }
    } finally {
      fs.unlinkSync(installed)
      fs.renameSync(outside, installed)
    }
  }
)

thorough('Next.js warns once if `seek` is inside `withMdx`', async () => {
  const host = next(newest, 'turbopack')
  const {directory} = site(host, (text) =>
    text.replace('seek(withMdx(', 'withMdx(seek(')
  )
  assert.match(
    warningsIn(await host.build(directory)).join('\n'),
    /^[^\n]*call it last[^\n]*$/
  )
})

thorough(
  'Next.js builds from another directory, with no `.git` and no config',
  () => {
    const {directory} = site(next(newest, 'turbopack'))
    const root = path.dirname(directory)

    // A config that is loaded by its path has to exist.
    const isKept = (name) => name === 'site' || name.endsWith('.rc')

    for (const name of fs.readdirSync(root).filter((each) => !isKept(each))) {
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

thorough('the types fit the config of each host, without a cast', () => {
  const {directory} = site({
    installed: newest,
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
        export const c: NextConfig = forNext(createMDX()({}))
        export const d: (phase: string) => Promise<NextConfig> = forNext(async (_: string) => c)`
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
