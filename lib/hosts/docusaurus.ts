import seekWebpack from './webpack.js'

/**
 * A plugin for Docusaurus, which makes each page follow the files that its
 * remark and rehype plugins depend on.
 */
export default function seek(): {name: string} {
  const plugin = {
    name: 'vfile-seek',
    configureWebpack: () => ({plugins: [seekWebpack()]})
  }

  return plugin
}
