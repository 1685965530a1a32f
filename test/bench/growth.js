// How time and memory grow when the monorepo is ten times as large.

import {execFileSync} from 'node:child_process'
import {fileURLToPath} from 'node:url'
import {monorepo} from './trees.js'

const script = fileURLToPath(new URL('growth-run.js', import.meta.url))
const sizes = [10, 100].map((packages) => [monorepo(packages).root, packages])
const rows = {}

for (const [benchmark, settings] of [
  ['manyAsync'],
  ['manyAsync', {max: 1000}],
  ['upBaseline'],
  ['manySync'],
  ['manySync', {max: 1000}],
  ['configsOfVFiles'],
  ['configsOfPaths'],
  ['configsBaseline'],
  ['invalidate'],
  ['downRoot'],
  ['documents'],
  ['documentsRead'],
  ['readBaseline'],
  ['documentsIgnoring'],
  ['documentsIgnoring', {ignoreFiles: '.manyignore'}]
]) {
  const [small, large] = atBothSizes({...settings, benchmark})
  const [few, many] = benchmark.endsWith('Baseline')
    ? []
    : atBothSizes({...settings, count: true, benchmark})
  const both = (field) =>
    `${small[field].toFixed(1)} → ${large[field].toFixed(1)}`

  rows[[benchmark, ...Object.entries(settings ?? {}).flat()].join(' ')] = {
    ms: both('time'),
    growth: (large.time / small.time).toFixed(1) + 'x',
    steps: few ? (many / few).toFixed(1) + 'x' : '',
    'peak MiB': both('peak'),
    'cache MiB': both('kept')
  }
}

console.log('\nfrom 10,000 files in 1,000 directories to ten times that')
console.table(rows)

function atBothSizes(settings) {
  return sizes.map(([root, packages]) => {
    const input = JSON.stringify({...settings, packages, root})
    return JSON.parse(
      execFileSync(process.execPath, ['--expose-gc', script, input])
    )
  })
}
