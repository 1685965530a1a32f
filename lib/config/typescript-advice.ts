// What to change, for the errors of Node.js that do not say so. Most come from
// TypeScript that a compiler accepts, while Node.js only strips the types.

import path from 'node:path'
import {directoriesBetween, isAbsolute, join} from '../fs/paths.js'
import type {Point} from '../fs/text.js'
import {textOf} from '../modules/errors.js'
import {typeScriptPaths} from '../modules/imports/trace.js'
import {toFilePath} from '../modules/node-internals.js'
import {runsTypeScript} from '../modules/runtime.js'
import {isFile, isTypeScript, toText, tryRead} from '../modules/source.js'

export interface Culprit {
  /** The real path of the file at fault. */
  readonly path: string
  readonly point?: Point
  /** What is wrong with it and what to change, if the error does not say so. */
  readonly advice?: string
}

/** The culprit with advice. That is another of the config's `files` if the error shows it. */
export function advise(
  error: unknown,
  culprit: Culprit,
  files: ReadonlyArray<string>
): Culprit | undefined {
  const {message} = Object(error)
  if (typeof message !== 'string' || !runsTypeScript()) return undefined

  const json = /^Module ".*\/([^/?"]+).*" needs an import .*json/.exec(
    message
  )?.[1]
  const inPackage = /^Stripping types .* node_modules, for "(.+)"/.exec(
    message
  )?.[1]
  const importer =
    json && importerOf(decodeURIComponent(json), [culprit.path, ...files])

  if (importer) {
    const advice = `Node.js only imports JSON with an attribute; add \`with {type: 'json'}\` to the import of \`${json}\``
    return {path: importer, advice}
  }

  if (inPackage) {
    const advice =
      'Node.js cannot run TypeScript that is in `node_modules`; use JavaScript that was compiled from it'
    return {path: toFilePath(inPackage) as string, advice}
  }

  const advice =
    isTypeScript(culprit.path) &&
    adviceFor(textOf(error, 'code'), message, culprit.path)
  return advice ? {...culprit, advice} : undefined
}

function adviceFor(
  code: string,
  message: string,
  file: string
): string | undefined {
  const notFound =
    /^(?:Cannot find \w+|Directory import|Package import specifier|Invalid module) ['"](.+?)['"]/.exec(
      message
    )?.[1]
  if (notFound) return adviceForImport(notFound, file)

  if (code === 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX') {
    const [what] = /enum|namespace|parameter property/.exec(message) ?? [
      'this syntax'
    ]
    return `Node.js cannot run ${replacements[what] ?? `this syntax, as it only strips types (${message.trim()}); write it as in JavaScript`}`
  }

  const name =
    /(?:does not provide an export named|^Named export|^Export) '(.+?)'/.exec(
      message
    )?.[1]
  if (name) {
    return `no value \`${name}\` is exported, and Node.js only strips what is marked as a type; if it is a type, write \`import type\` or \`export type\``
  }

  if (
    /^(?:Unexpected token 'export'|Cannot use import statement)/.test(message)
  ) {
    return 'it has `import` or `export`, but its extension or the `type` of its `package.json` makes it CommonJS; name it `.mts`'
  }
}

const replacements: Readonly<Record<string, string>> = {
  enum: 'an `enum`, as it only strips types; use an object with `as const`',
  namespace: 'a namespace, as it only strips types; use an object or a module',
  'parameter property':
    'a parameter property, as it only strips types; declare the field, and set it in the constructor'
}

/** `name` is the specifier, or the path that Node.js made of it. */
function adviceForImport(name: string, file: string): string | undefined {
  if (!name.startsWith('.') && !isAbsolute(name)) {
    return isAlias(name, file)
      ? `\`${name}\` is a path alias, and the aliases of \`tsconfig.json\` do not apply in Node.js; use a relative path, or the \`imports\` field of \`package.json\``
      : undefined
  }

  const target = path.resolve(file, '..', name)
  const meant = typeScriptPaths(target).find(isFile)
  const toSpecifier = (each: string) =>
    path
      .relative(path.dirname(file), each)
      .replaceAll(path.sep, '/')
      .replace(/^(?!\.\.\/)/, './')

  return (
    meant &&
    `Node.js needs the real name of a file, and \`${toSpecifier(target)}\` is not one; write \`${toSpecifier(meant)}\``
  )
}

/** No package can have such a name, or a `tsconfig.json` above the file has it in `paths`. */
function isAlias(name: string, file: string): boolean {
  if (/^(?:@\/|[$~])/.test(name)) return true

  return directoriesBetween(undefined, file)
    .flatMap((directory) =>
      ['tsconfig.json', 'tsconfig.base.json'].map((each) =>
        join(directory, each)
      )
    )
    .flatMap(
      (each) =>
        /"paths"\s*:\s*\{[^}]*/
          .exec(toText(tryRead(each)))?.[0]
          .match(/(?<=")[^"*]+(?=\*?"\s*:\s*\[)/g) ?? []
    )
    .some(
      (prefix) =>
        (name + '/').startsWith(prefix.replace(/\/?$/, '/')) ||
        prefix.startsWith(name + '/')
    )
}

/** The TypeScript file that imports a JSON file without an attribute. */
function importerOf(
  json: string,
  files: ReadonlyArray<string>
): string | undefined {
  return files.filter(isTypeScript).find((file) =>
    toText(tryRead(file))
      .split(json)
      .slice(1)
      .some((rest) => /^["'](?!\s*(?:with\b|,))/.test(rest))
  )
}
