// The files and commands of the hosts in `others/`, which are tried in one version each.

import {run} from '../support/process.js'
import {examples} from '../support/site.js'
import {importAll, renderAll} from './hosts.js'
import {buildWith, command, env, here, serveWith} from './run.js'

const installed = here('others')
const onLoopback = ['--host', '127.0.0.1']

export const reactRouter = {
  installed,
  files: {
    'package.json':
      '{"type": "module", "dependencies": {"@react-router/node": "*", "isbot": "*"}}',
    'vite.config.js': examples['vite.config.js']
      .replace(
        'import seek',
        "import {reactRouter} from '@react-router/dev/vite'\n$&"
      )
      .replace(/\]\s*\}\s*$/, ', reactRouter()]}'),
    'react-router.config.js': 'export default {prerender: true}',
    'app/routes.js': 'export default []',
    'app/root.jsx': `${importAll('../content')}
      export default function Root() { return <html><body>${renderAll}</body></html> }`
  },
  toPagePath: (id) => `content/${id}.mdx`,
  build: buildWith(['react-router', 'build'], 'build/client'),
  serve: serveWith(['react-router', 'dev', ...onLoopback], ['/'])
}

export const rspress = {
  installed,
  files: {
    // The dev server renders nothing, so a test reads the pages in its main script.
    'rspress.config.js': examples['rspress.config.js'].replace(
      'export default {',
      "$& globalUIComponents: [process.cwd() + '/all.jsx'],"
    ),
    'all.jsx': `${importAll('./docs')}
      export default function All() { return globalThis.all ? ${renderAll} : null }`
  },
  toPagePath: (id) => `docs/${id}.mdx`,
  build: buildWith(['rspress', 'build'], 'doc_build'),
  serve: serveWith(['rspress', 'dev', ...onLoopback], ['/static/js/index.js'])
}

export const svelteKit = {
  installed,
  files: {
    'vite.config.js': `
      import adapter from '@sveltejs/adapter-static'
      import {sveltekit} from '@sveltejs/kit/vite'
      import {mdsvex} from 'mdsvex'
      import remarkFooter from 'remark-footer'
      import seek from 'vfile-seek/vite'
      const preprocess = mdsvex({remarkPlugins: [remarkFooter]})
      export default {
        plugins: [seek(), sveltekit({adapter: adapter(), extensions: ['.svelte', '.svx'], preprocess})]
      }`,
    'src/app.html':
      '<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
    'src/routes/+page.js': 'export const prerender = true',
    'src/routes/+page.svelte': `<script>${importAll('../pages', 'svx')}</script>${renderAll}`
  },
  toPagePath: (id) => `src/pages/${id}.svx`,
  build: buildWith(['vite', 'build'], 'build'),
  serve: serveWith(['vite', 'dev', ...onLoopback], ['/'])
}

export const vitest = {
  installed,
  files: {
    'vite.config.js': examples['vite.config.js'],
    'a.test.jsx': `import {renderToStaticMarkup} from 'react-dom/server'
      ${importAll('./content')}
      test('a', () => console.log(renderToStaticMarkup(${renderAll})))`
  },
  toPagePath: (id) => `content/${id}.mdx`,
  build(cwd) {
    const flags = ['--globals', '--fsModuleCache', '--disableConsoleIntercept']
    const {stderr, stdout} = run(
      process.execPath,
      command(cwd, ['vitest', 'run', ...flags]),
      {cwd, env}
    )
    return stdout + stderr
  }
}
