// Run as a new process with `--expose-gc`: the time and memory of one work.

import {createCache, createConfigFinder} from 'vfile-seek'
import * as builds from './builds.js'
import {median} from './race.js'
import {describe, names} from './trees.js'

const {ignoreFiles, max, packages, root, work} = JSON.parse(process.argv[2])
const down = work.startsWith('do')
const repository = down ? {root} : describe(root, packages)

/** The second argument of the work. */
async function prepare() {
  if (down) return ignoreFiles
  if (work.startsWith('many')) return createCache({max})
  const finder = createConfigFinder({names})
  if (work === 'invalidate') await builds.configsOfVFiles(repository, finder)
  return finder
}

const cache = await prepare()
await builds[work](repository, cache)
const peak = process.resourceUsage().maxRSS / 1024
const full = heap()
if (!down) cache.clear()
const kept = down ? 0 : Math.max(full - heap(), 0)
const times = []

for (let round = 0; round < 5; round++) {
  const prepared = await prepare()
  const begin = performance.now()
  await builds[work](repository, prepared)
  times.push(performance.now() - begin)
}

console.log(JSON.stringify({kept, peak, time: median(times)}))

function heap() {
  globalThis.gc()
  globalThis.gc()
  return process.memoryUsage().heapUsed / 1024 / 1024
}
