// What the option `file` costs a search: with nobody listening, and with a subscriber.

import {withSubscriber} from '../subscriber.js'
import {site} from '../trees.js'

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
  const plain = await import(current)
  // A second instance, so that V8 optimizes each for its own work, as in a real process.
  const subscribed = await import(current + '?subscribed')

  return {
    title,
    rounds: 21,
    contenders: {
      'no subscriber': () => work(plain, tree),
      'a subscriber': withSubscriber(() => work(subscribed, tree))
    },
    targets: [['a subscriber', 'no subscriber', target]]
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
