// Run as a new process with `--expose-gc`: the time and memory of one benchmark, or
// with `count` its steps, which are the blocks of the package's code that it runs.

import {Session} from 'node:inspector/promises'
import {median} from './compare.js'
import {describe, names} from './trees.js'

const {count, ignoreFiles, max, packages, root, benchmark} = JSON.parse(
  process.argv[2]
)
const session = new Session()

// Only code that is loaded after this has its blocks counted.
if (count) {
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.startPreciseCoverage', {
    callCount: true,
    detailed: true
  })
}

const {createCache, createConfigFinder} = await import('vfile-seek')
const benchmarks = {
  ...(await import('./tasks.js')),
  ...(await import('./baselines.js'))
}
const down = benchmark.startsWith('do')
const repository = down ? {root} : describe(root, packages)

console.log(JSON.stringify(count ? await countSteps() : await measure()))

/** The second argument of the benchmark. */
async function prepare() {
  if (down) return ignoreFiles
  if (benchmark.startsWith('many')) return createCache({max})
  const finder = createConfigFinder({names})
  if (benchmark === 'invalidate') {
    await benchmarks.configsOfVFiles(repository, finder)
  }
  return finder
}

async function measure() {
  const cache = await prepare()
  await benchmarks[benchmark](repository, cache)
  const peak = process.resourceUsage().maxRSS / 1024
  const full = heap()
  if (!down) cache.clear()
  const kept = down ? 0 : Math.max(full - heap(), 0)
  const times = []

  for (let round = 0; round < 5; round++) {
    const prepared = await prepare()
    const begin = performance.now()
    await benchmarks[benchmark](repository, prepared)
    times.push(performance.now() - begin)
  }

  return {kept, peak, time: median(times)}
}

async function countSteps() {
  const prepared = await prepare()
  // Taking the counts also resets them.
  await session.post('Profiler.takePreciseCoverage')
  await benchmarks[benchmark](repository, prepared)
  const {result} = await session.post('Profiler.takePreciseCoverage')

  return result
    .filter(({url}) => url.includes('/node_modules/vfile-seek/'))
    .flatMap(({functions}) => functions.flatMap(({ranges}) => ranges))
    .reduce((sum, range) => sum + range.count, 0)
}

function heap() {
  globalThis.gc()
  globalThis.gc()
  return process.memoryUsage().heapUsed / 1024 / 1024
}
