// A remark plugin that replaces three tags in a page. It has no code for Vite.

import {readFile} from 'node:fs/promises'
import path from 'node:path'
import {addDependency, findDownAll} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'

const finder = createPluginFinder({
  tool: 'site',
  boundary: '.git',
  report: true
})

export default function remarkSite() {
  return async (tree, file) => {
    for (const [index, {name}] of tree.children.entries()) {
      if (name === 'Greeting') tree.children[index] = await greeting(file)
      if (name === 'Tip') tree.children[index] = await tip(file)
      if (name === 'Pages') tree.children[index] = await pages(file)
    }
  }
}

/** A config: the nearest `.siterc.yaml`, or another of the usual names. */
async function greeting(file) {
  const config = await finder.find(file)
  return quote(paragraph(config?.data.config?.greeting ?? 'No greeting.'))
}

/** An included file: `addDependency` tells Vite of it. */
async function tip(file) {
  const location = path.resolve(file.cwd, file.dirname, 'tip.txt')
  addDependency(file, location)
  return quote(paragraph(await readFile(location, 'utf8')))
}

/** A list of pages: the option `file` says which page the search is for. */
async function pages(file) {
  const from = path.resolve(file.cwd, file.dirname, 'pages')
  const found = await findDownAll(['.md', '.mdx'], {from, file, read: true})
  const children = found
    .map((page) => String(page).match(/^# (.*)/m)?.[1] ?? page.stem)
    .map((title) => ({type: 'listItem', children: [paragraph(title)]}))
  return quote({type: 'list', children})
}

function paragraph(text) {
  return {type: 'paragraph', children: [{type: 'text', value: String(text)}]}
}

function quote(child) {
  return {type: 'blockquote', children: [child]}
}
