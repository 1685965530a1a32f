// The libraries that the build copies into `dist/`. They are development
// dependencies, so users do not install or load them separately.

import fs from 'node:fs'
import {buildSync} from 'esbuild'

const packages = ['@exodus/bytes', 'js-tokens', 'p-limit', 'yocto-queue']
const decoder = '@exodus/bytes/encoding-lite.js'
const decoderExports = ['getBOMEncoding', 'legacyHookDecode']

/**
 * An esbuild plugin that wraps the decoder in a function, which runs on first use.
 * The library has top-level code. Without the wrapper, that would run at each start,
 * and stay in a user's bundle that decodes nothing.
 */
export const lazyDecoder = {
  name: 'lazy-decoder',
  setup(build) {
    build.onResolve({filter: /^@exodus\/bytes\/encoding-lite\.js$/}, () => ({
      namespace: 'lazy',
      path: decoder
    }))
    build.onLoad({filter: /./, namespace: 'lazy'}, () => ({
      contents: wrapDecoder()
    }))
  }
}

function wrapDecoder() {
  const {outputFiles} = buildSync({
    bundle: true,
    format: 'iife',
    globalName: 'library',
    platform: 'node',
    stdin: {
      contents: `export {${decoderExports}} from '${decoder}'`,
      resolveDir: '.'
    },
    write: false
  })
  const exports = decoderExports.map(
    (name) => `export const ${name} = (bytes) => decoder().${name}(bytes)`
  )

  // `node:buffer` is all that the library requires.
  return `
    import buffer from 'node:buffer'
    let loaded
    const decoder = () => (loaded ??= load(() => buffer))
    function load(require) { ${outputFiles[0].text}; return library }
    ${exports.join('\n')}`
}

/** The licenses of the libraries, as one text. */
export function licenses() {
  const texts = packages.map((name) => {
    const directory = `node_modules/${name}/`
    const file = fs
      .readdirSync(directory)
      .find((each) => /^license/i.test(each))
    return `# ${name}\n\n${fs.readFileSync(directory + file, 'utf8')}`
  })
  return texts.join('\n')
}
