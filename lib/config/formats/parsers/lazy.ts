// Loads each dependency the first time it is needed. The `imports` field of
// `package.json` selects this file for Node.js. A bundler gets it too, when it
// is configured without the `module` condition.

import {createRequire} from 'node:module'

/* c8 ignore start -- `test/package/index.js` runs the bundled case. */
/**
 * A bundler only includes a dependency if it sees a plain `require` call, and
 * it defines `require`. So does `node --eval`, but then this file keeps its name.
 */
function isBundled(): boolean {
  return typeof require === 'function' && !import.meta.url?.endsWith('/lazy.js')
}

function load<Library>(name: string, fromBundle: () => Library): Library {
  return isBundled() ? fromBundle() : createRequire(import.meta.url)(name)
}
/* c8 ignore stop */

export const jsonc = (): typeof import('jsonc-parser') =>
  load('jsonc-parser', () => require('jsonc-parser/lib/esm/main.js'))

export const yaml = (): typeof import('js-yaml') =>
  load('js-yaml', () => require('js-yaml'))
