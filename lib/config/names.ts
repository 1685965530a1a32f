// The file names that a finder tries, and those that it has to skip.

import {join} from '../fs/paths.js'
import {isBuiltInExtension} from './formats/by-extension.js'
import type {Loaders} from './loaders.js'
import type {Settings} from './settings.js'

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

const json = ['.json', '.jsonc']
const yaml = ['.yaml', '.yml']
const javaScript = ['.cjs', '.mjs', '.js']
const typeScript = ['.ts', '.mts', '.cts']

/** The default `names` for a `tool`, in order of priority. The first are in the order that unified-engine uses. */
export function defaultNames(
  tool: string,
  execute: boolean,
  loaders: Loaders
): Array<string> {
  const [js, ts] = execute ? [javaScript, typeScript] : [[], []]
  const added = Object.keys(loaders).filter(
    (key) =>
      /^\.[^.]+$/.test(key) && key !== `.${tool}rc` && !isBuiltInExtension(key)
  )

  return [
    ...toNames(tool, ['', ...json, ...js, ...yaml], js),
    'package.json',
    ...toNames(tool, ts, ts),
    ...toNames(tool, added, [...json, ...yaml, ...added])
  ]
}

/** The default names that only count with `execute`. */
export function moduleNames(tool: string): Array<string> {
  return [javaScript, typeScript].flatMap((each) => toNames(tool, each, each))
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
