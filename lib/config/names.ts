// The file names that a finder tries, and those that it has to skip.

import {runsTypeScript} from '../modules/runtime.js'
import type {SkipReason} from './explanation.js'

/** The default names of modules, which only count with `execute`. */
export interface ModuleNames {
  readonly javaScript: ReadonlyArray<string>
  readonly typeScript: ReadonlyArray<string>
}

export interface Names {
  /** In order of priority. */
  readonly used: ReadonlyArray<string>
  /** The default names that do not count, and why. */
  readonly unused: ReadonlyArray<string>
  readonly reason: Exclude<SkipReason, 'shadowed'>
}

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

/** TypeScript names come last, so they do not displace any other config. */
export function namesInUse(
  names: ReadonlyArray<string>,
  moduleNames: ModuleNames | undefined,
  execute: boolean
): Names {
  const {javaScript = [], typeScript = []} = moduleNames ?? {}

  if (!execute) {
    const unused = [...javaScript, ...typeScript]
    return {used: names, unused, reason: 'execute'}
  }

  return moduleNames && runsTypeScript()
    ? {used: [...names, ...typeScript], unused: [], reason: 'runtime'}
    : {used: names, unused: typeScript, reason: 'runtime'}
}

function toNames(
  tool: string,
  rcExtensions: ReadonlyArray<string>,
  configExtensions: ReadonlyArray<string>
): Array<string> {
  return [
    ...rcExtensions.map((extension) => `.${tool}rc${extension}`),
    ...rcExtensions.map((extension) => `.config/${tool}rc${extension}`),
    ...configExtensions.map((extension) => `${tool}.config${extension}`)
  ]
}
