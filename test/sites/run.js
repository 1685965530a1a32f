// Creating a site, and running a real host in it, with no access to the network.

import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import {text} from 'node:stream/consumers'
import {fileURLToPath} from 'node:url'
import {run} from '../support/process.js'
import {spawnServer} from '../support/server.js'
import {createSite, installPackage, write} from '../support/site.js'
import {tree} from '../support/tree.js'

export const here = (name) => fileURLToPath(new URL(name, import.meta.url))
export const env = {
  ...process.env,
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  ASTRO_TELEMETRY_DISABLED: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NO_COLOR: '1',
  NO_UPDATE_NOTIFIER: '1',
  NODE_OPTIONS: '--require ' + JSON.stringify(here('offline.cjs'))
}

/** Turbopack follows no symlink out of the site, so each `node_modules` moves from site to site. */
const moved = new Map()

function takeModules(installed, target) {
  if (moved.has(installed)) {
    fs.renameSync(moved.get(installed), target)
  } else {
    const source = path.join(installed, 'node_modules')
    if (run('cp', ['-al', source, target]).status !== 0) {
      fs.rmSync(target, {force: true, recursive: true})
      fs.cpSync(source, target, {recursive: true, verbatimSymlinks: true})
    }

    installPackage(path.dirname(target))
  }

  moved.set(installed, target)

  for (const cache of ['.cache', '.astro', '.vite', '.vitest-cache']) {
    fs.rmSync(path.join(target, cache), {force: true, recursive: true})
  }
}

export function site({files, installed, toPagePath}, edit = String) {
  const at = tree({
    '.git/HEAD': '',
    'site/package.json': '{"name": "site", "type": "module"}',
    'site/package-lock.json': '{}'
  })

  for (const [name, text] of Object.entries(files)) {
    write(at('site'), {[name]: edit(text)})
  }

  takeModules(installed, at('site/node_modules'))
  return createSite(at(), toPagePath)
}

export const command = (directory, [name, ...parameters]) => [
  path.join(directory, 'node_modules/.bin', name),
  ...parameters
]

/** Build, and return what was printed and all the HTML. `launcher` is a command to run the host with. */
export const buildWith =
  (parameters, outDirectory, from = '.') =>
  async (cwd, launcher = []) => {
    const [program, ...rest] = [
      ...launcher,
      process.execPath,
      ...command(cwd, parameters)
    ]
    const child = spawn(program, rest, {
      cwd: path.join(cwd, from),
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: 300_000
    })
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close')
    ])
    if (status !== 0) return stdout + stderr

    return (
      stdout +
      stderr +
      fs
        .readdirSync(path.join(cwd, outDirectory), {recursive: true})
        .filter((name) => name.endsWith('.html'))
        .map((name) =>
          fs.readFileSync(path.join(cwd, outDirectory, name), 'utf8')
        )
        .join()
    )
  }

/** Start a dev server of a host, as `spawnServer` does. */
export const serveWith =
  (parameters, urls, from = '.') =>
  (cwd) =>
    spawnServer(process.execPath, command(cwd, parameters), urls, {
      cwd: path.join(cwd, from),
      env
    })
