import fs from 'node:fs'
import {join} from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {fileURLToPath} from 'node:url'
import {promisify} from 'node:util'
import {createPluginFinder} from 'vfile-seek/plugin'
import seek from 'vfile-seek/webpack'
import webpack from 'webpack'
import {site} from '../trees.js'

export async function webpackBuild() {
  const {root, vfiles} = site()
  const pages = vfiles.filter((_, index) => index % 4 === 0)
  const finder = createPluginFinder({tool: 'tool'})
  const loader = fileURLToPath(import.meta.resolve('@mdx-js/loader'))

  const remarkTool = () => async (tree, file) => {
    const value = (await finder.find(file)).data.config['option-1']
    tree.children.push({type: 'paragraph', children: [{type: 'text', value}]})
  }

  for (const {path, stem} of pages) {
    fs.writeFileSync(path, `# ${stem}\n\nSome *words* of [text](/a).\n`)
  }

  // A plugin finder does not trust timestamps that are under 3 seconds old.
  fs.mkdirSync(join(root, 'dist'))
  await sleep(3100)

  const build = (plugins) => async () => {
    const {compilation} = await promisify(webpack)({
      context: root,
      devtool: false,
      entry: pages.map((page) => page.path),
      externals: /^react/,
      mode: 'development',
      output: {path: join(root, 'dist')},
      module: {
        rules: [{test: /\.md$/, loader, options: {remarkPlugins: [remarkTool]}}]
      },
      plugins
    })
    if (compilation.errors[0]) throw compilation.errors[0]
    return fs.readFileSync(join(root, 'dist/main.js'), 'utf8')
  }

  return {
    title: 'a webpack build of 500 short pages in 200 directories',
    rounds: 31,
    contenders: {'with seek': build([seek()]), 'without it': build([])},
    targets: [['with seek', 'without it', 0.9]]
  }
}
