// Where this package is installed.

import path from 'node:path'
import {fileURLToPath} from 'node:url'

/** The depth of this code below `dist/` depends on the bundle that it is in. */
export function packageDirectory(): string {
  const url = import.meta.url
  return fileURLToPath(url.slice(0, url.lastIndexOf('/dist/lib/') + 1))
}

export function loaderPath(): string {
  return path.join(packageDirectory(), 'dist/lib/hosts/shared/loader.js')
}
