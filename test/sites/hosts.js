// The files and commands of each host. `installed` is the directory that has its packages.

import fs from 'node:fs'
import path from 'node:path'
import {
  slowPageIds,
  toSlowPagePath,
  withSlowPlugin
} from '../support/random-saves.js'
import {examples, ids, until, write} from '../support/site.js'
import {buildWith, serveWith} from './run.js'

export const versionOf = (installed, name) =>
  JSON.parse(
    fs.readFileSync(path.join(installed, 'node_modules', name, 'package.json'))
  ).version

export const importAll = (from, extension = 'mdx') =>
  ids.map((id) => `import P${id} from '${from}/${id}.${extension}'\n`).join('')
export const renderAll = `<div>${ids.map((id) => `<P${id} />`).join('')}</div>`

export function next(installed, bundler, from = '.') {
  const [major, minor] = versionOf(installed, 'next').split('.').map(Number)
  // In version 15, webpack has no flag, and Turbopack no cache between builds.
  const flags = major === 15 && bundler === 'webpack' ? [] : ['--' + bundler]
  const experimental = {
    ...(major > 15 && {turbopackFileSystemCacheForBuild: true}),
    ...(major > 15 && minor > 3 && {agentUpgrade: false})
  }
  const directory = from === '.' ? [] : ['site']

  return {
    installed,
    files: {
      'next.config.js': examples['next.config.js'].replace(
        'pageExtensions',
        `experimental: ${JSON.stringify(experimental)}, $&`
      ),
      'mdx-components.jsx': 'export const useMDXComponents = () => ({})',
      'app/layout.jsx':
        'export default function Layout({children}) { return <html><body>{children}</body></html> }',
      'app/page.jsx': `${importAll('../content')}export default function Page() { return ${renderAll} }`
    },
    toPagePath: (id) => `content/${id}.mdx`,
    build: buildWith(
      ['next', 'build', ...directory, ...flags],
      '.next/server/app',
      from
    ),
    serve: serveWith(
      ['next', 'dev', ...directory, ...flags, '--hostname', '127.0.0.1'],
      ['/'],
      from
    )
  }
}

/** The same site with the pages and the plugin of `assertLosesNoSave`. */
export function withSlowPages(host) {
  const imports = slowPageIds.map(
    (id) => `import ${id.toUpperCase()} from '../${toSlowPagePath(id)}'\n`
  )
  const elements = slowPageIds.map((id) => `<${id.toUpperCase()} />`)
  const files = {
    ...host.files,
    'next.config.js': withSlowPlugin(host.files['next.config.js']),
    'app/page.jsx': `${imports.join('')}export default function Page() { return <div>${elements.join('')}</div> }`
  }
  return {...host, files}
}

/** With a list of loaders in place of `withMdx`. Another rule has to say that the result is JavaScript. */
export function nextWithShortRule(installed) {
  const host = next(installed, 'turbopack')
  const options = {remarkPlugins: ['remark-footer']}
  const rules = {
    '*.mdx': [{loader: '@next/mdx/mdx-js-loader', options}],
    '*.md?': {loaders: ['./unchanged.cjs'], as: '*.js'}
  }
  host.files['unchanged.cjs'] = 'module.exports = (text) => text'
  host.files['next.config.js'] = host.files['next.config.js'].replace(
    /seek\(withMdx\(\{(.*)\}\)\)/s,
    `seek({turbopack: ${JSON.stringify({rules})}, $1})`
  )
  return host
}

/** Started from above the app, with a config that is a function in a shared package. */
export function sharedNext(installed) {
  const host = next(installed, 'turbopack', '..')
  const config = host.files['next.config.js'].replace(
    /seek\((withMdx.*)\)/s,
    'seek(async () => $1)'
  )
  host.files['shared/index.js'] = config
  host.files['next.config.js'] = "export {default} from './shared/index.js'"
  return host
}

export const fumadocsConfig = `
  import {defineConfig} from 'fumadocs-mdx/config'
  import remarkFooter from 'remark-footer'
  export default defineConfig({mdxOptions: {remarkPlugins: [remarkFooter]}})`

export function fumadocs(installed, bundler) {
  const host = next(installed, bundler)
  host.files['source.config.ts'] = fumadocsConfig
  host.files['next.config.js'] = host.files['next.config.js']
    .replace(
      /import createMDX.*/,
      "import {createMDX} from 'fumadocs-mdx/next'"
    )
    .replace(/createMDX\(.*/, 'createMDX()')
  return host
}

export const fumadocsInVite = (installed) => ({
  installed,
  files: {
    'source.config.ts': fumadocsConfig,
    'vite.config.js': `
      import * as fumadocs from 'fumadocs-mdx/vite'
      import seek from 'vfile-seek/vite'
      export default {plugins: [seek(), fumadocs.fumadocsMdx()]}`
  },
  toPagePath: (id) => `content/${id}.mdx`,
  serve: serveWith(
    ['vite', '--host', '127.0.0.1'],
    ids.map((id) => `/content/${id}.mdx?import`)
  )
})

/** `oldest/package.json` pins the webpack of its time, as Docusaurus 3.7 fails with the newest. */
export const docusaurus = (installed, faster) => ({
  installed,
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

/** Astro does not start if a `.md` page fails, so a broken config is only put back once it runs. */
const serveAstro = (url) => async (directory) => {
  const config = path.join(directory, '../aboveedit.yml')
  const given = fs.readFileSync(config, 'utf8')
  const isBroken = given.includes('a: b')
  if (isBroken) write(directory, {'../aboveedit.yml': 'text: start'})
  const server = await serveWith(
    ['astro', 'dev', '--host', '127.0.0.1'],
    [url]
  )(directory)

  if (isBroken) {
    await until(server.read, 'aboveedit=start;', 90_000)
    fs.writeFileSync(config, given)
  }

  return server
}

export const astro = (installed, loaderOptions = '') => ({
  installed,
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
    'src/content.config.js': `
      import {glob} from 'astro/loaders'
      import {defineCollection} from 'astro:content'
      const loader = glob({base: 'pages', pattern: '*.{md,mdx}', ${loaderOptions}})
      export const collections = {pages: defineCollection({loader})}`,
    'src/pages/index.astro': `---
      import {getCollection, render} from 'astro:content'
      const pages = await Promise.all((await getCollection('pages')).map(render))
      ---
      {pages.map(({Content}) => <Content />)}`.replaceAll('\n      ', '\n')
  },
  toPagePath: (id) => `pages/${id}.${id.startsWith('above') ? 'md' : 'mdx'}`,
  build: buildWith(['astro', 'build'], 'dist'),
  serve: serveAstro('/')
})

/** With a route for each page, which Astro skips while the page's text is the same. */
export function incrementalAstro(installed, loaderOptions) {
  const host = astro(installed, loaderOptions)
  host.files['astro.config.js'] = host.files['astro.config.js'].replace(
    'integrations:',
    'experimental: {incrementalBuild: true}, $&'
  )
  delete host.files['src/pages/index.astro']
  host.files['src/pages/[id].astro'] = `---
      import {getCollection, render} from 'astro:content'
      export async function getStaticPaths() {
        const entries = await getCollection('pages')
        return entries.map((entry) => ({params: {id: entry.id}, props: {entry}, cacheKey: entry.digest}))
      }
      const {Content} = await render(Astro.props.entry)
      ---
      <Content />`.replaceAll('\n      ', '\n')
  return host
}

export function starlight(installed) {
  const host = astro(installed)
  host.files = {
    // Astro bundles the dependencies that are made for it.
    'package.json':
      '{"type": "module", "dependencies": {"@astrojs/starlight": "*"}}',
    'astro.config.js': host.files['astro.config.js']
      .replace(/import mdx.*/, "import starlight from '@astrojs/starlight'")
      .replace('mdx()', "starlight({title: 'Site', pagefind: false})"),
    'src/content.config.js': `
      import {docsLoader} from '@astrojs/starlight/loaders'
      import {docsSchema} from '@astrojs/starlight/schema'
      import {defineCollection} from 'astro:content'
      export const collections = {docs: defineCollection({loader: docsLoader(), schema: docsSchema()})}`,
    'src/pages/all.astro': host.files['src/pages/index.astro'].replace(
      "'pages'",
      "'docs'"
    )
  }
  host.toPagePath = (id) =>
    `src/content/docs/${id}.${id.startsWith('above') ? 'md' : 'mdx'}`
  host.serve = serveAstro('/all')
  return host
}
