// `node index.js [benchmark]`: run one benchmark, or all of them and then `growth`.

import {execFileSync} from 'node:child_process'
import os from 'node:os'
import {fileURLToPath} from 'node:url'
import {compare} from './compare.js'
import * as benchmarks from './benchmarks/index.js'

const requested = process.argv[2]

if (requested === 'growth') {
  await import('./growth.js')
} else if (requested) {
  if (!(requested in benchmarks)) {
    throw new Error(`Expected one of ${Object.keys(benchmarks)} or growth`)
  }

  await report(await benchmarks[requested]())
} else {
  const [{model}] = os.cpus()
  const cores = os.availableParallelism()
  console.log(`Node.js ${process.version}, ${os.type()}, ${cores} × ${model}`)

  // A process for each, so that none inherits the heap of another.
  for (const name of [...Object.keys(benchmarks), 'growth']) {
    const script = fileURLToPath(import.meta.url)
    execFileSync(process.execPath, [script, name], {stdio: 'inherit'})
  }
}

async function report(benchmark) {
  const times = await compare(benchmark)
  console.log('\n' + benchmark.title)

  for (const [name, time] of Object.entries(times)) {
    console.log(
      `  ${name.padEnd(18)}${String(Number(time.toPrecision(3))).padStart(9)} ms`
    )
  }

  for (const [ours, peer, target] of benchmark.targets) {
    const ratio = times[peer] / times[ours]
    const verdict = ratio >= target ? 'met' : 'MISSED'
    const aim = target ? ` (target ${target}x, ${verdict})` : ''
    console.log(`  ${ours}: ${ratio.toFixed(2)}x ${peer}${aim}`)
  }

  if (benchmark.after) console.log('  ' + (await benchmark.after()))
}
