#!/usr/bin/env node
import {createRequire} from 'node:module'
import path from 'node:path'
import {escapeControls} from '../escape.js'
import {help, parseFlags} from './flags.js'
import {hintAtDirectories, hintAtNoMatch} from './hints.js'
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

  const found = await search(flags)
  const paths = flags.relative ? found.map(toRelative) : found
  hintAtDirectories(flags)
  const end = flags.null ? '\0' : '\n'

  if (paths.length > 0) {
    // Another program needs the paths as they are.
    const shown = process.stdout.isTTY ? paths.map(escapeControls) : paths
    process.stdout.write(shown.map((each) => each + end).join(''))
    return
  }

  process.exitCode = 1
  hintAtNoMatch(flags)
}

/** Another command would take a path that starts with a dash for a flag. */
function toRelative(absolute: string): string {
  const relative = path.relative('', absolute) || '.'
  return relative.startsWith('-') ? '.' + path.sep + relative : relative
}

function version(): string {
  return createRequire(import.meta.url)('../../../package.json').version
}

function fail(error: Error): void {
  process.exitCode = 2
  const message = escapeControls(error.message.replace(/\s*\n/g, ' '))
  process.stderr.write(`vfile-seek: ${message}\n`)
}
