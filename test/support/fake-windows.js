// Preload this to put the package on `path.win32` and a fake disk, which it
// then gets for `node:path` and `node:fs`.

import {register} from 'node:module'
import path from 'node:path'

/** Paths, to their content; `undefined` is a directory. */
const stored = new Map()

function key(place) {
  return place
    .replace(/^\\\\\?\\UNC\\/, '\\\\')
    .replace(/^\\\\\?\\/, '')
    .replace(/\\$/, '')
    .toLowerCase()
}

function describe([name, content]) {
  return {
    name: path.win32.basename(name),
    size: content?.length,
    isFile: () => content !== undefined,
    isDirectory: () => content === undefined,
    isSymbolicLink: () => false
  }
}

/** How Windows lists a reparse point of OneDrive. */
function asLink({name}) {
  const no = () => false
  return {name, isFile: no, isDirectory: no, isSymbolicLink: () => true}
}

function get(place) {
  const found = [...stored].find(([name]) => key(name) === key(place))
  if (found) return found
  throw Object.assign(new Error('ENOENT'), {code: 'ENOENT'})
}

const fs = {
  constants: {O_RDONLY: 0},
  lstatSync: (place) => describe(get(place)),
  statSync: (place) => describe(get(place)),
  readFileSync: (place) => Buffer.from(get(place)[1]),
  realpathSync: {native: (place) => get(place)[0]},
  readdirSync(place) {
    // Node.js opens the device for this path.
    if (/^\\\\[?.]\\.:\\$/.test(place)) {
      throw Object.assign(new Error('UNKNOWN'), {code: 'UNKNOWN'})
    }

    const [directory] = get(place)
    return [...stored]
      .filter(
        ([name]) => name !== directory && path.win32.dirname(name) === directory
      )
      .map(describe)
      .map((entry) => (entry.name.startsWith('cloud') ? asLink(entry) : entry))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
  }
}

const resolve = (...parts) => path.win32.resolve('C:\\work', ...parts)

// The async forms answer as the sync ones do.
for (const method of ['lstat', 'stat', 'readFile', 'readdir']) {
  fs[method] = (place, ...rest) =>
    Promise.resolve()
      .then(() => fs[method + 'Sync'](place))
      .then((answer) => rest.at(-1)(null, answer), rest.at(-1))
}

globalThis.fakes = {'node:fs': fs, 'node:path': {...path.win32, resolve}}

function redirect(specifier, context, next) {
  return /^node:(fs|path)$/.test(specifier) &&
    !context.parentURL.includes('/node_modules/')
    ? next(`data:text/javascript,export default fakes['${specifier}']`)
    : next(specifier, context)
}

register(
  'data:text/javascript,' +
    encodeURIComponent(`export const resolve = ${redirect}`)
)

globalThis.disk = {
  write(file, content = '') {
    stored.set(file, content)

    while (file !== path.win32.dirname(file)) {
      file = path.win32.dirname(file)
      stored.set(file, undefined)
    }
  }
}
