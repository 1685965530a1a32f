// Sequences of edits that a runtime's caches get wrong. Each runs in a process of its own,
// which starts after its `files` were written.

import assert from 'node:assert/strict'

const esm = (value) => `export default ${value}`
const cjs = (value) => `module.exports = ${value}`
const from = (name) => `export {default} from '${name}'`
const computed = "export default (await import('./' + 'b.mjs')).default"
const alias = (name) => JSON.stringify({imports: {'#a': name}})

/**
 * A step is `{host}`, which the program imports, `{write}`, or `{find}` with the value of a new
 * process. The config is the first file. `restart` says that even sync hooks may refuse.
 */
export const edits = {
  'an import': {
    files: {'t.mjs': from('./a.mjs'), 'a.mjs': esm(1)},
    steps: [{find: 1}, {write: {'a.mjs': esm(2)}}, {find: 2}]
  },
  'a required file': {
    files: {'t.cjs': cjs("require('./a')"), 'a/index.json': '1'},
    steps: [
      {find: 1},
      {write: {'a/index.json': '2'}},
      {find: 2},
      {write: {'a.json': '3'}},
      {find: 3}
    ]
  },
  'the config, after the host has imported it': {
    files: {'t.mjs': esm(1)},
    steps: [{host: 't.mjs'}, {write: {'t.mjs': esm(2)}}, {find: 2}]
  },
  'an import, after the host has imported it': {
    files: {
      't.mjs': from('./a.mjs'),
      'a.mjs': from('./b.mjs'),
      'b.mjs': esm(1)
    },
    steps: [{host: 'a.mjs'}, {write: {'b.mjs': esm(2)}}, {find: 2}]
  },
  'a computed import of the config': {
    files: {'t.mjs': computed, 'b.mjs': esm(1)},
    steps: [{find: 1}, {write: {'b.mjs': esm(2)}}, {find: 2}]
  },
  'a computed import that the config exports': {
    files: {
      't.cjs': cjs("import('./' + 'b.mjs').then((b) => b.default)"),
      'b.mjs': esm(1)
    },
    steps: [{find: 1}, {write: {'b.mjs': esm(2)}}, {find: 2}]
  },
  'a computed import of a module of the host': {
    files: {'t.mjs': from('./a.mjs'), 'a.mjs': computed, 'b.mjs': esm(1)},
    steps: [{host: 'a.mjs'}, {find: 1}, {write: {'b.mjs': esm(2)}}, {find: 2}]
  },
  'the same, before the first look-up': {
    files: {'t.mjs': from('./a.mjs'), 'a.mjs': computed, 'b.mjs': esm(1)},
    steps: [{host: 'a.mjs'}, {write: {'b.mjs': esm(2)}}, {find: 2}]
  },
  'a computed `require` of a module of the host': {
    files: {
      't.mjs': from('./a.cjs'),
      'a.cjs': cjs("require('./' + 'b.json')"),
      'b.json': '1'
    },
    steps: [{host: 'a.cjs'}, {find: 1}, {write: {'b.json': '2'}}, {find: 2}]
  },
  'an optional file that the host has required is deleted': {
    files: {
      't.mjs': from('./a.cjs'),
      'a.cjs': `try { ${cjs("require('./b.json')")} } catch { ${cjs(2)} }`,
      'b.json': '1'
    },
    steps: [{host: 'a.cjs'}, {write: {'b.json': null}}, {find: 2}]
  },
  'a directory that the host has imported from is swapped': {
    files: {'t.mjs': from('./a/b.mjs'), 'a/b.mjs': esm(1), 'c/b.mjs': esm(2)},
    steps: [{host: 'a/b.mjs'}, {write: {a: {move: 'c'}}}, {find: 2}]
  },
  '`type`': {
    restart: true,
    files: {
      't.mjs': "import './a.js'\n" + esm('globalThis.kind'),
      'a.js': 'globalThis.kind = typeof module',
      'package.json': '{"type": "commonjs"}'
    },
    steps: [
      {find: 'object'},
      {write: {'package.json': '{"type": "module"}'}},
      {find: 'undefined'}
    ]
  },
  '`imports`, after the host has used it': {
    restart: true,
    files: {
      't.mjs': from('#a'),
      'h.mjs': from('#a'),
      'a.mjs': esm(1),
      'b.mjs': esm(2),
      'package.json': alias('./a.mjs')
    },
    steps: [
      {host: 'h.mjs'},
      {write: {'package.json': alias('./b.mjs')}},
      {find: 2}
    ]
  },
  '`imports`, after the host has imported the config': {
    restart: true,
    files: {
      't.mjs': from('#a'),
      'a.mjs': esm(1),
      'b.mjs': esm(2),
      'package.json': alias('./a.mjs')
    },
    steps: [
      {host: 't.mjs'},
      {write: {'package.json': alias('./b.mjs')}},
      {find: 2}
    ]
  },
  'a file replaces the symlink that the host has imported as the config': {
    files: {'t.mjs': {link: 'a.mjs'}, 'a.mjs': esm(1)},
    steps: [{host: 't.mjs'}, {write: {'t.mjs': esm(2)}}, {find: 2}]
  },
  'the same in CommonJS': {
    files: {'t.cjs': {link: 'a.cjs'}, 'a.cjs': cjs(1)},
    steps: [{host: 't.cjs'}, {write: {'t.cjs': cjs(2)}}, {find: 2}]
  },
  'a symlink that the host has imported gets another target': {
    files: {
      't.mjs': from('./l.mjs'),
      'l.mjs': {link: 'a.mjs'},
      'a.mjs': esm(1),
      'b.mjs': esm(2)
    },
    steps: [{host: 'l.mjs'}, {write: {'l.mjs': {link: 'b.mjs'}}}, {find: 2}]
  },
  'the symlink of a workspace package gets another target': {
    files: {
      't.mjs': from('w/a.cjs'),
      'node_modules/w': {link: '../1'},
      '1/a.cjs': cjs(1),
      '2/a.cjs': cjs(2)
    },
    steps: [{find: 1}, {write: {'node_modules/w': {link: '../2'}}}, {find: 2}]
  },
  'the same with `require`': {
    files: {
      't.cjs': cjs("require('w/a.cjs')"),
      'node_modules/w': {link: '../1'},
      '1/a.cjs': cjs(1),
      '2/a.cjs': cjs(2)
    },
    steps: [{find: 1}, {write: {'node_modules/w': {link: '../2'}}}, {find: 2}]
  },
  'a file is moved, and leaves a symlink': {
    files: {
      't.cjs': cjs("require('./a.cjs')"),
      'a.cjs': cjs("require('./b.json')"),
      'b.json': '1',
      'c/b.json': '2'
    },
    steps: [
      {find: 1},
      {write: {'c/a.cjs': {move: 'a.cjs'}, 'a.cjs': {link: 'c/a.cjs'}}},
      {find: 2}
    ]
  },
  'a file that `require.resolve` has missed appears': {
    files: {
      't.cjs': `try { require.resolve('./a.json'); ${cjs(2)} } catch { ${cjs(1)} }`
    },
    steps: [{find: 1}, {write: {'a.json': '0'}}, {find: 2}]
  },
  'a first load of files that are newer than the process': {
    files: {'t.mjs': ''},
    steps: [
      {
        write: {
          't.mjs': from('./a.js'),
          'a.js': from('./b.cjs'),
          'b.cjs': cjs("require('./c.json')"),
          'c.json': '1',
          'package.json': '{"type": "module"}'
        }
      },
      {find: 1}
    ]
  }
}

/** Converted to source text. Returns the value or the reason of each look-up. */
export async function play({createPluginFinder}, fs, load, input) {
  const {config, directory, method, steps} = input
  const finder = createPluginFinder({names: [], execute: true})
  const at = (name) => `${directory}/${name}`
  const results = []

  for (const {find, host, write = {}} of steps) {
    if (host) await load(at(host))

    for (const [name, content] of Object.entries(write)) {
      // Deno gives the time of a move in whole seconds.
      if (content?.move && process.versions.deno) {
        await new Promise((resolve) => setTimeout(resolve, 1100))
      }
      fs.rmSync(at(name), {force: true, recursive: true})
      if (typeof content === 'string') fs.writeFileSync(at(name), content)
      else if (content?.link) fs.symlinkSync(content.link, at(name))
      else if (content?.move) fs.renameSync(at(content.move), at(name))
    }

    try {
      if (find) results.push((await finder[method](at(config))).data.config)
    } catch (error) {
      results.push(error.reason)
    }
  }

  return results
}

/** A look-up before any edit has to give its value. After one, it may give one of the `refusals`. */
export function assertResults({steps}, results, refusals, label) {
  const finds = steps.filter(({find}) => find)
  const isFirstLoad = !steps[0].host && steps[0].write

  for (const [index, step] of finds.entries()) {
    const isAfterEdit = steps
      .slice(0, steps.indexOf(step))
      .some(({write}) => write)
    if (isAfterEdit && !isFirstLoad && refusals?.test(results[index])) continue
    assert.equal(results[index], step.find, `${label}: ${results[index]}`)
  }
}
