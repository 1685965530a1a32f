// Finding the installed Next.js, which tells a config neither its version nor where the app is.

import fs from 'node:fs'
import {createRequire} from '../builtins.js'
import {attempt} from './shared/errors.js'

/** Its `package.json`. The script of the config's process is a file of Next.js, or imports it. */
export function nextManifest(from: string = process.argv[1] ?? ''): string {
  const base = (attempt(() => fs.realpathSync(from)) ?? process.cwd()) + '/'
  return attempt(() => createRequire(base).resolve('next/package.json')) ?? ''
}

/** The project that has installed it, which has to be in the root of Turbopack. pnpm has a hidden directory in between. */
export function nextProject(from?: string): string {
  const installed = /node_modules[/\\](?:\.|next[/\\]).*/s
  return nextManifest(from).replace(installed, '') || process.cwd()
}
