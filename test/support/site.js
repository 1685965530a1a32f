// A site for tests under real hosts. It is one directory below the root of its
// repository, and has a page for each change that a page has to follow. Each page
// has configs with names of its own, so one build can show all the changes.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {filesOf} from './examples.js'
import {output} from './process.js'
import {has} from './system.js'
import {tree} from './tree.js'

/** The files that the manual shows, by name. */
export const examples = filesOf('docs/hosts.md')

/** For a control: the same config, with a `seek` that does nothing. */
export const withoutSeek = (config) =>
  config
    .replace(
      /import seek .*/,
      "const seek = (x) => x ?? {name: 'none', apply() {}}"
    )
    .replace("'vfile-seek/docusaurus'", '')

/** It adds `id=value;` to a page: by a search, by `addDependency` alone, by `load`, or by a finder and the default plugin. */
const plugin = `
  import fs from 'node:fs'
  import path from 'node:path'
  import {findDownAll, findUp} from 'vfile-seek'
  import seek, {addDependency, createPluginFinder} from 'vfile-seek/plugin'

  export default function remarkFooter() {
    return async (tree, file) => {
      // Under mdsvex, a page has a filename and no path.
      const page = file.path ?? file.filename
      const id = path.parse(page).name
      const show = (text) => void tree.children.push({type: 'paragraph', children: [{type: 'text', value: id + '=' + (text ?? 'none') + ';'}]})
      const site = page.replace(/(?<=[/\\\\]site)[/\\\\].*/, '')
      const named = (ending) => path.join(site, id.startsWith('above') ? '..' : '.', id + ending)

      if (id.includes('up')) {
        const test = id.endsWith('extension') ? '.' + id : id + '.bib'
        const found = await findUp(test, id.startsWith('above') ? file : {from: page, file})
        return show(found && (id.endsWith('directory') ? 'new' : fs.readFileSync(found.path, 'utf8')))
      }

      if (id.includes('down')) {
        const found = await findDownAll('.txt', {from: named(''), file})
        return show(found.at(-1)?.stem)
      }

      if (id.includes('include')) {
        const inPackage = path.join(named(''), '../node_modules', id, 'c.txt')
        const included = id.endsWith('package') ? inPackage : named(id.endsWith('swap') ? '/a/b/c.txt' : '.txt')
        addDependency(file, included)
        return show(fs.existsSync(included) ? fs.readFileSync(included, 'utf8') : undefined)
      }

      const finder = createPluginFinder({
        names: [id + '.json', id + '.yml', '.' + id + '/rc.yml', id + '.mjs'],
        boundary: '.' + id + '-git',
        execute: true,
        report: true,
        async transform({data: {config}, dirname}) {
          if (config.extends) return (await finder.load(path.join(dirname, config.extends))).data.config
        }
      })
      const config = await (id.endsWith('option') ? finder.load(named('.rc'), {file}) : finder.find(id.endsWith('bypath') ? page : file))
      if (!id.endsWith('bypath')) seek({other: {names: id + '.other.yml'}})(tree, file)
      show((file.data.other?.value ?? config?.data.config)?.text)
    }
  }`

const yml = (text) => 'text: ' + text
const json = (text) => JSON.stringify({text})

/** By name: the files at the start, the change, and the value after it. `@` is the page's name. */
const changes = {
  edit: [{'@.yml': yml('old')}, {'@.yml': yml('new')}, 'new'],
  bypath: [{'@.yml': yml('old')}, {'@.yml': yml('new')}, 'new'],
  nearer: [{'@.yml': yml('old')}, {'@.json': json('new')}, 'new'],
  delete: [{'@.yml': yml('old')}, {'@.yml': undefined}, 'none'],
  newdir: [{}, {'.@/rc.yml': yml('new')}, 'new'],
  movedir: [{'.@/rc.yml': yml('old')}, {'.@': {moveTo: '.@-moved'}}, 'none'],
  deletedir: [{'.@/rc.yml': yml('old')}, {'.@': undefined}, 'none'],
  rename: [
    {'@.yml': yml('old')},
    {'@.tmp': yml('new'), './@.tmp': {moveTo: '@.yml'}},
    'new'
  ],
  base: [
    {'@.yml': 'extends: shared/@.yml', 'shared/@.yml': yml('old')},
    {'shared/@.yml': yml('new')},
    'new'
  ],
  second: [{'@.yml': yml('old')}, {'@.other.yml': yml('new')}, 'new'],
  option: [{'@.rc': json('old')}, {'@.rc': json('new')}, 'new'],
  include: [{'@.txt': 'old'}, {'@.txt': 'new'}, 'new'],
  includeswap: [
    {'@/a/b/c.txt': 'old', '@-new/a/b/c.txt': 'new'},
    {'@': {moveTo: '@-old'}, '@-new': {moveTo: '@'}},
    'new'
  ],
  includepackage: [
    {'node_modules/@/c.txt': 'old'},
    {'node_modules/@/c.txt': 'new'},
    'new'
  ],
  boundary: [{'../@.yml': yml('old')}, {'.@-git/HEAD': ''}, 'none'],
  includegone: [{'@.txt': 'old'}, {'@.txt': undefined}, 'none'],
  upname: [{'@.bib': 'old'}, {'@.bib': 'new'}, 'new'],
  upextension: [{}, {'refs.@': 'new'}, 'new'],
  updirectory: [{}, {'@.bib/a': ''}, 'new'],
  downdeep: [{'@/old.txt': ''}, {'@/a/b/new.txt': ''}, 'new'],
  downstart: [{}, {'@/new.txt': ''}, 'new']
}

if (has['`module.register`']) {
  changes.import = [
    {
      '@.mjs': "export {default} from './shared/@.mjs'",
      'shared/@.mjs': 'export default ' + json('old')
    },
    {'shared/@.mjs': 'export default ' + json('new')},
    'new'
  ]
}

if (has.links) {
  changes.downlink = [{'@/old.txt': ''}, {'@/z.txt': {link: 'missing'}}, 'z']
}

const pages = ['inside', 'above'].flatMap((place) =>
  Object.entries(changes)
    .filter(([name]) => name !== 'boundary' || place === 'inside')
    .map(([name, [before, change, value]]) => {
      const id = place + name
      const directory = place === 'inside' ? 'site' : '.'
      return {before, change, directory, id, expected: `${id}=${value};`}
    })
)

export const ids = pages.map(({id}) => id)
const broken = '# note\na: 1\ntext: a: b'
const brokenReason = /Cannot parse config .*edit\.yml.* at 3:8/

/** Packing rebuilds `dist/`, so processes that run side by side are given one tarball. */
let tarball = process.env.TARBALL

export function pack() {
  if (tarball) return tarball
  const at = tree()
  output('npm', ['pack', '--pack-destination', at()])
  return (tarball = at(fs.readdirSync(at())[0]))
}

/** Install the packed package in `directory`, and a plugin that has its own copy of it. */
export function installPackage(directory) {
  const at = tree({'package.json': '{}'})
  const flags = ['--prefer-offline', '--no-audit', '--install-strategy=nested']
  output('npm', ['install', ...flags, pack()], {cwd: at()})

  for (const owner of ['', 'node_modules/remark-footer']) {
    const target = path.join(directory, owner, 'node_modules/vfile-seek')
    fs.cpSync(at('node_modules/vfile-seek'), target, {recursive: true})
  }

  write(path.join(directory, 'node_modules/remark-footer'), pluginFiles)
}

export const pluginFiles = {
  'package.json':
    '{"name": "remark-footer", "version": "1.0.0", "type": "module", "main": "index.js"}',
  'index.js': plugin
}

export function write(directory, entries, id = '@') {
  const at = (name) => path.join(directory, name.replaceAll('@', id))

  for (const [name, content] of Object.entries(entries)) {
    fs.mkdirSync(path.dirname(at(name)), {recursive: true})
    if (content === undefined) {
      fs.rmSync(at(name), {maxRetries: 10, recursive: true})
    } else if (content.moveTo) fs.renameSync(at(name), at(content.moveTo))
    else if (typeof content.link === 'string') {
      fs.symlinkSync(content.link, at(name))
    } else fs.writeFileSync(at(name), content.replace(/@(?=\.)/g, id))
  }
}

/** Write the pages and their first configs, in the repository at `root`. */
export function createSite(root, toPagePath = (id) => `pages/${id}.mdx`) {
  const site = path.join(root, 'site')
  const apply = ({change, directory, id}, entries = change) =>
    write(path.join(root, directory), entries, id)
  const edited = pages.filter(({id}) => id.endsWith('edit'))

  const gone = pages.filter(({id}) => id.endsWith('gone'))
  const deep = pages.filter(({id}) => id.endsWith('deep'))

  for (const page of pages) {
    write(site, {[toPagePath(page.id)]: '---\ntitle: Title\n---\n'})
    apply(page, page.before)
  }

  return {
    directory: site,

    /** `start` returns `read`, which gives the output or the error, and `close`. */
    async assertFollowsWhileRunning(start) {
      apply(edited[1], {'@.yml': broken})
      await waitUntilCacheable()
      const host = await start(site)

      try {
        await until(host.read, brokenReason)
        apply(edited[1], edited[1].before)
        await until(host.read, 'aboveedit=old;')

        for (const page of pages) {
          apply(page)
          await until(host.read, page.expected)
        }

        for (const page of gone) {
          apply(page, {'@.txt': 'back'})
          await until(host.read, page.id + '=back;')
        }

        for (const page of deep) {
          apply(page, {'@/a': undefined})
          await until(host.read, page.id + '=old;')
        }

        for (const page of edited) {
          apply(page, {'@.yml': broken})
          await until(host.read, brokenReason)
          apply(page, {'@.tmp': yml('again'), './@.tmp': {moveTo: '@.yml'}})
          await until(host.read, page.id + '=again;')
        }

        await host.check?.()
      } finally {
        await host.close()
      }
    },

    async assertFollowsAfterRestart(start) {
      await waitUntilCacheable()

      for (const expected of [
        ['aboveedit=old;'],
        pages.map((page) => page.expected)
      ]) {
        const host = await start(site)

        try {
          for (const text of expected) await until(host.read, text)
          // A host writes its cache when it is idle.
          await sleep(3000)
        } finally {
          await host.close()
        }

        if (expected.length === 1) for (const page of pages) apply(page)
      }
    },

    async assertStaleWhileRunning(start) {
      await waitUntilCacheable()
      const host = await start(site)

      try {
        await until(host.read, 'aboveedit=old;')
        apply(edited[1])
        await sleep(2500)
        await until(host.read, 'aboveedit=old;', 0)
      } finally {
        await host.close()
      }
    },

    /** `build` gives the output or the error, and uses the host's cache. */
    async assertFollowsBetweenRuns(build) {
      await waitUntilCacheable()
      await until(() => build(site), 'aboveedit=old;', 0)
      for (const page of pages) apply(page)
      await waitUntilCacheable()
      const text = await build(site)
      const stale = pages.filter(({expected}) => !text.includes(expected))
      assert.deepEqual(
        stale.map(({id}) => id),
        [],
        text.slice(0, 2000)
      )

      apply(edited[1], {'@.yml': broken})
      await until(() => build(site), brokenReason, 0)
      apply(edited[1], {'@.yml': yml('again')})
      for (const page of gone) apply(page, {'@.txt': 'back'})
      for (const page of deep) apply(page, {'@/a': undefined})
      const last = await build(site)

      for (const expected of [
        'aboveedit=again;',
        ...gone.map(({id}) => id + '=back;'),
        ...deep.map(({id}) => id + '=old;')
      ]) {
        await until(() => last, expected, 0)
      }
    },

    async assertStaleBetweenRuns(build) {
      await waitUntilCacheable()
      await build(site)
      apply(edited[1])
      await until(() => build(site), 'aboveedit=old;', 0)
    }
  }
}

/** webpack builds a module again if its files were written a moment ago. */
export const waitUntilCacheable = () => sleep(2100)

/** Poll until `read` gives a text that has `expected`. */
export async function until(read, expected, timeoutMs = 40_000) {
  const deadline = Date.now() + timeoutMs

  for (let text; ; await sleep(50)) {
    text = String(await read())
    if (expected.test?.(text) ?? text.includes(expected)) return
    assert.ok(
      Date.now() < deadline,
      `No ${expected} in: ${text.replace(/\s+/g, ' ').slice(0, 1000)}`
    )
  }
}

/** Wait until a count of rebuilds has stayed the same for three seconds. */
export async function assertRebuildsDieDown(count) {
  for (
    let last = 0, since = Date.now();
    Date.now() - since < 3000;
    await sleep(50)
  ) {
    const current = await count()
    if (current === 0 || current !== last) since = Date.now()
    last = current
    assert.ok(last < 20, 'The rebuilds do not die down')
  }
}
