// A graph of modules that is edited step by step. `graphs.slow.test.js` runs each in a
// process of its own, so that files can be older than the process.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {VFile} from 'vfile'
import {createConfigFinder} from 'vfile-seek'
import seek, {createPluginFinder} from 'vfile-seek/plugin'
import {asProgram, run} from './process.js'
import {has} from './system.js'

let value = 0

/** A file uses the values of later ones. An import of an earlier one only closes a cycle. */
function toText(names, index, {imports, state}) {
  const name = names[index]
  if (state === 'syntax') return '{,'
  const own = `"f${index}": "${process.pid} ${value++}"`
  if (name.endsWith('json')) return `{${own}}`

  const isEsm = name.includes('esm')
  const specifier = (each) => `'./${names[each]}'`
  const toImport = (each) =>
    `import ${each > index ? `i${each} from ` : ''}${specifier(each)}${names[each].endsWith('json') ? " with {type: 'json'}" : ''}\n`
  const toSpread = (each) =>
    isEsm
      ? `...i${each}`
      : `...require(${specifier(each)})${names[each].includes('esm') ? '.default' : ''}`
  const toRequire = (each) =>
    each > index ? '' : `require(${specifier(each)})\n`

  return [
    ...imports.map(isEsm ? toImport : toRequire),
    state === 'throws' ? 'throw new Error("no")\n' : '',
    state === 'awaits' && isEsm ? 'await 0\n' : '',
    isEsm ? 'export default ' : 'module.exports = ',
    `{${[...imports.filter((each) => each > index).map(toSpread), own]}}`,
    name.endsWith('ts') ? ' as object' : ''
  ].join('')
}

/** Write a file, or make it a symlink to a new one. */
export function write({names, root}, index, content) {
  const file = path.join(root, names[index])
  fs.rmSync(file, {force: true})
  if (content.state === 'gone') return file
  const target = content.isLink
    ? `${process.pid}-${value}-${names[index]}`
    : names[index]
  fs.writeFileSync(path.join(root, target), toText(names, index, content))
  if (content.isLink) fs.symlinkSync(target, file)
  return file
}

function inNewProcess(file) {
  const work = async (given) => {
    const {pathToFileURL} = await import('node:url')
    return (await import(pathToFileURL(given))).default
  }
  const {status, stdout, stderr} = run(process.execPath, asProgram(work, file))
  return status === 0 ? {value: JSON.parse(stdout)} : {error: stderr, status}
}

/** Whether one may have run before this step. */
function hasCycleOfImports({contents, steps}, count) {
  const edits = steps
    .slice(1, count)
    .map(({content, index}) => [index, content])
  return (
    count > 0 &&
    [...contents.entries(), ...edits].some(([index, {imports}]) =>
      imports.some((each) => each > 0 && each < index)
    )
  )
}

function assertIsCurrent({names, root}, config) {
  for (const [key, text] of Object.entries(config)) {
    const source = fs.readFileSync(path.join(root, names[key.slice(1)]), 'utf8')
    assert.ok(source.includes(`"${text}"`), key + ' is stale')
  }
}

function isStatedLimit({names}, method, actual, expected) {
  // Under a plain `import`, such a file has an imitation of `require` that allows these cycles.
  const hasImitation = names.some((name) => /cjs\.c?ts$/.test(name))
  if (
    hasImitation &&
    /Cannot (?:import|require).* in a cycle/.test(actual.error)
  ) {
    return true
  }

  if (
    method.endsWith('Sync') &&
    actual.error?.endsWith('use an async method')
  ) {
    return true
  }

  // Node.js refuses some cycles only in the first order of loading, which an import that
  // has run is past. And it gives CommonJS in TypeScript an imitation of `require`.
  return /ERR_REQUIRE_CYCLE_MODULE|at require \(node:internal\/modules\/esm/.test(
    expected.error
  )
}

export async function play(graph) {
  const {contents, isOld, names, root, steps} = graph
  const options = {names: names[0], execute: true, stopAt: root}
  const cached = createConfigFinder(options)
  const plugin = createPluginFinder(options)
  const transformer = seek({t: options})
  const file = () => new VFile({path: path.join(root, 'page.md')})
  const methods = {
    find: async () => (await cached.find(file()))?.data.config,
    findSync: async () => cached.findSync(file())?.data.config,
    pluginFind: async () => (await plugin.find(file()))?.data.config,
    pluginFindSync: async () => plugin.findSync(file())?.data.config,
    async defaultPlugin() {
      const page = file()
      await transformer({}, page)
      return page.data.t?.value
    }
  }
  let values = 0

  if (!isOld) {
    for (const [index, each] of contents.entries()) write(graph, index, each)
  }

  for (const [count, {content, index, order}] of steps.entries()) {
    if (count > 0) cached.invalidate(write(graph, index, content))
    const expected = inNewProcess(path.join(root, names[0]))

    // Node.js has a bug here, such as a crash on a cycle through `require`, so it is no oracle.
    if (
      expected.status === null ||
      /ERR_INTERNAL_ASSERTION/.test(expected.error)
    ) {
      break
    }

    // On Node.js 20, CommonJS that throws under an ES module ends the process, as the manual says.
    if (!has['module hooks'] && /ERR_REQUIRE_/.test(expected.error)) break

    for (const method of order) {
      const actual = await methods[method]().then(
        (config) =>
          config
            ? {value: JSON.parse(JSON.stringify(config))}
            : {error: 'none'},
        (error) =>
          error.source === 'vfile-seek'
            ? {error: error.reason}
            : Promise.reject(error)
      )

      if (isStatedLimit(graph, method, actual, expected)) continue

      // What a cycle of imports gives depends on where it was first entered, as the manual says.
      if (actual.value && hasCycleOfImports(graph, count)) {
        assertIsCurrent(graph, actual.value)
        continue
      }

      const context = `step ${count}, ${method}: ${actual.error ?? expected.error}`
      assert.deepEqual(
        actual.value,
        expected.value,
        context + JSON.stringify([actual.value, expected.value])
      )
      if (actual.value) values++
    }
  }

  return values
}
