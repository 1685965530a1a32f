// A graph of modules that is edited step by step. `graphs.slow.test.js` runs each in a
// process of its own, so that files can be older than the process.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setImmediate} from 'node:timers/promises'
import {pathToFileURL} from 'node:url'
import {VFile} from 'vfile'
import {createConfigFinder} from 'vfile-seek'
import seek, {createPluginFinder} from 'vfile-seek/plugin'
import {asProgram, run} from './process.js'
import {has} from './system.js'

const jsonKeyword = /^v20\.\d\./.test(process.version) ? 'assert' : 'with'
const ignore = () => {}
let value = 0

/** A file uses the values of later ones. An import of an earlier one only closes a cycle. */
function toText(names, index, {imports, isComputed, state}) {
  const name = names[index]
  if (state === 'syntax') return '{,'
  const own = `"f${index}": "${process.pid} ${value++}"`
  if (name.endsWith('json')) return `{${own}}`

  const isEsm = name.includes('esm')
  const json = `{${jsonKeyword}: {type: 'json'}}`
  const specifier = (each) => `'./${names[each]}'`
  const isJson = (each) => names[each].endsWith('json')
  const toImport = (each) =>
    each > index && isComputed
      ? `const i${each} = (await import('' + ${specifier(each)}, ${isJson(each) ? json : '{}'})).default\n`
      : `import ${each > index ? `i${each} from ` : ''}${specifier(each)}${isJson(each) ? ` ${jsonKeyword} {type: 'json'}` : ''}\n`
  const toSpread = (each) =>
    isEsm
      ? `...i${each}`
      : `...require(${isComputed ? "'' + " : ''}${specifier(each)})${names[each].includes('esm') ? '.default' : ''}`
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
export function write({names, root}, index, content, text) {
  const file = path.join(root, names[index])
  fs.rmSync(file, {force: true})
  if (content.state === 'gone') return file
  const target = content.isLink
    ? `${process.pid}-${value}-${names[index]}`
    : names[index]
  fs.writeFileSync(
    path.join(root, target),
    text ?? toText(names, index, content)
  )
  if (content.isLink) fs.symlinkSync(target, file)
  return file
}

function tryRead(file) {
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined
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

/** Whether a file imports itself or an earlier one, at any step. */
export function hasAnyCycle({contents, steps}) {
  return [
    ...contents.entries(),
    ...steps.map(({content, index}) => [index, content])
  ].some(([index, {imports}]) => imports.some((each) => each <= index))
}

/** Whether a load of `start` has an error at `index`, or elsewhere before it ran CommonJS there. */
function mayHaveFailed(now, start, index) {
  const isBroken = (each) =>
    !['awaits', 'ok'].includes(now.contents[each].state)
  return reachedFrom(
    now,
    now.names[index].includes('cjs') ? start : index
  ).some(isBroken)
}

function assertIsCurrent({names, root}, config) {
  for (const [key, text] of Object.entries(config)) {
    const source = fs.readFileSync(path.join(root, names[key.slice(1)]), 'utf8')
    assert.ok(source.includes(`"${text}"`), key + ' is stale')
  }
}

/** The indexes of the files that a file reaches as they are now, itself included. */
function reachedFrom({contents, names}, start) {
  const reached = new Set([start])

  for (const index of reached) {
    const {imports, state} = contents[index]
    const isLeaf =
      names[index].endsWith('json') || ['gone', 'syntax'].includes(state)
    if (!isLeaf) for (const each of imports) reached.add(each)
  }

  return [...reached]
}

const isEsm = ({names}, index) => names[index].includes('esm')

/** Whether the config, as the files are now, is one that `require` cannot load. */
function needsAsync(now) {
  return reachedFrom(now, 0).some((index) => {
    const {imports, isComputed, state} = now.contents[index]
    const awaits =
      state === 'awaits' || (isComputed && imports.some((each) => each > index))
    return isEsm(now, index) && (awaits || !has['`require` of ES modules'])
  })
}

/** A model of the runtime's cache: the files whose plain URL may have an old module or an error. */
class PlainUrls {
  #loaded = new Set()
  #outdated = new Set()

  constructor(now) {
    this.now = now
  }

  /** The host or the config has loaded a file. `isDoubtful` says which of those it reaches may be old. */
  load(start, isDoubtful) {
    for (const index of reachedFrom(this.now, start)) {
      this.#loaded.add(index)
      if (isDoubtful(index)) this.#outdated.add(index)
    }

    this.#spread()
  }

  /** Call this before the edit. */
  edit(index) {
    if (this.#loaded.has(index)) this.#outdated.add(index)
    this.#spread()
  }

  #spread() {
    for (const index of this.#loaded) {
      if (this.reachesOutdated(index)) this.#outdated.add(index)
    }
  }

  reachesOutdated(index) {
    return reachedFrom(this.now, index).some((each) => this.#outdated.has(each))
  }

  /** Whether an `import` of the config or of its imports would get such a file. */
  isImported() {
    return reachedFrom(this.now, 0).some((index) => {
      const {imports, isComputed} = this.now.contents[index]
      // It cannot be known which file a computed import gets.
      if (isComputed && this.#outdated.size > 0) return isEsm(this.now, index)
      return (
        isEsm(this.now, index) &&
        imports.some((each) => this.reachesOutdated(each))
      )
    })
  }
}

/** Without hooks for its kind of method, nothing can give an `import` another URL. */
function isUnavoidableRefusal(plainUrls, method, {error}) {
  if (has['module hooks'] || !plainUrls.isImported()) return false

  return has['`module.register`']
    ? method.endsWith('Sync') && error?.endsWith('anew; use an async method')
    : error?.endsWith('restart the process')
}

function isStatedLimit(now, method, actual, expected) {
  // Under a plain `import`, such a file has an imitation of `require` that allows these cycles.
  const hasImitation = now.names.some((name) => /cjs\.c?ts$/.test(name))
  if (
    hasImitation &&
    /Cannot (?:import|require).* in a cycle/.test(actual.error)
  ) {
    return true
  }

  if (
    actual.error?.endsWith('use an async method') &&
    method.endsWith('Sync')
  ) {
    return needsAsync(now)
  }

  // Node.js refuses some cycles only in the first order of loading, which an import that
  // has run is past. And it gives CommonJS in TypeScript an imitation of `require`.
  return /ERR_REQUIRE_CYCLE_MODULE|at require \(node:internal\/modules\/esm/.test(
    expected.error
  )
}

/** Each way to load the config, with one finder of each kind. */
function createFinders({names, root}) {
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

  return {
    invalidate: cached.invalidate,
    /** Call the methods one after the other, and return the value or error of each. */
    async callInOrder(order) {
      const results = []

      for (const method of order) {
        results.push(
          await methods[method]().then(
            (config) =>
              config
                ? {value: JSON.parse(JSON.stringify(config))}
                : {error: 'none'},
            (error) =>
              error.source === 'vfile-seek'
                ? {error: error.reason}
                : Promise.reject(error)
          )
        )
      }

      return results
    }
  }
}

/** Look the config up after the edit of each step. Returns how many values were compared. */
export async function play(graph) {
  const {contents, isOld, names, root, steps} = graph
  const now = {contents: [...contents], names}
  const finders = createFinders(graph)
  const plainUrls = new PlainUrls(now)
  let replaced
  let values = 0

  if (!isOld) {
    for (const [index, each] of contents.entries()) write(graph, index, each)
  }

  // The host imports some files, and then the first edit comes before the first look-up.
  const ofHost = graph.ofHost.filter(
    (index) => !names[index].endsWith('json') && !hasAnyCycle(graph)
  )

  for (const index of ofHost) {
    // On Node.js 20, CommonJS that throws under an ES module leaves an unhandled rejection.
    process.on('unhandledRejection', ignore)
    await import(pathToFileURL(path.join(root, names[index]))).catch(ignore)
    await setImmediate()
    process.off('unhandledRejection', ignore)
    plainUrls.load(index, (each) => !isOld || mayHaveFailed(now, index, each))
  }

  for (const [count, step] of steps.entries()) {
    const {isUndo, order} = step

    if (count > 0 || ofHost.length > 0) {
      const {content, index, text} = (isUndo && replaced) || step
      replaced = {
        index,
        content: now.contents[index],
        text: tryRead(path.join(root, names[index]))
      }
      plainUrls.edit(index)
      const file = write(graph, index, content, text)
      now.contents[index] = content
      finders.invalidate(file)
    }

    const expected = inNewProcess(path.join(root, names[0]))

    // Node.js has a bug here, such as a crash on a cycle through `require`, so it is no oracle.
    const hasBug =
      expected.status === null || /ERR_INTERNAL_ASSERTION/.test(expected.error)
    if (hasBug) break

    plainUrls.load(0, (each) => mayHaveFailed(now, 0, each))
    const results = await finders.callInOrder(order)
    // An unhandled rejection is reported before the next step.
    await setImmediate()

    for (const [place, method] of order.entries()) {
      const actual = results[place]
      if (isStatedLimit(now, method, actual, expected)) continue
      if (isUnavoidableRefusal(plainUrls, method, actual)) continue

      // What a cycle of imports gives depends on where it was first entered, as the manual says.
      if (actual.value && hasCycleOfImports(graph, count)) {
        assertIsCurrent(graph, actual.value)
        continue
      }

      const message = `step ${count}, ${method}: ${actual.error ?? expected.error} ${JSON.stringify([actual.value, expected.value])}`
      assert.deepEqual(actual.value, expected.value, message)
      if (actual.value) values++
    }
  }

  return values
}
