// The bare disk calls of the tasks in `tasks.js`, with no search around them.

import fs from 'node:fs'
import {join, sep} from 'node:path'
import {toFiles} from './trees.js'

export const upBaseline = ({files, root}) =>
  eachDirectoryOnce(files, root, (directory, done) =>
    fs.lstat(join(directory, 'package.json'), done)
  )

export async function configsBaseline({files, root}) {
  const config = JSON.parse(await statAndRead(join(root, 'tool.json')))
  const seen = await eachDirectoryOnce(files, root, (directory, done) =>
    fs.lstat(directory, () =>
      fs.readdir(directory, {withFileTypes: true}, done)
    )
  )
  return seen.map(() => config)
}

export const readBaseline = ({files, root}) =>
  readAll(files, root, 16, statAndRead)

/** Make VFiles, and read `width` of them at a time. */
export async function readAll(paths, cwd, width, read) {
  const files = toFiles(paths, cwd)
  const queue = files.values()

  await Promise.all(
    Array.from({length: width}, async () => {
      for (const file of queue) file.value = await read(file.path)
    })
  )
  return files
}

/** Have each file wait for a call on its directory, and then on those above it. */
function eachDirectoryOnce(files, root, look) {
  const known = new Map()
  return Promise.all(files.map((file) => climb(parent(file))))

  function climb(directory) {
    if (!known.has(directory)) {
      // Calls that are made in one go need not each wake a thread of the pool.
      const seen = Promise.resolve().then(
        () => new Promise((resolve) => look(directory, resolve))
      )
      const next = () => directory !== root && climb(parent(directory))
      known.set(directory, seen.then(next))
    }

    return known.get(directory)
  }
}

/** Not `dirname`, whose checks a baseline should not pay for. */
function parent(path) {
  return path.slice(0, path.lastIndexOf(sep))
}

function statAndRead(path) {
  return new Promise((resolve) => {
    fs.stat(path, () => fs.readFile(path, (_, bytes) => resolve(bytes)))
  })
}
