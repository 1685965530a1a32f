// The file names that a finder tries, and those that it has to skip.

import {join} from '../fs/paths.js'
import {runsTypeScript} from '../modules/runtime.js'
import type {SkipReason} from './explanation.js'
import {isBuiltInExtension} from './formats/by-extension.js'
import {loaderKeyFor} from './loaders.js'
import type {Loaders} from './loaders.js'
import type {ModuleNames, Settings} from './settings.js'

export interface Names {
  /** In order of priority. */
  readonly used: ReadonlyArray<string>
  /** The default names that do not count, and why. */
  readonly unused: ReadonlyArray<string>
  readonly reason: Exclude<SkipReason, 'shadowed'>
}

/** The forms of a package manifest. `packageField` applies to each that is in `names`. */
export const manifestNames: ReadonlyArray<string> = [
  'package.json',
  'package.json5',
  'package.yaml',
  'package.yml'
]

const javaScript = ['.cjs', '.mjs', '.js']
const typeScript = ['.ts', '.mts', '.cts']

/** The default `names` for a `tool`, in the order that unified-engine uses. */
export function defaultNames(tool: string, execute: boolean): Array<string> {
  const modules = execute ? javaScript : []
  const extensions = ['', '.json', '.jsonc', ...modules, '.yaml', '.yml']
  return toNames(tool, extensions, modules)
}

export function defaultModuleNames(tool: string): ModuleNames {
  return {
    javaScript: toNames(tool, javaScript, javaScript),
    typeScript: toNames(tool, typeScript, typeScript)
  }
}

/** The default names for the extensions that only `loaders` knows. */
export function defaultLoaderNames(
  tool: string,
  loaders: Loaders
): Array<string> {
  const extensions = Object.keys(loaders).filter(
    (key) =>
      /^\.[^.]+$/.test(key) && key !== `.${tool}rc` && !isBuiltInExtension(key)
  )
  return toNames(tool, extensions, [])
}

/** The names of TypeScript and of `loaders` come last, so they do not displace any other config. */
export function namesInUse({
  execute,
  loaderNames,
  loaders,
  moduleNames,
  names
}: Settings): Names {
  const {javaScript = [], typeScript = []} = moduleNames ?? {}

  if (!execute) {
    const unused = [...javaScript, ...typeScript]
    return {used: [...names, ...loaderNames], unused, reason: 'execute'}
  }

  const runsAll = moduleNames && runsTypeScript()
  const canRun = (name: string) => runsAll || loaderKeyFor(loaders, name)

  return {
    used: [...names, ...typeScript.filter(canRun), ...loaderNames],
    unused: typeScript.filter((name) => !canRun(name)),
    reason: 'runtime'
  }
}

function toNames(
  tool: string,
  rcExtensions: ReadonlyArray<string>,
  configExtensions: ReadonlyArray<string>
): Array<string> {
  return [
    ...rcExtensions.map((extension) => `.${tool}rc${extension}`),
    ...rcExtensions.map((extension) =>
      join('.config', `${tool}rc${extension}`)
    ),
    ...configExtensions.map((extension) => `${tool}.config${extension}`)
  ]
}
