import mdx from '@mdx-js/rollup'
import seek from 'vfile-seek/vite'
import remarkSite from './remark-site.js'

export default {
  plugins: [
    seek(), // Without this line, the page goes stale.
    mdx({jsxImportSource: 'preact', remarkPlugins: [remarkSite]})
  ]
}
