// Run as a new process with `--expose-gc`: the time and memory of one work.

import {createCache, createConfigFinder} from 'vfile-seek'
import * as builds from './builds.js'
import {median} from './race.js'
import {filesOf, names} from './trees.js'

const {max, packages, root, work} = JSON.parse(process.argv[2])
const files = work.startsWith('down') ? [] : filesOf(root, packages)
const repository = {files, root}
const create = () =>
  work === 'configs' ? createConfigFinder({names}) : createCache({max})

const cache = create()
await builds[work](repository, cache)
const peak = process.resourceUsage().maxRSS / 1024
const full = heap()
cache.clear()
const kept = Math.max(full - heap(), 0)
const times = []

for (let round = 0; round < 9; round++) {
  const begin = performance.now()
  await builds[work](repository, create())
  times.push(performance.now() - begin)
}

console.log(JSON.stringify({kept, peak, time: median(times)}))

function heap() {
  globalThis.gc()
  globalThis.gc()
  return process.memoryUsage().heapUsed / 1024 / 1024
}
