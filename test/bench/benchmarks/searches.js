// What the option `file` costs a search: with nobody listening, and with a subscriber.

import {fileURLToPath} from 'node:url'
import {buildSync} from 'esbuild'
import {entriesOf} from '../../support/releases.js'
import {firstSearchFrom} from '../new-process.js'
import {withSubscriber} from '../subscriber.js'
import {deep, site} from '../trees.js'

/** Both are built in the same way, and find their dependencies in the same place. */
const released = () => entriesOf('0.4.0').root
const current = new URL('../../../dist/index.js', import.meta.url).href

const findUp = (api, {vfiles}) =>
  inTurn(vfiles, async (file) => (await api.findUp('package.json', file)).path)
const findUpByExtension = (api, {vfiles}) =>
  inTurn(
    vfiles.slice(0, 500),
    async (file) => (await api.findUp('.yaml', file)).path
  )
const findUpSync = (api, {vfiles}) =>
  vfiles.map((file) => api.findUpSync('package.json', file).path)
const findDownAll = (api, {root, vfiles}, read) =>
  inTurn(
    vfiles.slice(0, read ? 2 : 20),
    async (file) =>
      (await api.findDownAll('.md', {from: root, file, read})).length
  )

async function inTurn(files, search) {
  const results = []
  for (const file of files) results.push(await search(file))
  return results
}

async function compareSubscriber(title, work, target) {
  const tree = site()
  const [before, now] = [await import(released()), await import(current)]
  // A second instance, so that V8 optimizes each for its own work, as in a real process.
  const subscribed = await import(current + '?subscribed')

  return {
    title,
    rounds: 21,
    contenders: {
      0.4: () => work(before, tree),
      'no subscriber': () => work(now, tree),
      'a subscriber': withSubscriber(() => work(subscribed, tree))
    },
    targets: [
      ['no subscriber', '0.4', 0.95],
      ['a subscriber', 'no subscriber', target]
    ]
  }
}

export const pagesUp = () =>
  compareSubscriber('`findUp` of a name for 2,000 pages', findUp, 0.7)
export const pagesUpByExtension = () =>
  compareSubscriber(
    '`findUp` of an extension for 500 pages',
    findUpByExtension,
    0.7
  )
export const pagesUpSync = () =>
  compareSubscriber('`findUpSync` of a name for 2,000 pages', findUpSync)
export const pagesDown = () =>
  compareSubscriber(
    '`findDownAll` of 2,000 files for 20 pages',
    findDownAll,
    0.7
  )
export const pagesDownRead = () =>
  compareSubscriber(
    'the same with `read`, for 2 pages',
    (api, tree) => findDownAll(api, tree, true),
    0.7
  )

export function startAgainstRelease() {
  const first = firstSearchFrom(deep().start)

  return {
    title: 'new process: import and first `findUp`, against 0.4',
    rounds: 61,
    contenders: {0.4: first(released()), 'root entry': first(current)},
    targets: [['root entry', '0.4', 0.95]],
    after: () =>
      [
        ['{findUp}', 'index.js'],
        ['*', 'lib/api/string/index.js']
      ]
        .map(([names, entry]) => {
          const [before, now] = [released(), current].map((url) =>
            bundleSize(names, new URL(entry, url))
          )
          return `a minified bundle of ${names} from ${entry}: ${now} bytes, and ${before} in 0.4`
        })
        .join('\n  ')
  }
}

function bundleSize(names, url) {
  const contents = `export ${names} from ${JSON.stringify(fileURLToPath(url))}`
  const {outputFiles} = buildSync({
    bundle: true,
    format: 'esm',
    minify: true,
    platform: 'node',
    stdin: {contents, resolveDir: '.'},
    write: false
  })
  return outputFiles[0].contents.length
}
