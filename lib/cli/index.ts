#!/usr/bin/env node
import {createRequire} from 'node:module'
import {help, parseFlags} from './flags.js'
import {hintsFor} from './hints.js'
import {search} from './search.js'

// It is not an error if the reader closes the pipe early, as `head` does.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return
    if (stream === process.stdout) fail(error)
    else process.exitCode = 2
  })
}

main(process.argv.slice(2)).catch(fail)

async function main(args: Array<string>): Promise<void> {
  const flags = parseFlags(args)

  if (flags.help || flags.version) {
    process.stdout.write(flags.help ? help : version() + '\n')
    return
  }

  const paths = await search(flags)
  const end = flags.null ? '\0' : '\n'

  if (paths.length > 0) {
    process.stdout.write(paths.map((path) => path + end).join(''))
    return
  }

  process.exitCode = 1
  for (const hint of hintsFor(flags)) {
    process.stderr.write(`vfile-seek: hint: ${hint}\n`)
  }
}

function version(): string {
  return createRequire(import.meta.url)('../../../package.json').version
}

function fail(error: Error): void {
  process.exitCode = 2
  process.stderr.write(`vfile-seek: ${error.message.replace(/\s*\n/g, ' ')}\n`)
}
