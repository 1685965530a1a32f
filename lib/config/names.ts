// The file names that a finder tries, and those that it has to skip.

import {join} from '../fs/paths.js'
import {runsTypeScript} from '../modules/runtime.js'
import type {SkipReason} from './explanation.js'
import {isBuiltInExtension} from './formats/by-extension.js'
import {loaderKeyFor} from './loaders.js'
import type {Settings} from './settings.js'

export interface Names {
  /** In order of priority. */
  readonly used: ReadonlyArray<string>
  /** The default names that do not count, and why. */
  readonly unused: ReadonlyArray<string>
  readonly reason: Exclude<SkipReason, 'shadowed'>
}

/** The path of a config, and the directory that was searched when it was found. */
export interface Location {
  readonly directory: string
  readonly path: string
}

/** The forms of a package manifest. `fieldFor` says when `packageField` applies to one. */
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

/** The names of TypeScript and of `loaders` come last, so they do not displace any other config. */
export function namesInUse(settings: Settings): Names {
  const {defaultsOf: tool, execute, loaders, names} = settings
  if (!tool) return {used: names, unused: [], reason: 'execute'}

  const ofTypeScript = toNames(tool, typeScript, typeScript)
  const addedExtensions = Object.keys(loaders).filter(
    (key) =>
      /^\.[^.]+$/.test(key) && key !== `.${tool}rc` && !isBuiltInExtension(key)
  )
  const ofLoaders = toNames(tool, addedExtensions, [])

  if (!execute) {
    const unused = [...toNames(tool, javaScript, javaScript), ...ofTypeScript]
    return {used: [...names, ...ofLoaders], unused, reason: 'execute'}
  }

  const runsAll = runsTypeScript()
  const canRun = (name: string) => runsAll || loaderKeyFor(loaders, name)

  return {
    used: [...names, ...ofTypeScript.filter(canRun), ...ofLoaders],
    unused: ofTypeScript.filter((name) => !canRun(name)),
    reason: 'runtime'
  }
}

/** The field that contains the config, if the file is a package manifest. */
export function fieldFor(
  {names, packageField, parse}: Settings,
  {directory, path}: Location
): string | undefined {
  // A user's `parse` gets the whole of every other file in `names`.
  const manifests = parse
    ? []
    : manifestNames.filter((name) => names.includes(name))
  const isAt = (name: string) => path === join(directory, name)
  return isAt('package.json') || manifests.some(isAt) ? packageField : undefined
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
