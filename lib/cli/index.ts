#!/usr/bin/env node
import {createRequire} from 'node:module'
import {syncDisk} from '../fs/system.js'
import {walkDown} from '../walk/down.js'
import {searchSync} from '../walk/search.js'
import {walkUp} from '../walk/up.js'
import {explainEnding, explainLeftOut, explainingDisk} from './explain.js'
import {help, parseFlags} from './flags.js'
import {toPlan} from './plan.js'

// A reader that has had enough, such as `head`, is no error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return
    if (stream === process.stdout) fail(error)
    else process.exitCode = 2
  })
}

try {
  main(process.argv.slice(2))
} catch (error) {
  fail(error as Error)
}

function main(args: Array<string>): void {
  const flags = parseFlags(args)

  if (flags.help || flags.version) {
    process.stdout.write(flags.help ? help : version() + '\n')
    return
  }

  const {hits, ending} = searchSync(
    flags.down ? walkDown : walkUp,
    {...toPlan(flags), onLeftOut: flags.explain ? explainLeftOut : undefined},
    flags.explain ? explainingDisk : syncDisk
  )
  const end = flags.null ? '\0' : '\n'

  if (flags.explain) explainEnding(ending)
  if (hits.length === 0) process.exitCode = 1
  else process.stdout.write(hits.map((hit) => hit.path + end).join(''))
}

function version(): string {
  return createRequire(import.meta.url)('../../../package.json').version
}

function fail(error: Error): void {
  process.exitCode = 2
  process.stderr.write(`vfile-seek: ${error.message.replace(/\s*\n/g, ' ')}\n`)
}
