// How time and memory grow when the monorepo is ten times as large.

import {execFileSync} from 'node:child_process'
import {fileURLToPath} from 'node:url'
import {monorepo} from './trees.js'

const script = fileURLToPath(new URL('growth-run.js', import.meta.url))
const sizes = [10, 100].map((packages) => [monorepo(packages).root, packages])
const rows = {}

for (const [work, max] of [
  ['manyAsync'],
  ['manySync'],
  ['manySync', 1000],
  ['configs'],
  ['downString'],
  ['downRoot']
]) {
  const [small, large] = sizes.map(([root, packages]) => {
    const input = JSON.stringify({max, packages, root, work})
    return JSON.parse(
      execFileSync(process.execPath, ['--expose-gc', script, input])
    )
  })

  const both = (field) =>
    `${small[field].toFixed(1)} → ${large[field].toFixed(1)}`

  rows[max ? `${work}, max ${max}` : work] = {
    ms: both('time'),
    growth: (large.time / small.time).toFixed(1) + 'x',
    'peak MiB': both('peak'),
    'cache MiB': both('kept')
  }
}

console.log('\nfrom 10,000 files in 1,000 directories to ten times that')
console.table(rows)
