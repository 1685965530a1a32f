// The finder and the plugins under the real command.

import assert from 'node:assert/strict'
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {test} from 'uvu'
import {createConfigFinder} from 'vfile-seek'
import {checkout, run, skipCoverageOfPrograms} from '../support/process.js'
import {slashed, tree} from '../support/tree.js'

skipCoverageOfPrograms()

const cli = path.join(checkout, 'node_modules/remark-cli/cli.js')
const entry = import.meta.resolve('vfile-seek/plugin')

const remark = (at, ...parameters) =>
  run(process.execPath, [cli, '--no-color', '--no-stdout', ...parameters], {
    cwd: at()
  })

/** Plugins print a line for each file, in no fixed order. */
const sortedLines = (printed) => printed.trim().split('\n').sort()

const spell = `
  import {createPluginFinder} from '${entry}'

  export default function remarkSpell(options, fileSet) {
    const finder = createPluginFinder({tool: 'spell', execute: true, ...options}, fileSet)
    return async (tree, file) => {
      const {words} = (await finder.find(file)).data.config
      words.push(file.stem)
      console.log(words.toReversed().join(' '))
    }
  }`

/** A script to preload, which logs each read of a config. */
const counter = `
  const fs = require('node:fs')
  const {readFile} = fs
  fs.readFile = (path, ...rest) => {
    if (/spell(rc|.config)/.test(path)) console.error('READ ' + path)
    readFile(path, ...rest)
  }`

function monorepo(more) {
  const configs = {
    'json/.spellrc': '{\n// note\n"words": ["json",],\n}',
    'yaml/.config/spellrc.yml': 'words:\r\n  - yaml\r\n',
    'esm/.spellrc.mjs':
      'console.error("RUN"); export default {words: [await "esm"]}',
    'cjs/spell.config.cjs': 'console.error("RUN"); exports.words = ["cjs"]',
    'field/package.json': '{"spell": {"words": ["field"]}}'
  }
  const documents = Object.keys(configs).flatMap((name) =>
    ['/1.md', '/docs/2.md'].map((rest) => [name.split('/')[0] + rest, ''])
  )

  return tree({
    '.remarkrc': '{"plugins": ["./spell.mjs"]}',
    'spell.mjs': spell,
    'counter.cjs': counter,
    ...configs,
    ...Object.fromEntries(documents),
    ...more
  })
}

test('the finder picks the file that remark-cli picks, and reads the same', async () => {
  const json = (value) => JSON.stringify(value)
  const inYaml = ({settings}) =>
    `# note\nsettings:\n  from: ${settings.from}\n  list: [no, 0o7, ~, 1e3]`
  const writers = {
    '.remarkrc': json,
    '.remarkrc.json': json,
    '.remarkrc.cjs': (value) => 'module.exports = ' + json(value),
    '.remarkrc.mjs': (value) => 'export default ' + json(value),
    '.remarkrc.js': (value) => 'module.exports = ' + json(value),
    '.remarkrc.yaml': inYaml,
    '.remarkrc.yml': inYaml,
    'package.json': (value) => json({remarkConfig: value})
  }
  const names = Object.keys(writers)
  const entries = {
    'tell.mjs':
      'export default function () { return (_, file) => console.log(file.stem, JSON.stringify(this.data("settings"))) }',
    '0/below/package.json': '{}',
    '0/below/8.md': ''
  }

  // Each directory lacks one more of the names.
  for (const index of names.keys()) {
    entries[`${index}/${index}.md`] = ''
    for (const name of names.slice(index)) {
      entries[`${index}/${name}`] = writers[name]({
        settings: {from: `${index}/${name}`}
      })
    }
  }

  const at = tree(entries)
  const finder = createConfigFinder({
    tool: 'remark',
    packageField: 'remarkConfig',
    execute: true
  })
  const ours = []

  for (const name of Object.keys(entries).filter((each) =>
    each.endsWith('.md')
  )) {
    const config = await finder.find(at(name))
    assert.equal(at.names(config), config.data.config.settings.from)
    ours.push(
      `${path.basename(name, '.md')} ${json(config.data.config.settings)}`
    )
  }

  assert.equal(ours.length, 9)
  assert.deepEqual(
    sortedLines(remark(at, '.', '--use', './tell.mjs').stdout),
    ours.sort()
  )
})

test('a plugin over a monorepo that mixes the formats reads and runs each config once', () => {
  const at = monorepo()
  const {status, stderr, stdout} = run(
    process.execPath,
    ['-r', at('counter.cjs'), cli, '.', '--quiet'],
    {cwd: at()}
  )

  assert.equal(status, 0)
  assert.deepEqual(
    sortedLines(stdout),
    ['1', '2'].flatMap((stem) =>
      ['cjs', 'esm', 'field', 'json', 'yaml'].map((word) => `${stem} ${word}`)
    )
  )
  assert.equal(stderr.match(/^READ/gm).length, 4)
  assert.equal(stderr.match(/^RUN/gm).length, 2)
})

test('the next round of `--watch` sees an edit', async () => {
  const at = monorepo()
  const child = spawn(process.execPath, [cli, '.', '--watch', '--quiet'], {
    cwd: at()
  })
  let printed = ''
  child.stdout.on('data', (chunk) => (printed += chunk))
  child.stderr.resume()

  async function until(pattern, poke) {
    for (let tries = 0; !pattern.test(printed); tries++) {
      assert.ok(tries < 150, printed)
      poke?.(tries)
      await sleep(200)
    }
  }

  try {
    await until(/(.+\n){10}/)

    for (const [name, content] of [
      ['yaml/.config/spellrc.yml', 'words: [new]'],
      ['esm/.spellrc.mjs', 'export default {words: ["new"]}'],
      ['cjs/spell.config.cjs', 'exports.words = ["new"]'],
      ['field/.spellrc', 'words: [new]']
    ]) {
      const [directory] = name.split('/')
      fs.writeFileSync(at(name), content.replace('new', 'new-' + directory))
      // Write repeatedly, because the watcher does not signal when it is ready.
      await until(new RegExp('^1 new-' + directory, 'm'), (tries) =>
        fs.writeFileSync(at(directory + '/1.md'), String(tries))
      )
    }
  } finally {
    child.kill()
    await once(child, 'close')
  }
})

test('two `.remarkrc`s share a preset, and one changes the names', () => {
  const at = tree({
    'spell.mjs': spell,
    'preset.mjs':
      "import spell from './spell.mjs'; export default {plugins: [spell]}",
    'a/.remarkrc':
      '{"plugins": ["../preset.mjs", ["../spell.mjs", {"names": ["own"]}]]}',
    'a/own': 'words: [own]',
    'a/a.md': '',
    'b/.remarkrc': '{"plugins": ["../preset.mjs"]}',
    'b/.spellrc': 'words: [usual]',
    'b/b.md': ''
  })

  assert.deepEqual(sortedLines(remark(at, 'a', 'b').stdout), [
    'a own',
    'b usual'
  ])
})

const withDefault = {
  '.remarkrc':
    '{"plugins": [["./seek.mjs", {"spell": {"tool": "spell", "execute": true}}], "./push.mjs"]}',
  'seek.mjs': `export {default} from '${entry}'`,
  'push.mjs':
    'export default () => (_, file) => console.log(`${file.data.spell.value.words.push(1)}`)'
}

test("what a plugin adds to a file's config, the next file does not see", () => {
  assert.equal(remark(monorepo(withDefault), '.').stdout, '2\n'.repeat(10))
})

test("a broken config's reason is shown once for each file, without a stack", () => {
  for (const plugins of [{}, withDefault]) {
    const at = monorepo({
      ...plugins,
      'json/.spellrc': '{\n"words": NaN}',
      'cjs/spell.config.cjs':
        'throw new Error("no good", {cause: new Error("deeper")})'
    })
    const {status, stderr, stdout} = remark(at, '.')

    assert.equal(status, 1)
    assert.equal(sortedLines(stdout).length, 6)
    assert.equal(slashed(stderr).match(/json\/\.spellrc` at 2:10: /g).length, 2)
    assert.equal(stderr.match(/Expected JSON/g).length, 2)
    assert.equal(stderr.match(/no good/g).length, 2)
    assert.doesNotMatch(stderr, /^\s+at /m)
  }
})

test.run()
