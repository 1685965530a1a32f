import {h, render} from 'preact'
import Page from './index.mdx'

render(h(Page), document.body)
