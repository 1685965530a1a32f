import seekWebpack from './webpack.js'

/**
 * A plugin for Docusaurus, which makes each page follow the configs that its
 * remark and rehype plugins look up.
 */
export default function seek(): {name: string} {
  const plugin = {
    name: 'vfile-seek',
    configureWebpack: () => ({plugins: [seekWebpack()]})
  }

  return plugin
}
