// Preload this to put the package on `path.win32` and a fake disk. The seam is
// `process.getBuiltinModule`, through which it gets `node:path` and `node:fs`.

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
    isDirectory: () => content === undefined
  }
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
  readdirSync(place) {
    const [directory] = get(place)
    return [...stored]
      .filter(
        ([name]) => name !== directory && path.win32.dirname(name) === directory
      )
      .map(describe)
  }
}

const real = process.getBuiltinModule
const resolve = (...parts) => path.win32.resolve('C:\\work', ...parts)
const fakes = {'node:fs': fs, 'node:path': {...path.win32, resolve}}
process.getBuiltinModule = (name) => fakes[name] ?? real(name)

globalThis.disk = {
  write(file, content = '') {
    stored.set(file, content)

    while (file !== path.win32.dirname(file)) {
      file = path.win32.dirname(file)
      stored.set(file, undefined)
    }
  }
}
