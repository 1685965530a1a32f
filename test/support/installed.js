import {manifest} from './process.js'

const entries = {
  jiti: ['.'],
  'mdast-util-find-and-replace': ['.'],
  remark: ['.'],
  'smol-toml': ['.'],
  'unified-engine': ['.'],
  vfile: ['.'],
  'vfile-seek': Object.keys(manifest.exports)
}

/**
 * For a tree: a `node_modules` whose packages re-export those of this checkout.
 * Links would do that too, but not every system makes them.
 */
export const installed = {}

for (const [name, subpaths] of Object.entries(entries)) {
  const exports = {}

  for (const [index, subpath] of subpaths.entries()) {
    const url = import.meta.resolve(name + subpath.slice(1))
    const from = `from ${JSON.stringify(url)}\n`
    const hasDefault = 'default' in (await import(url))
    exports[subpath] = `./${index}.mjs`
    installed[`node_modules/${name}/${index}.mjs`] =
      `export * ${from}` + (hasDefault ? `export {default} ${from}` : '')
  }

  installed[`node_modules/${name}/package.json`] = JSON.stringify({exports})
}
