// A dev server in a process of its own, on a free port of 127.0.0.1.

import {spawn} from 'node:child_process'
import {once} from 'node:events'
import net from 'node:net'
import {setTimeout as sleep} from 'node:timers/promises'
import {run} from './process.js'

/**
 * Start a program, with `--port` added to its parameters. `read` gives its
 * responses for `urls`, and what it has printed since the last call.
 */
export async function spawnServer(program, parameters, urls, options) {
  const port = await freePort()
  const child = spawn(program, [...parameters, '--port', port], {
    ...options,
    detached: true
  })
  const closed = once(child, 'close')
  const kill = () => run('kill', ['-KILL', '--', '-' + child.pid])
  let printed = ''

  process.on('exit', kill)
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => (printed += chunk))
  }

  const get = (url) =>
    fetch(`http://127.0.0.1:${port}${url}`, {
      signal: AbortSignal.timeout(90_000)
    }).then((response) => response.text(), String)

  return {
    async read() {
      const texts = await Promise.all(urls.map(get))
      const log = printed
      printed = ''
      return log + texts.join()
    },
    async close() {
      // This gives the host time to write its cache.
      run('kill', ['-INT', '--', '-' + child.pid])
      await Promise.race([closed, sleep(10_000, undefined, {ref: false})])
      kill()
      process.off('exit', kill)
    }
  }
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const {port} = server.address()
  await once(server.close(), 'close')
  return String(port)
}
