// The dependencies that load on first need. `imports` in `package.json` picks
// this file for Node.js, and another of this folder for other hosts.

import {createRequire} from 'node:module'

const require: NodeJS.Require = createRequire(import.meta.url)

export const ignore = (): typeof import('ignore') => require('ignore')
export const jsonc = (): typeof import('jsonc-parser') =>
  require('jsonc-parser')
export const yaml = (): typeof import('js-yaml') => require('js-yaml')
