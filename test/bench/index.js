// `node index.js [work]`: race one work, or all of them and then the growth.

import {execFileSync} from 'node:child_process'
import os from 'node:os'
import {fileURLToPath} from 'node:url'
import {race} from './race.js'
import * as works from './works/index.js'

const asked = process.argv[2]

if (asked === 'growth') {
  await import('./growth.js')
} else if (asked) {
  if (!(asked in works)) {
    throw new Error(`Expected one of ${Object.keys(works)} or growth`)
  }

  await report(await works[asked]())
} else {
  const [{model}] = os.cpus()
  const cores = os.availableParallelism()
  console.log(`Node.js ${process.version}, ${os.type()}, ${cores} × ${model}`)

  // A process for each, so that none inherits the heap of another.
  for (const name of [...Object.keys(works), 'growth']) {
    const script = fileURLToPath(import.meta.url)
    execFileSync(process.execPath, [script, name], {stdio: 'inherit'})
  }
}

async function report(work) {
  const times = await race(work)
  console.log('\n' + work.title)

  for (const [name, time] of Object.entries(times)) {
    console.log(
      `  ${name.padEnd(18)}${String(Number(time.toPrecision(3))).padStart(9)} ms`
    )
  }

  for (const [ours, peer, target] of work.targets) {
    const ratio = times[peer] / times[ours]
    const verdict = ratio >= target ? 'met' : 'MISSED'
    const aim = target ? ` (target ${target}x, ${verdict})` : ''
    console.log(`  ${ours}: ${ratio.toFixed(2)}x ${peer}${aim}`)
  }
}
