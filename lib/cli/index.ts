#!/usr/bin/env node
import {createRequire} from 'node:module'
import {explainEnding} from './explain.js'
import {help, parseFlags} from './flags.js'
import {search} from './search.js'

// It is not an error if the reader closes the pipe early, as `head` does.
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

  const {hits, ending} = search(flags)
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
