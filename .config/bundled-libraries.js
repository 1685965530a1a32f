// The libraries that the build copies into `dist/`. They are development
// dependencies, so users do not install or load them separately.

import fs from 'node:fs'
import {buildSync} from 'esbuild'

const packages = ['@exodus/bytes', 'js-tokens', 'p-limit', 'yocto-queue']
/** The libraries with top-level code, and the functions that this package imports from each. */
const lazyExports = {
  '@exodus/bytes/encoding-lite.js': ['getBOMEncoding', 'legacyHookDecode'],
  'js-tokens': ['default']
}

/**
 * An esbuild plugin that wraps each of those in a function, which runs on first use.
 * Without the wrapper, their top-level code would run at each start, and stay in a
 * user's bundle that does not need them.
 */
export const lazyLibraries = {
  name: 'lazy-libraries',
  setup(build) {
    build.onResolve({filter: /^[^.]/}, ({path}) =>
      Object.hasOwn(lazyExports, path) ? {namespace: 'lazy', path} : undefined
    )
    build.onLoad({filter: /./, namespace: 'lazy'}, ({path}) => ({
      contents: wrapLibrary(path, lazyExports[path])
    }))
  }
}

function wrapLibrary(specifier, names) {
  const {outputFiles} = buildSync({
    bundle: true,
    format: 'iife',
    globalName: 'exported',
    platform: 'node',
    stdin: {
      contents: `export {${names}} from '${specifier}'`,
      resolveDir: '.'
    },
    write: false
  })
  const exports = names.map(
    (name) => `
      const ${name}Lazily = (...values) => library().${name}(...values)
      export {${name}Lazily as ${name}}`
  )

  // `node:buffer` is all that the libraries require.
  return `
    import buffer from 'node:buffer'
    let loaded
    const library = () => (loaded ??= load(() => buffer))
    function load(require) { ${outputFiles[0].text}; return exported }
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
